// Each tool's offset, with the buttons by which an operator stands in for the machine.
import type { OffsetStatus } from "../../../production/station/status.js";
import { element, fill, fillIfChanged, notice } from "./dom.js";
import { say, signedLength } from "./notation.js";
import { tell } from "./server.js";

export function offsetsCard(): { element: HTMLElement; update(offsets: OffsetStatus[], mayAnswer: boolean): void } {
  const [list, message] = [element("div", "tools"), element("div")];
  const card = element("section", { className: "card offsets", hidden: true }, list, message);
  const button = (label: string, question: string, order: object): HTMLElement => {
    const onclick = (): void => {
      if (!confirm(question)) return;
      fill(message);
      tell("offsets", order).catch((error) => fill(message, notice(error.message, "alarm")));
    };
    return element("button", { type: "button", onclick }, label);
  };
  const row = (offset: OffsetStatus, mayAnswer: boolean): HTMLElement => {
    const { tool, check, per, sequence, pending, step, total, toolCount, changeDue } = offset;
    const waits = `${say("Offset {0} waits for the machine", sequence)}${step === 0 ? "" : `: ${signedLength(step)}`}`;
    const applied = say("Is the total offset of {0} at the machine {1} now?", tool, signedLength(total));
    return element(
      "div",
      "tool",
      element("b", {}, `${say("Tool")} ${tool}`),
      element("span", "total", signedLength(total)),
      element("span", "about-tool", say(`on the ${per}, for {0}`, check)),
      (changeDue || pending) && element("span", "tag undecided", changeDue ? say("Change the tool") : waits),
      mayAnswer && pending && button(say("Applied"), applied, { tool, acknowledge: sequence }),
      mayAnswer &&
        button(say("New tool"), say("Has {0} been changed?", tool), { tool, newTool: (toolCount % 65_535) + 1 }),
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
