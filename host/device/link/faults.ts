import type { Status } from "../../../protocol/wire.js";
import { GaugeError } from "../../common/errors.js";
import type { BoardLog } from "./board-log.js";
import type { Results } from "./packets.js";

/** The job was lost on the way, so running it again may work. */
export class LinkFault extends GaugeError {
  constructor(reason: string, remedy: string) {
    super("link", reason, remedy);
  }
}

/** A question was run, but its answer was lost after later steps had been sent behind it. */
export class LostAnswer extends Error {}

/** The controller got a step and refused it. */
export class Refusal extends Error {
  /** With `OutOfMemory`. */
  readonly neededBytes: number;

  constructor(
    readonly status: Status,
    details: Results,
  ) {
    super(`status ${status}`);
    this.neededBytes = details.remaining > 0 ? details.word() : 0;
  }
}

/** Not a LinkFault, for the job would take as long again. */
export function wedgedError(name: string): GaugeError {
  return new GaugeError("link", `${name} has computed for half an hour.`, "Reset it, and send fewer points.");
}

const REBUILD = "Build and flash its firmware again. If that does not help, report the line as a bug.";

/** For a controller that has answered no Hello. */
export function silenceError(name: string, { byteCount, trouble, lastReadableQuote }: BoardLog): GaugeError {
  const error = (reason: string, remedy: string): GaugeError => new GaugeError("link", reason, remedy);
  if (trouble?.kind === "module") {
    const remedy = /memory|RAM|allocat/.test(trouble.quote)
      ? "Flash core.wasm or the wasm2c engine, which need less RAM."
      : REBUILD;
    return error(`The module on ${name} cannot start. The board said: ${trouble.quote}.`, remedy);
  }
  if (trouble?.kind === "bootloader")
    return error(`${name} is in its bootloader. The board said: ${trouble.quote}.`, "Press its reset button.");
  if (trouble) return error(`The firmware on ${name} stopped. The board said: ${trouble.quote}.`, REBUILD);
  if (byteCount === 0) {
    return error(
      `${name} does not answer.`,
      "Check the controller's power, its firmware, the cable's TX and RX, and that --baud matches the firmware's rate.",
    );
  }
  return error(
    `${name} sent ${byteCount} bytes, but no formgauge reply.${lastReadableQuote ? ` It said: ${lastReadableQuote}.` : ""}`,
    "Check that --baud matches the firmware's rate, and that this port is the controller's.",
  );
}

/** For a controller that has announced a new start in the middle of a job. */
export function restartFault(name: string, trapped: boolean, { trouble }: BoardLog): LinkFault {
  const said = trouble ? ` The board said: ${trouble.quote}.` : "";
  if (trapped)
    return new LinkFault(`The module on ${name} trapped and restarted.${said}`, "Please report this job as a bug.");
  const remedy = `Check its power supply and reset line.${trouble ? " If they are sound, report this job as a bug." : ""}`;
  return new LinkFault(`${name} was reset in the middle of a job.${said}`, remedy);
}
