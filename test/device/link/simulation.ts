// A gauge, a serial line and a one-page board in simulated time. The link, the line splitter and the module are real.
import { setImmediate as drainPromises } from "node:timers/promises";
import { LinkedGauge } from "../../../host/gauge/linked-gauge.js";
import { HostedModule } from "../../../host/device/link/hosted-module.js";
import { inProcessTransport } from "../../../host/device/link/in-process.js";
import { splitLines } from "../../../host/device/link/line-splitter.js";
import { Link } from "../../../host/device/link/link.js";
import { GaugeError } from "../../../host/common/errors.js";
import { ABANDON_MS, HEARTBEAT_MS, Pin, StartCause } from "../../../protocol/board.js";
import { seeded } from "./parts.js";

export const ONE_PAGE = { build: "core", windowBytes: 4096, lineBytes: 256, pageLimit: 1 };
const BYTE_MS = 10_000 / 921_600;
const HANG_MS = 40 * 60_000;

export const letterOf = (line) => String.fromCharCode(line[1]);

class Simulation {
  nowMs = 0;
  /** Each takes a line and returns the bytes that arrive in its place. */
  toBoard = (line) => line;
  toHost = (line) => line;
  /** How long the board takes over a line. */
  workMs = () => 0.2;
  /** Called before the module gets a line. */
  beforeLine = () => {};
  /** Whether the port can be opened. */
  plugged = true;
  /** What the host wrote, and each change of the pins. */
  sent = [];
  pinLog = [];
  opened = 0;
  hostTimers = 0;
  peakBufferedBytes = 0;

  #events = [];
  #buffer = [];
  #replies = [];
  #working = false;
  #boots = 0;
  #upFreeMs = 0;
  #downFreeMs = 0;
  #cancelAbandon = () => {};
  #port;

