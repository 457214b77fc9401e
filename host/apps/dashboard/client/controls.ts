// Start and mastering. A scan starts a cycle if the station is idle. One that comes during a cycle waits, and starts by
// itself only once the station knows of a new part: otherwise the last part would be measured again under that number.
import type { StationStatus } from "../../../production/station/status.js";
import { element, fill, fillIfChanged, notice } from "./dom.js";
import { keepScanned, scanned, serialInput, takeEarlyScan, takeTyped, whenScanned } from "./scanner.js";
import { ask } from "./server.js";

const BUSY_STATUS = 409;

export function controls(): { element: HTMLElement; update(status?: StationStatus): void } {
  const start = element("button", "primary", "Start");
  const master = element("button", { type: "button" });
  const [waiting, message] = [element("div", "waiting"), element("div")];
  const form = element(
    "form",
    { className: "card controls", hidden: true },
    serialInput,
    start,
    master,
    waiting,
    message,
  );
  let status: StationStatus | undefined;
  let starting = false;
  const complain = (error: Error): void => void fill(message, notice(error.message, "alarm"));
  const isIdle = (): boolean =>
    status?.start === "request" && !starting && status.phase !== "measuring" && !status.mastering?.reading;

  const showWaiting = (): void => {
    keepScanned();
    const drop = (serial: string): void => (void scanned.splice(scanned.indexOf(serial), 1), showWaiting());
    const tag = (serial: string): HTMLElement =>
      element("button", { type: "button", title: "Remove", onclick: () => drop(serial) }, `${serial} ×`);
    fillIfChanged(waiting, scanned, () => (scanned.length > 0 ? ["Waiting for Start:", ...scanned.map(tag)] : []));
  };
  const startNext = (): void => {
    const serial = scanned.shift();
    starting = true;
    fill(message);
    showWaiting();
    ask("start", {}, JSON.stringify({ serial }))
      .catch((error) => {
        if (serial !== undefined && error.cause === BUSY_STATUS) scanned.unshift(serial);
        complain(error);
      })
      .finally(() => {
        starting = false;
        showWaiting();
      });
  };
  /** With earlier scans still waiting, it is not known which of them is in the gauge. */
  const afterScan = (): void => (isIdle() && scanned.length === 1 ? startNext() : showWaiting());
  whenScanned(afterScan);
  form.onsubmit = (event) => {
    event.preventDefault();
    if (takeTyped()) afterScan();
    else if (isIdle()) startNext();
  };

  return {
    element: form,
    update(next) {
      const isFirst = status === undefined;
      status = next;
      form.hidden = status?.start !== "request";
      master.disabled = !isIdle();
      master.hidden = !status?.mastering;
      const { masters = 1, next: step = 1 } = status?.mastering ?? {};
      const label = masters === 1 ? "Read the master" : `Read master ${step} of ${masters}`;
      fillIfChanged(master, label, () => [label]);
      master.onclick = () => {
        if (!confirm(`Is ${masters === 1 ? "the master" : `master ${step}`} in the gauge?`)) return;
        fill(message);
        ask("master", {}, JSON.stringify({ master: step })).catch(complain);
      };
      const wasScannedWhileLoading = isFirst && status !== undefined && takeEarlyScan();
      if (scanned.length > 0 && isIdle() && (status!.newPartLoaded || wasScannedWhileLoading)) startNext();
      else showWaiting();
    },
  };
}
