import type { Status } from "../../protocol/wire.js";
import { GaugeError } from "../model/errors.js";
import type { Results } from "./frames.js";

/** The job was lost on the way, so running it again may work. */
export class LinkFault extends GaugeError {
  constructor(reason: string, remedy: string) {
    super("link", reason, remedy);
  }
}

/** The controller got a step and refused it. */
export class Refusal extends Error {
  constructor(
    readonly status: Status,
    readonly details: Results,
  ) {
    super(`status ${status}`);
  }
}
