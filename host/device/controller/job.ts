import { Op, type VerdictCode } from "../../../protocol/wire.js";
import type { Exchange } from "../link/exchange.js";
import { Refusal } from "../link/faults.js";
import { Arguments, type Results } from "../link/packets.js";
import type { ControllerInfo } from "../../common/types/gauge.js";
import type { ControllerReport } from "../../common/types/results.js";
import { explainRefusal, lackOfFeature } from "./refusals.js";
import type { RequestQueue } from "./requests.js";
import { SampleStore } from "./sample-store.js";

/** One job on one controller. Its refusals are GaugeErrors. */
export class ControllerJob implements RequestQueue {
  readonly store = new SampleStore(this);
  /** The samples in each member of the last model, which its contacts must lie among. */
  memberCounts: number[] = [];

  constructor(
    private readonly exchange: Exchange,
    readonly info: ControllerInfo,
  ) {}

  get halted(): boolean {
    return this.exchange.halted;
  }

  /** `what` starts the sentence that tells a core controller's user what is missing. */
  requireFull(what: string): void {
    if (this.info.build !== "full") throw lackOfFeature(what, this.info);
  }

  send(op: Op, args: Arguments): void {
    this.exchange.send(op, args.encode());
  }

  sendDigits(op: Op, digits: Uint8Array): void {
    this.exchange.send(op, digits);
  }

  async ask(op: Op, args?: Arguments): Promise<Results> {
    try {
      return await this.exchange.ask(op, args?.encode());
    } catch (error) {
      throw this.explained(error);
    }
  }

  /** Keeps the job open until `event`, and fails as soon as the job does. */
  waitFor(event: Promise<void>): Promise<void> {
    return this.exchange.waitFor(event).catch((error) => Promise.reject(this.explained(error)));
  }

  /** With a verdict this ends the job and sets the controller's pins. */
  async report(verdict?: VerdictCode): Promise<ControllerReport> {
    const results = await (verdict === undefined
      ? this.ask(Op.Busy)
      : this.ask(Op.End, new Arguments().words(verdict)));
    const { runtime, build, moduleId } = this.info;
    return { runtime, build, moduleId, busyMicroseconds: results.word() };
  }

  private explained(error: unknown): unknown {
    return error instanceof Refusal ? explainRefusal(error, this.info) : error;
  }
}
