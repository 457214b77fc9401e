import type { Op } from "../../../protocol/wire.js";
import type { ControllerInfo } from "../../common/types/gauge.js";
import type { Arguments } from "../link/packets.js";

/** The side of a job that queues requests and waits for no reply. */
export interface RequestQueue {
  readonly info: ControllerInfo;
  readonly frugal: boolean;
  send(op: Op, args: Arguments): void;
  sendDigits(op: Op, digits: Uint8Array): void;
}
