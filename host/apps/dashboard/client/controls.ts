// Start and mastering. A scan starts a cycle if the station is idle. One that comes during a cycle waits, and starts by
// itself only once the station knows of a new part: otherwise the last part would be measured again under that number.
// A label, which sets a trace field, takes its turn in the same queue and starts nothing.
import type { StationStatus } from "../../../production/station/status.js";
import { element, fill, fillIfChanged, notice } from "./dom.js";
import { masterButton } from "./mastering.js";
import { say } from "./notation.js";
import { keepScanned, scanned, serialInput, takeEarlyScan, takeTyped, whenScanned } from "./scanner.js";
import { tell } from "./server.js";

const BUSY_STATUS = 409;

export function controls(): { element: HTMLElement; update(status?: StationStatus): void } {
  const start = element("button", "primary", say("Start"));
  const report = (error?: Error): void => void fill(message, error && notice(error.message, "alarm"));
  const master = masterButton(report);
  const [waiting, message] = [element("div", "waiting"), element("div")];
  const form = element(
    "form",
    { className: "card controls", hidden: true },
    serialInput,
    start,
    master.element,
    waiting,
    message,
  );
  let status: StationStatus | undefined;
  let starting = false;
  let labelling = false;
  /** The number that was scanned at an idle station, behind a label that had yet to be taken. */
  let due: string | undefined;
  const isLabel = (code: string): boolean =>
    Object.values(status?.labels ?? {}).some((prefix) => code.startsWith(prefix));
  const isIdle = (): boolean =>
    status?.start === "request" && !starting && status.phase !== "measuring" && !status.mastering?.reading;

  const showWaiting = (): void => {
    keepScanned();
    const drop = (serial: string): void => (void scanned.splice(scanned.indexOf(serial), 1), showWaiting());
    const tag = (serial: string): HTMLElement =>
      element("button", { type: "button", title: say("Remove"), onclick: () => drop(serial) }, `${serial} ×`);
    fillIfChanged(waiting, scanned, () => (scanned.length > 0 ? [say("Waiting for Start:"), ...scanned.map(tag)] : []));
  };
  const sendLabel = (): void => {
    labelling = true;
    tell("label", { code: scanned.shift() })
      .catch((error) => ((due = undefined), report(error)))
      .finally(() => ((labelling = false), advance()));
  };
  const advance = (): void => {
    if (status && !starting && !labelling && scanned.length > 0 && isLabel(scanned[0])) sendLabel();
    if (labelling) return showWaiting();
    const isDue = scanned.length > 0 && isIdle() && (scanned[0] === due || status!.newPartLoaded);
    due = undefined;
    if (isDue) startNext();
    else showWaiting();
  };
  const startNext = (): void => {
    const serial = scanned.shift();
    starting = true;
    fill(message);
    showWaiting();
    tell("start", { serial })
      .catch((error) => {
        if (serial !== undefined && error.cause === BUSY_STATUS) scanned.unshift(serial);
        report(error);
      })
      .finally(() => {
        starting = false;
        showWaiting();
      });
  };
  /** With earlier scans still waiting, it is not known which of them is in the gauge. */
  const afterScan = (): void => {
    const serials = scanned.filter((code) => !isLabel(code));
    if (isIdle() && serials.length === 1 && serials[0] === scanned.at(-1)) due = serials[0];
    advance();
  };
  whenScanned(afterScan);
  form.onsubmit = (event) => {
    event.preventDefault();
    if (takeTyped()) afterScan();
    else if (isIdle() && !labelling && !isLabel(scanned[0] ?? "")) startNext();
  };

  return {
    element: form,
    update(next) {
      const isFirst = status === undefined;
      status = next;
      form.hidden = status?.start !== "request";
      master.update(status, isIdle());
      const wasScannedWhileLoading = isFirst && status !== undefined && takeEarlyScan();
      if (wasScannedWhileLoading) afterScan();
      else advance();
    },
  };
}
