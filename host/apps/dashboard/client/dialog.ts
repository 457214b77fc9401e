import { type Child, element, fill, notice } from "./dom.js";
import { say } from "./notation.js";

/** Stays open, with the reason, if `submit` rejects. It is given the form and the value of the button that was pressed. */
export function openDialog(
  title: string,
  content: Child[],
  submit: (form: HTMLFormElement, pressed: string) => Promise<unknown>,
  action?: string,
): void {
  const message = element("div");
  const cancel = element("button", { type: "button", onclick: () => dialog.close() }, say("Cancel"));
  const buttons = element("div", "toolbar", action !== undefined && element("button", "primary", action), cancel);
  const form = element("form", "page", element("h2", {}, title), ...content, message, buttons);
  const dialog = element("dialog", { className: "card", onclose: () => dialog.remove() }, form);
  let isSending = false;
  form.onsubmit = (event) => {
    event.preventDefault();
    if (isSending) return;
    isSending = true;
    submit(form, (event.submitter as HTMLButtonElement | null)?.value ?? "")
      .then(
        () => dialog.close(),
        (error) => fill(message, notice(error.message, "alarm")),
      )
      .finally(() => (isSending = false));
  };
  document.body.appendChild(dialog).showModal();
}
