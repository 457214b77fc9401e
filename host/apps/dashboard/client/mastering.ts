import type { StationStatus } from "../../../production/station/status.js";
import { element, fillIfChanged } from "./dom.js";
import { say } from "./notation.js";
import { tell } from "./server.js";

interface MasterButton {
  element: HTMLElement;
  update(status: StationStatus | undefined, isIdle: boolean): void;
}

/** `report` is told of a refusal, and of nothing when a new try begins. */
export function masterButton(report: (error?: Error) => void): MasterButton {
  const button = element("button", { type: "button", hidden: true });
  return {
    element: button,
    update(status, isIdle) {
      button.disabled = !isIdle;
      button.hidden = !status?.mastering;
      const { masters = 1, next = 1 } = status?.mastering ?? {};
      const label = masters === 1 ? say("Read the master") : say("Read master {0} of {1}", next, masters);
      fillIfChanged(button, label, () => [label]);
      button.onclick = () => {
        if (!confirm(masters === 1 ? say("Is the master in the gauge?") : say("Is master {0} in the gauge?", next)))
          return;
        report();
        tell("master", { master: next, part: status?.part }).catch(report);
      };
    },
  };
}
