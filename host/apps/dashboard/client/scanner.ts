// Serial numbers from a barcode scanner, which types them and presses Enter whenever the operator pulls its trigger.
import { element } from "./dom.js";
import { say } from "./notation.js";

const STORAGE_KEY = "scanned";

/** Made once and at once, so that no key is lost before the page is drawn, or while another has the focus. */
export const serialInput = element("input", {
  placeholder: say("Serial number"),
  ariaLabel: say("Serial number"),
  maxLength: 200,
});

/** Oldest first. They outlast a reload of the page. */
export const scanned: string[] = JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "[]");

let isEarly = false;
let onScan = (): void => void (isEarly = true);

export function keepScanned(): void {
  sessionStorage.setItem(STORAGE_KEY, JSON.stringify(scanned));
}

/** Whether the only number that waits was scanned just now, before the page could start a cycle. True only once. */
export function takeEarlyScan(): boolean {
  const was = isEarly;
  isEarly = false;
  return was && scanned.length === 1;
}

export function whenScanned(listener: () => void): void {
  onScan = listener;
}

/** Moves what has been typed to the end of the list. Says whether there was anything. */
export function takeTyped(): boolean {
  const serial = serialInput.value.trim();
  serialInput.value = "";
  if (serial !== "" && !scanned.includes(serial)) scanned.push(serial);
  keepScanned();
  return serial !== "";
}

addEventListener("keydown", (event) => {
  const isLive = /^(#\/(live\b.*)?)?$/.test(location.hash);
  const isShortcut = event.metaKey || (event.ctrlKey && !event.altKey);
  if (!isLive || isShortcut || (event.target as Element).matches("input, dialog select, textarea")) return;
  if (event.key === "Enter" ? !takeTyped() : event.key.length > 1 || (event.key === " " && serialInput.value === ""))
    return;
  event.preventDefault();
  if (event.key === "Enter") onScan();
  else serialInput.value += event.key;
});
