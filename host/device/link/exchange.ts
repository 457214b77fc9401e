// Problem: get one job's steps to the controller, each once and in order, over a line that damages and loses bytes.
// Method: go-back-N. Every transmission has its own ticket, and a reply to it shows that all before it have left the
// controller's buffer, so the window is accounted exactly, resends included. Silence is met with a short poll.
// Fails with a LinkFault when polls go unanswered, a step never gets through, or the controller forgets the job.
import { ABANDON_MS } from "../../../protocol/board.js";
import { MAX_REPLY_BYTES, Op, Status } from "../../../protocol/wire.js";
import type { DetailOptions } from "../../common/types/gauge.js";
import { LinkFault, LostAnswer, Refusal, wedgedError } from "./faults.js";
import { PACKET_OVERHEAD_BYTES, type Reply, type Results, encodeRequest } from "./packets.js";
import { MAX_COMPUTING_MS, MAX_RESENDS, MAX_UNANSWERED, RESERVED_WINDOW_BYTES, SILENCE_MS } from "./patience.js";
import type { Clock, Connection } from "./transport.js";

const NO_DIGITS = new Uint8Array(0);
const POLL = -1;
const KEEP_ALIVE_MS = ABANDON_MS / 4;

interface Step {
  op: Op;
  digits: Uint8Array;
  waiter?: { resolve(results: Results): void; reject(error: Error): void };
  /** Later steps need not wait for its answer. */
  hurried?: boolean;
}

interface Flight {
  ticket: number;
  step: number;
  /** The steps sent up to and with this line. A reply that leaves one of them unfinished shows a loss. */
  sentSteps: number;
  bytes: number;
}

export interface Wire {
  name: string;
  connection: Connection;
  clock: Clock;
  byteMs: number;
  windowBytes: number;
}

export class Exchange {
  onProgress: DetailOptions["onProgress"];

  /** Unfinished steps by their number. */
  private readonly steps = new Map<number, Step>();
  private stepCount = 0;
  private firstUnfinished = 0;
  private cursor = 0;
  private everSentSteps = 0;
  private readonly flights: Flight[] = [];
  private flyingBytes = 0;
  private ticketCount = 0;
  /** Complaints about tickets before this one are answered by a resend that is already under way. */
  private resentFromTicket = 0;
  private resends = 0;
  private unanswered = 0;
  private heardMs: number;
  private answeredMs: number;
  private queuedBytes = 0;
  private finishedBytes = 0;
  private pumping = false;
  private cancelTimer?: () => void;
  private failure?: Error;
  private interrupt?: (error: Error) => void;

  constructor(
    private readonly wire: Wire,
    private readonly job: number,
  ) {
    this.heardMs = this.answeredMs = wire.clock.nowMs();
  }

  /** Whether the controller's buffer is known to be empty. */
  get drained(): boolean {
    return this.flights.length === 0;
  }

  /** Whether the controller has refused a command, after which it takes no more of this job. */
  get halted(): boolean {
    return this.failure instanceof Refusal;
  }

  /** Queues a step that returns nothing. If it fails, the next `ask` does. */
  send(op: Op, digits: Uint8Array): void {
    this.enqueue({ op, digits });
  }

  /**
   * The controller keeps only its last results, so nothing is sent behind a question until it is answered. A `hurried`
   * one does not hold the others up, and so may fail with LostAnswer.
   */
  ask(op: Op, digits: Uint8Array = NO_DIGITS, hurried = false): Promise<Results> {
    return new Promise((resolve, reject) => {
      if (this.failure) reject(this.failure);
      else this.enqueue({ op, digits, waiter: { resolve, reject }, hurried });
    });
  }

