// One controller, kept reachable: the link opens the port, greets, and runs a job again when a fault has lost it.
import { MAX_REPLY_BYTES, Op, PROTOCOL_VERSION } from "../../../protocol/wire.js";
import { GaugeError } from "../../common/errors.js";
import type { ControllerInfo } from "../../common/types/gauge.js";
import { BoardLog } from "./board-log.js";
import { Exchange } from "./exchange.js";
import { LinkFault, restartFault, silenceError, wedgedError } from "./faults.js";
import { Arguments, type Reply, decodeReply, encodeRequest, randomTag } from "./packets.js";
import { readGreeting } from "./greeting.js";
import {
  MAX_COMPUTING_MS,
  MAX_JOB_ATTEMPTS,
  MAX_UNANSWERED,
  RECONNECT_MS,
  RECONNECT_PAUSE_MS,
  SILENCE_MS,
} from "./patience.js";
import { type Clock, type Connection, type Transport, systemClock } from "./transport.js";

const VERSION = new Arguments().words(PROTOCOL_VERSION).encode();
/** Every job ends with this, so its stack is traced only once. */
const OVER = new GaugeError("link", "The job is over.", "Start another.");

/** A job that returns this is begun afresh, ahead of those that wait. */
export const AGAIN = Symbol("again");

type JobBody<T> = (exchange: Exchange, info: ControllerInfo) => Promise<T | typeof AGAIN>;

interface Listener {
  hear(reply: Reply): void;
  stop(error: Error): void;
}

export class Link {
  private connection?: Connection;
  /** Set while the controller is known, and its buffer known to be empty. */
  private greeted?: ControllerInfo;
  private listener?: Listener;
  /** The chip's own USB port goes at a reset, which opening it can cause. So a port is waited for once it has opened. */
  private hasOpened = false;
  private readonly log = new BoardLog();
  private closed = false;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly transport: Transport,
    private readonly clock: Clock = systemClock,
  ) {}

  /** Asks the controller afresh. */
  info(): Promise<ControllerInfo> {
    return this.inTurn(() => {
      this.greeted = undefined;
      return this.withRetries(() => this.reach());
    });
  }

  /** Runs `job` on a begun exchange, and again from its start if the link loses it. */
  run<T>(job: JobBody<T>): Promise<T> {
    return this.inTurn(async () => {
      for (;;) {
        const result = await this.withRetries(() => this.attempt(job));
        if (result !== AGAIN) return result;
      }
    });
  }

  /** A job that is under way fails. */
  async close(): Promise<void> {
    this.closed = true;
    this.listener?.stop(closedError());
    await this.disconnect();
  }

  private async attempt<T>(job: JobBody<T>): Promise<T | typeof AGAIN> {
    const info = this.greeted ?? (await this.reach());
    const { name, byteMs } = this.transport;
    if (!this.connection) throw this.lost("the connection closed");
    const wire = { name, byteMs, connection: this.connection, clock: this.clock, windowBytes: info.windowBytes };
    const exchange = (this.listener = new Exchange(wire, randomTag()));
    try {
      exchange.send(Op.Begin, VERSION);
      return await job(exchange, info);
    } finally {
      exchange.stop(OVER);
      if (!exchange.drained) this.greeted = undefined;
    }
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => {});
    return result;
  }

  private async withRetries<T>(work: () => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      try {
        if (this.closed) throw closedError();
        return await work();
      } catch (error) {
        if (!(error instanceof LinkFault)) throw error;
        await this.disconnect();
        if (attempt === MAX_JOB_ATTEMPTS) throw error;
      }
    }
  }

  private async disconnect(): Promise<void> {
    const connection = this.connection;
    this.connection = this.greeted = undefined;
    await connection?.close();
  }

  private lost(cause: string): LinkFault {
    return new LinkFault(`The link to ${this.transport.name} was lost: ${cause}.`, "Check its cable and power.");
  }

  private async reach(): Promise<ControllerInfo> {
    this.connection ??= await this.open();
    try {
      if (this.closed) throw closedError();
      this.greeted = await this.greet(this.connection);
    } catch (error) {
      // A handle can die without a word, so the next try gets a new one.
      await this.disconnect();
      throw error;
    }
    return this.greeted;
  }

  private async open(): Promise<Connection> {
    const deadlineMs = this.clock.nowMs() + (this.hasOpened ? RECONNECT_MS : 0);
    for (;;) {
      try {
        const connection: Connection = await this.transport.open({
          line: (text) => this.hearLine(text),
          bytes: (count) => this.log.count(count),
          closed: (cause) => {
            if (this.connection !== connection) return;
            void this.disconnect();
            this.listener?.stop(this.lost(cause));
          },
        });
        this.hasOpened = true;
        return connection;
      } catch (error) {
        if (this.closed || this.clock.nowMs() >= deadlineMs) throw error;
        await this.pause();
      }
    }
  }

  private pause(): Promise<void> {
    return new Promise((resolve, reject) => {
      const cancelTimer = this.clock.after(RECONNECT_PAUSE_MS, resolve);
      this.listener = { hear() {}, stop: (error) => (cancelTimer(), reject(error)) };
    });
  }

  private hearLine(text: string): void {
    const reply = decodeReply(text);
    if (!reply) return this.log.hear(text);
    if (reply.op !== Op.Booted) return this.listener?.hear(reply);
    if (!this.greeted) return;
    const { name } = this.transport;
    let trapped = false;
    try {
      const booted = readGreeting(reply.results, name);
      // The announcement of the boot that we know may arrive late.
      if (booted.bootId === this.greeted.bootId) return;
      trapped = booted.restartedAfterTrap;
    } catch {
      // The next greeting says what is wrong with this firmware.
    }
    this.greeted = undefined;
    this.listener?.stop(restartFault(name, trapped, this.log));
  }

  /** The answer also shows that nothing sent earlier is left in the controller's buffer. */
  private greet(connection: Connection): Promise<ControllerInfo> {
    const { name, byteMs } = this.transport;
    const tag = randomTag();
    const startMs = this.clock.nowMs();
    let unanswered = 0;
    let computing = false;
    let cancelTimer = (): void => {};
    this.log.clear();
    return new Promise<Reply>((resolve, reject) => {
      const ask = (): void => {
        cancelTimer = this.clock.after(SILENCE_MS + MAX_REPLY_BYTES * byteMs, ask);
        if (this.clock.nowMs() - startMs > MAX_COMPUTING_MS) reject(wedgedError(name));
        else if (computing) computing = false;
        else if (unanswered++ >= MAX_UNANSWERED) reject(silenceError(name, this.log));
        else connection.write(encodeRequest(Op.Hello, tag, 0, 0, VERSION));
      };
      const hear = (reply: Reply): void => {
        if (reply.op === Op.Heartbeat) computing = true;
        else if (reply.op === Op.Hello && reply.job === tag) resolve(reply);
      };
      this.listener = { hear, stop: reject };
      ask();
    })
      .finally(() => cancelTimer())
      .then((reply) => readGreeting(reply.results, name));
  }
}

function closedError(): GaugeError {
  return new GaugeError("link", "The gauge is closed.", "Call connect() again.");
}
