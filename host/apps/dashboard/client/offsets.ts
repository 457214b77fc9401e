// Each tool's offset, with the buttons by which an operator stands in for the machine.
import { fixed } from "../../../pictures/numbers.js";
import type { OffsetStatus } from "../../../production/station/status.js";
import { element, fill, fillIfChanged, notice } from "./dom.js";
import { ask } from "./server.js";

export const signedMicrometres = (lengthMm: number): string =>
  `${lengthMm > 0 ? "+" : ""}${fixed(1000 * lengthMm, 1)} µm`;

export function offsetsCard(): { element: HTMLElement; update(offsets: OffsetStatus[], mayAnswer: boolean): void } {
  const [list, message] = [element("div", "tools"), element("div")];
  const card = element("section", { className: "card offsets", hidden: true }, list, message);
  const button = (label: string, question: string, order: object): HTMLElement => {
    const onclick = (): void => {
      if (!confirm(question)) return;
      fill(message);
      ask("offsets", {}, JSON.stringify(order)).catch((error) => fill(message, notice(error.message, "alarm")));
    };
    return element("button", { type: "button", onclick }, label);
  };
  const row = (offset: OffsetStatus, mayAnswer: boolean): HTMLElement => {
    const { tool, check, per, sequence, pending, step, total, toolCount, changeDue } = offset;
    const waits = `Offset ${sequence} waits for the machine${step === 0 ? "" : `: ${signedMicrometres(step)}`}`;
    const applied = `Is the total offset of ${tool} at the machine ${signedMicrometres(total)} now?`;
    return element(
      "div",
      "tool",
      element("b", {}, `Tool ${tool}`),
      element("span", "total", signedMicrometres(total)),
      element("span", "about-tool", `on the ${per}, for ${check}`),
      (changeDue || pending) && element("span", "tag undecided", changeDue ? "Change the tool" : waits),
      mayAnswer && pending && button("Applied", applied, { tool, acknowledge: sequence }),
      mayAnswer && button("New tool", `Has ${tool} been changed?`, { tool, newTool: (toolCount % 65_535) + 1 }),
    );
  };
  return {
    element: card,
    update(offsets, mayAnswer) {
      card.hidden = offsets.length === 0;
      fillIfChanged(list, [offsets, mayAnswer], () => offsets.map((offset) => row(offset, mayAnswer)));
    },
  };
}