  /** Waits for something outside the link, but no longer than the exchange lasts. */
  waitFor(event: Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      this.interrupt = reject;
      if (this.failure) reject(this.failure);
      else event.then(resolve, reject);
    });
  }

  /** Ends the exchange. Whoever waits, now or later, gets the error. */
  stop(error: Error): void {
    this.failure ??= error;
    this.cancelTimer?.();
    this.interrupt?.(this.failure);
    for (const step of this.steps.values()) step.waiter?.reject(this.failure);
    this.steps.clear();
  }

  hear(reply: Reply): void {
    if (this.failure) return;
    if (reply.op === Op.Heartbeat) return this.hearHeartbeat();
    const flight = reply.job === this.job ? this.land(reply.ticket) : undefined;
    if (!flight) return;
    this.heardMs = this.answeredMs = this.wire.clock.nowMs();
    this.unanswered = 0;
    const { status } = reply;
    if (status === Status.UnknownJob && this.firstUnfinished > 0) {
      return this.stop(new LinkFault(`${this.wire.name} forgot the job: it was reset.`, "Check its power supply."));
    }
    const executed = status !== Status.OutOfOrder && status !== Status.UnknownJob && flight.step !== POLL;
    const waiter = executed ? this.steps.get(flight.step)?.waiter : undefined;
    if (executed && status !== Status.Ok && !waiter && this.steps.has(flight.step)) {
      return this.stop(new Refusal(status, reply.results));
    }
    this.finishBefore(reply.nextStep, waiter);
    if (status === Status.Ok) waiter?.resolve(reply.results);
    else waiter?.reject(new Refusal(status, reply.results));
    if (flight.sentSteps > this.firstUnfinished && flight.ticket >= this.resentFromTicket) this.goBack();
    this.pump();
  }

  private enqueue(step: Step): void {
    if (this.failure) return;
    this.steps.set(this.stepCount++, step);
    this.queuedBytes += step.digits.length;
    this.pump();
  }

  private hearHeartbeat(): void {
    this.heardMs = this.wire.clock.nowMs();
    this.unanswered = 0;
    this.reportProgress(true);
    if (this.heardMs - this.answeredMs > MAX_COMPUTING_MS) this.stop(wedgedError(this.wire.name));
  }

  private reportProgress(computing: boolean): void {
    try {
      this.onProgress?.({ sentBytes: this.finishedBytes, totalBytes: this.queuedBytes, computing });
    } catch (error) {
      // Thrown from a port's data event, it would end the process.
      this.stop(error as Error);
    }
  }

  private land(ticket: number): Flight | undefined {
    const index = this.flights.findIndex((flight) => flight.ticket === ticket);
    let flight: Flight | undefined;
    for (let left = index + 1; left > 0; left--) this.flyingBytes -= (flight = this.flights.shift()!).bytes;
    return flight;
  }

  /** A question is finished only by its own answer. */
  private finishBefore(nextStep: number, answered: Step["waiter"]): void {
    for (; this.firstUnfinished < nextStep; this.firstUnfinished++) {
      const step = this.steps.get(this.firstUnfinished);
      if (!step) break;
      if (step.waiter && step.waiter !== answered) {
        // While nothing has followed a question, the controller can still repeat its answer.
        step.hurried &&= this.everSentSteps > this.firstUnfinished + 1;
        if (!step.hurried) break;
        step.waiter.reject(new LostAnswer());
      }
      this.steps.delete(this.firstUnfinished);
      this.finishedBytes += step.digits.length;
      this.resends = 0;
    }
    this.cursor = Math.max(this.cursor, this.firstUnfinished);
    this.reportProgress(false);
  }

  private goBack(): void {
    if (this.cursor === this.firstUnfinished) return;
    this.cursor = this.firstUnfinished;
    this.resentFromTicket = this.ticketCount;
    if (++this.resends <= MAX_RESENDS) return;
    const remedy = "Use a shorter or shielded cable, or a lower baud rate.";
    this.stop(new LinkFault(`The line to ${this.wire.name} damages too many bytes.`, remedy));
  }

  private transmit(op: Op, step: number, digits: Uint8Array): void {
    const packet = encodeRequest(op, this.job, this.ticketCount, Math.max(step, 0), digits);
    if (this.drained) this.heardMs = this.answeredMs = this.wire.clock.nowMs();
    this.flights.push({ ticket: this.ticketCount++, step, sentSteps: this.cursor, bytes: packet.length });
    this.flyingBytes += packet.length;
    this.wire.connection.write(packet);
  }

  private pump(): void {
    // In-process, the reply arrives inside `write`.
    if (this.pumping) return;
    this.pumping = true;
    try {
      const roomBytes = this.wire.windowBytes - RESERVED_WINDOW_BYTES - PACKET_OVERHEAD_BYTES;
      for (let step; (step = this.steps.get(this.cursor));) {
        const before = this.steps.get(this.cursor - 1);
        if ((before?.waiter && !before.hurried) || this.flyingBytes + step.digits.length > roomBytes) break;
        this.everSentSteps = Math.max(this.everSentSteps, this.cursor + 1);
        this.transmit(step.op, this.cursor++, step.digits);
      }
    } finally {
      this.pumping = false;
    }
    if (!this.failure && this.wire.byteMs > 0 && !this.cancelTimer) this.watch();
  }

  /** Polls when a reply is overdue, and now and then while idle so that the board keeps the job open. */
  private watch(): void {
    const { clock, byteMs, name } = this.wire;
    const idle = this.drained && this.steps.size === 0;
    const allowedMs = idle ? KEEP_ALIVE_MS : SILENCE_MS + (this.flyingBytes + MAX_REPLY_BYTES) * byteMs;
    const overdue = clock.nowMs() - this.heardMs >= allowedMs;
    if (overdue && this.unanswered++ >= MAX_UNANSWERED) {
      return this.stop(
        new LinkFault(`${name} stopped answering in the middle of a job.`, "Check its cable and power."),
      );
    }
    this.cancelTimer = clock.after(SILENCE_MS / 4, () => this.watch());
    if (!overdue) return;
    this.heardMs = clock.nowMs();
    // Heartbeats that come and go excuse any number of polls, which a busy controller does not read.
    if (this.flyingBytes + PACKET_OVERHEAD_BYTES <= this.wire.windowBytes) this.transmit(Op.Poll, POLL, NO_DIGITS);
  }
}
