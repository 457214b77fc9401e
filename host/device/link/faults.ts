import type { Status } from "../../../protocol/wire.js";
import { GaugeError } from "../../common/errors.js";
import type { Results } from "./packets.js";

/** The job was lost on the way, so running it again may work. */
export class LinkFault extends GaugeError {
  constructor(reason: string, remedy: string) {
    super("link", reason, remedy);
  }
}

/** The controller got a step and refused it. */
/** A question was run, but its answer was lost after later steps had been sent behind it. */
export class LostAnswer extends Error {}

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
