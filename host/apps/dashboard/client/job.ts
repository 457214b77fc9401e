// What the next part will be: its plan and its trace fields. The operator changes them here, and notes events.
import type { PlanStatus, StationStatus } from "../../../production/station/status.js";
import { openDialog } from "./dialog.js";
import { choice, element, field, fillIfChanged, formValues } from "./dom.js";
import { EVENT_WORDS } from "./marks.js";
import { type Phrase, say } from "./notation.js";
import { filterChoices, tell } from "./server.js";
import { TRACE_LABELS, traceFacts, traceInputs } from "./trace-fields.js";

/** Buttons, since a scanner's keys would move a list's choice. */
function choosePlan({ plans = [], part: inUse }: StationStatus): void {
  const button = ({ part, minutesLeft }: PlanStatus): HTMLElement =>
    element(
      "button",
      { className: "plan", value: part, ariaPressed: String(part === inUse) },
      element("b", {}, part),
      minutesLeft === 0 && element("span", "tag undecided", say("Mastering is due")),
    );
  openDialog(say("Change the part"), plans.map(button), (_, part) => tell("plan", { part }));
}

function editFields({ fields = {} }: StationStatus): void {
  const save = (form: HTMLFormElement): Promise<unknown> => {
    const typed = formValues(form);
    // A field that the PLC has set meanwhile is left alone, unless it was edited here.
    const edited = TRACE_LABELS.filter(([name]) => typed[name] !== fields[name]);
    return tell("fields", Object.fromEntries(edited.map(([name]) => [name, typed[name] ?? ""])));
  };
  openDialog(say("Trace fields"), traceInputs(fields, filterChoices()), save, say("Save"));
}

function noteEvent({ fields }: StationStatus): void {
  const kinds = (["tool-change", "note"] as const).map((kind): [string, string] => [kind, EVENT_WORDS[kind]]);
  const content = [
    field(say("Event"), choice("kind", kinds)),
    field(say("Text"), element("input", { name: "text", maxLength: 200, required: true, autofocus: true })),
  ];
  const save = (form: HTMLFormElement): Promise<unknown> =>
    tell("log", { ...formValues(form), operator: fields?.operator });
  openDialog(say("Note an event"), content, save, say("Save"));
}

export function jobCard(): {
  element: HTMLElement;
  update(status: StationStatus | undefined, mayOperate: boolean): void;
} {
  const facts = element("div", "facts");
  let status: StationStatus | undefined;
  const button = (label: Phrase, open: (status: StationStatus) => void): HTMLElement =>
    element("button", { type: "button", onclick: () => status && open(status) }, say(label));
  const plan = button("Change the part", choosePlan);
  const buttons = element(
    "div",
    "actions",
    plan,
    button("Trace fields", editFields),
    button("Note an event", noteEvent),
  );
  const card = element("section", { className: "card job", hidden: true }, facts, buttons);
  return {
    element: card,
    update(next, mayOperate) {
      status = next;
      const set = traceFacts(status?.fields ?? {});
      card.hidden = !status || (!mayOperate && set.length === 0);
      buttons.hidden = !mayOperate;
      plan.hidden = !status?.plans;
      fillIfChanged(facts, set, () =>
        set.length === 0
          ? [element("small", {}, say("No trace fields are set."))]
          : set.map(([label, value]) => element("span", {}, element("small", {}, label), element("b", {}, value))),
      );
    },
  };
}
