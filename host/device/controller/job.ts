import { CORE_RESULT_WORDS, FULL_RESULT_WORDS, Op, Status, type VerdictCode } from "../../../protocol/wire.js";
import type { Exchange } from "../link/exchange.js";
import { LostAnswer, Refusal } from "../link/faults.js";
import { Arguments, type Results } from "../link/packets.js";
import type { ControllerInfo } from "../../common/types/gauge.js";
import type { ControllerReport } from "../../common/types/results.js";
import { explainRefusal, lackOfFeature } from "./refusals.js";
import type { RequestQueue } from "./requests.js";
import { SampleStore } from "./sample-store.js";
import { Strands, inOrder } from "./strands.js";

/** Strands side by side each keep an angle and a reading for a sample, and one of them a copy of its readings. */
const SHARED_BYTES_PER_SAMPLE = 9.5;
const SHARED_SPARE_BYTES = 6000;
/** More would push each other's columns out of the controller. */
const MOST_STRANDS = 16;

/** One job on one controller. Its refusals are GaugeErrors. */
export class ControllerJob implements RequestQueue {
  readonly store: SampleStore;
  /** Whether the controller has run out of memory that a frugal job might have had. */
  wasCrowded = false;
  /** The samples in each member of the last model, which its contacts must lie among. */
  memberCounts: number[] = [];
  private readonly strands = new Strands();
  /** Set while a batch's questions are being queued. */
  private batching?: { hurried: boolean };

  /** A `frugal` job does one thing at a time, and holds only the samples of that. */
  constructor(
    private readonly exchange: Exchange,
    readonly info: ControllerInfo,
    readonly frugal = false,
  ) {
    this.store = new SampleStore(this);
  }

  get resultWords(): number {
    return this.info.build === "full" ? FULL_RESULT_WORDS : CORE_RESULT_WORDS;
  }

  /** Whether a halt may be another strand's doing than that of the one which met it. */
  get hasMingled(): boolean {
    return this.strands.haveMingled;
  }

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

  async ask(op: Op, args?: Arguments, hurried = this.batching?.hurried): Promise<Results> {
    try {
      return await this.exchange.ask(op, args?.encode(), hurried);
    } catch (error) {
      throw this.explained(error);
    }
  }

  /** Questions that change nothing, with one wait for all. Those whose answers are lost are asked again. */
  askEach(op: Op, questions: Arguments[]): Promise<Results[]> {
    if (this.batching) return inOrder(questions.map((args) => this.ask(op, args)));
    const again = (error: unknown, args: Arguments): Promise<Results> =>
      error instanceof LostAnswer ? this.ask(op, args, false) : Promise.reject(error);
    return inOrder(questions.map((args) => this.ask(op, args, true).catch((error) => again(error, args))));
  }

  /**
   * `load` puts samples and a model on the controller, and `question` queues all its questions about them before its
   * first await. They share one wait, in which other strands may replace what was loaded. If an answer is lost, both are
   * called again, and the questions then go one by one.
   */
  async batch<Loaded, T>(load: () => Promise<Loaded>, question: (loaded: Loaded) => Promise<T>): Promise<T> {
    for (let hurried = true; ; hurried = false) {
      const loaded = await load();
      try {
        return await this.strands.aside(this.inBatch(hurried, question, loaded));
      } catch (error) {
        if (!(error instanceof LostAnswer)) throw error;
      }
    }
  }

  /** Runs tasks side by side if the controller has room for their `samples` at once, and otherwise in turn. */
  async together<T>(samples: number, tasks: (() => Promise<T>)[]): Promise<T[]> {
    const atOnce = Math.min(tasks.length, MOST_STRANDS);
    const neededBytes = (SHARED_BYTES_PER_SAMPLE * samples * atOnce) / tasks.length + SHARED_SPARE_BYTES;
    const width = this.frugal || neededBytes > this.info.capacityBytes ? 1 : atOnce;
    const results: T[] = [];
    for (let first = 0; first < tasks.length; first += width) {
      if (width === 1) results.push(await tasks[first]());
      else results.push(...(await this.strands.together(tasks.slice(first, first + width))));
    }
    return results;
  }

  /** Waits for work that another strand has begun. */
  share<T>(work: Promise<T>): Promise<T> {
    return this.strands.aside(work);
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

  private inBatch<Loaded, T>(hurried: boolean, question: (loaded: Loaded) => T, loaded: Loaded): T {
    this.batching = { hurried };
    try {
      return question(loaded);
    } finally {
      this.batching = undefined;
    }
  }

  private explained(error: unknown): unknown {
    if (!(error instanceof Refusal)) return error;
    this.wasCrowded ||= error.status === Status.OutOfMemory && this.store.hasKeptMore;
    return explainRefusal(error, this.info);
  }
}