  constructor({ seed = 1, fallback = false, ...board }) {
    // Job tags and boot ids decide the lines' lengths, so a failure replays only if they are seeded too.
    this.random = Math.random = seeded(seed);
    this.board = { ...ONE_PAGE, ...board };
    const clock = { nowMs: () => this.nowMs, after: (delayMs, call) => this.#hostTimer(delayMs, call) };
    // So does the busy time in a reply.
    this.module = new HostedModule(this.board, (line) => this.#replies.push(line), clock);
    this.#flush();
    const link = new Link({ name: "the board", byteMs: BYTE_MS, open: async (events) => this.#open(events) }, clock);
    this.gauge = new LinkedGauge(link, fallback ? new Link(inProcessTransport(), clock) : undefined);
  }

  get pins() {
    return this.module.pins;
  }

  get isOpen() {
    return this.#port !== undefined;
  }

  sentBytes(letters) {
    return this.sent.reduce((sum, line) => sum + (!letters || letters.includes(letterOf(line)) ? line.length : 0), 0);
  }

  after(delayMs, call) {
    const event = { atMs: this.nowMs + delayMs, call };
    this.#events.splice(this.#events.findLastIndex(({ atMs }) => atMs <= event.atMs) + 1, 0, event);
    return () => void (this.#events = this.#events.filter((other) => other !== event));
  }

  /** Runs until `promise` settles. Throws if it never would, or if the host overruns the board's window. */
  async run(promise) {
    const limitMs = this.nowMs + HANG_MS;
    let settled = false;
    promise.catch(() => {}).then(() => (settled = true));
    for (await drainPromises(); !settled;) {
      const event = this.#events.shift();
      if (!event || event.atMs > limitMs) throw new Error("The host hangs.");
      this.nowMs = event.atMs;
      if (event.call() === drainPromises) await drainPromises();
    }
    return promise;
  }

  /** The result, or the GaugeError in its place. */
  outcome(promise) {
    return this.run(promise).catch((error) => (error instanceof GaugeError ? error : Promise.reject(error)));
  }

  wait(delayMs) {
    return this.run(new Promise((resolve) => this.after(delayMs, () => (resolve(), drainPromises))));
  }

  reset(cause = StartCause.PowerOn) {
    this.#boots++;
    this.#buffer = [];
    this.#working = false;
    this.#replies = ["ESP-ROM:esp32c6\r\nrst:0x1 (POWERON),boot:0xc\r\n"];
    this.module.restart(cause);
    this.#flush();
  }

  /** As a USB adapter goes: the port closes, and cannot be opened for a while. */
  unplug(forMs) {
    const port = this.#port;
    this.plugged = false;
    this.#port = undefined;
    this.after(forMs, () => (this.plugged = true));
    this.after(0, () => (port?.events.closed("unplugged"), drainPromises));
  }

  /** Puts bytes on the line to the host. They arrive in two pieces. */
  say(bytes) {
    this.#downFreeMs = Math.max(this.#downFreeMs, this.nowMs) + bytes.length * BYTE_MS;
    const cut = Math.floor(this.random() * bytes.length);
    this.after(this.#downFreeMs - this.nowMs, () => {
      this.#port?.events.bytes(bytes.length);
      for (const piece of [bytes.subarray(0, cut), bytes.subarray(cut)]) this.#port?.split(piece);
      return drainPromises;
    });
  }

  #hostTimer(delayMs, call) {
    let pending = true;
    const end = () => void (pending && ((pending = false), this.hostTimers--));
    this.hostTimers++;
    const cancel = this.after(delayMs, () => (end(), call(), drainPromises));
    return () => (end(), cancel());
  }

  #open(events) {
    if (!this.plugged) throw new GaugeError("link", "Cannot open the port.", "Check the cable.");
    const port = (this.#port = { events, split: splitLines(events.line) });
    this.opened++;
    return {
      write: (line) => void (this.#port === port && this.#carry(Buffer.from(line))),
      close: async () => void (this.#port === port && (this.#port = undefined)),
    };
  }

  #carry(line) {
    this.sent.push(line);
    const bytes = this.toBoard(line);
    this.#upFreeMs = Math.max(this.#upFreeMs, this.nowMs) + line.length * BYTE_MS;
    if (bytes.length === 0) return;
    this.after(this.#upFreeMs - this.nowMs, () => {
      this.#buffer.push({ line, bytes });
      // Bytes that the line itself adds are not the host's to account for.
      const buffered = this.#buffer.reduce((sum, entry) => sum + Math.min(entry.line.length, entry.bytes.length), 0);
      this.peakBufferedBytes = Math.max(this.peakBufferedBytes, buffered);
      if (buffered > this.board.windowBytes) throw new Error(`The host overran the window: ${buffered} bytes.`);
      this.#work();
    });
  }

  #work() {
    if (this.#working || this.#buffer.length === 0) return;
    this.#working = true;
    this.#cancelAbandon();
    const boot = this.#boots;
    const { line, bytes } = this.#buffer[0];
    const carryOn = (leftMs) =>
      this.after(Math.min(leftMs, HEARTBEAT_MS), () => {
        if (leftMs <= HEARTBEAT_MS && boot === this.#boots) this.beforeLine(line);
        if (boot !== this.#boots) return;
        if (leftMs <= HEARTBEAT_MS) return this.#finish(bytes);
        this.#replies.push(this.module.heartbeatLine);
        this.#flush();
        carryOn(leftMs - HEARTBEAT_MS);
      });
    carryOn(this.workMs(line));
  }

  #finish(bytes) {
    this.#buffer.shift();
    this.module.receive(bytes);
    this.#flush();
    this.#working = false;
    this.#cancelAbandon = this.after(ABANDON_MS, () => {
      if (this.pins & Pin.Busy) this.module.abandon();
      this.#flush();
    });
    this.#work();
  }

  #flush() {
    if (this.pins !== (this.pinLog.at(-1) ?? 0)) this.pinLog.push(this.pins);
    for (const line of this.#replies.splice(0)) this.say(this.toHost(Buffer.from(line, "latin1")));
  }
}

export const simulate = (options = {}) => new Simulation(options);

export const NOTHING = Buffer.alloc(0);

export const FAULTS = {
  flip: (byte, random) => [byte ^ (1 << Math.floor(random() * 8))],
  drop: () => [],
  repeat: (byte) => [byte, byte],
};

/** A line that does `faultOf()` to one byte after each gap that `nextGap()` gives. */
export function damaging(random, nextGap, faultOf) {
  let gap = nextGap();
  const damage = (line) => {
    const pieces = [];
    for (; gap < line.length; gap = nextGap(), damage.count++) {
      pieces.push(line.subarray(0, gap), Buffer.from(faultOf()(line[gap], random)));
      line = line.subarray(gap + 1);
    }
    gap -= line.length;
    return Buffer.concat([...pieces, line]);
  };
  damage.count = 0;
  return damage;
}

/** Damages each byte with this probability. */
export function noisy(random, share) {
  const nextGap = () => Math.floor(Math.log(1 - random()) / Math.log(1 - share));
  return damaging(random, nextGap, () => Object.values(FAULTS)[Math.floor(random() * 3)]);
}
