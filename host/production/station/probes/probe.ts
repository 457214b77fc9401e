// One probe connection: keeps it open, asks for readings where the instrument wants asking, and queues its telegrams.
import { GaugeError } from "../../../common/errors.js";
import type { ProbeSettings } from "../../../reading/plan/station-schema.js";
import { parseAddress } from "../../../common/address.js";
import type { DeviceStatus } from "../status.js";
import { PartBoundaries } from "./angled-turn.js";
import { FORMAT_DEFAULTS, telegramParser } from "./formats.js";
import { type Telegram, UNITS_MM } from "./telegram.js";
import { LineSplitter } from "./lines.js";
import { openTransport, type Transport } from "./transport.js";
import { turnRules } from "./turn.js";

const RECONNECT_MS = 1000;
const IDLE_POLL_MS = 200;
const REPLY_TIMEOUT_MS = 1000;
const MAX_QUEUED_TELEGRAMS = 20_000;
/** Lines that come in one chunk were sent over the time since the last, unless that is longer than this. */
const LONGEST_CHUNK_MS = 100;

export interface TimedTelegram {
  telegram: Telegram;
  atMs: number;
  /** About when it was sent, on the clock that all connections share. */
  sentAtMs?: number;
  /** The fault is that the connection was lost here. */
  lost?: true;
}

export class Probe {
  /** Why there is no connection. */
  trouble?: string = "connecting";
  /** No more telegrams will come. */
  ended = false;
  /** Takes each telegram in place of the queue. */
  onTelegram?: (timed: TimedTelegram) => void;
  /** These carry a temperature, and no length. */
  celsiusChannels: readonly number[] = [];
  private readonly parse: (line: string) => Telegram;
  private readonly boundaries?: PartBoundaries;
  private readonly request: string;
  private transport?: Transport;
  private queue: TimedTelegram[] = [];
  private taken = 0;
  private wake?: () => void;
  private timer?: NodeJS.Timeout;
  private requests = 0;
  /** Between cycles the probe is asked only now and then. */
  private resting = false;
  private lastFault?: string;
  private readonly lastReadings = new Map<number, { mm: number; atMs: number }>();
  private closing?: Promise<void>;
  private heardAtMs = -Infinity;
  /** The telegrams' clock stands still while we hold the sender back, so that our backlog is not taken for its stall. */
  private heldMs = 0;
  private heldSinceMs?: number;

  /** With `recording` from the start, no telegram is ever dropped, and an index telegram marks each new part. */
  constructor(
    readonly name: string,
    readonly settings: ProbeSettings,
    readonly channels: readonly number[],
    private recording: boolean,
    private readonly title = `Probe ${name}`,
  ) {
    this.parse = telegramParser(settings, channels);
    this.request = settings.request ?? FORMAT_DEFAULTS[settings.format].request;
    if (settings.tcp !== undefined) parseAddress(settings.tcp);
    if (recording) this.boundaries = new PartBoundaries(1000 * turnRules(settings).timeout);
  }

  /** Resolves after the first try. Later ones follow by themselves. */
  async open(): Promise<void> {
    let transport: Transport;
    try {
      transport = await openTransport(this.settings);
    } catch (error) {
      return this.lose((error as Error).message.replace(/^Error:? /, ""));
    }
    if (this.ended) return transport.close();
    [this.transport, this.trouble] = [transport, undefined];
    const splitter = new LineSplitter();
    const lose = (reason: string): void => void (this.transport === transport && this.lose(reason));
    transport.input.on("data", (chunk: Buffer) => this.receive(splitter.split(chunk)));
    transport.input.on("error", (error) => lose(error.message));
    for (const event of ["end", "close"]) transport.input.on(event, () => lose("the connection was closed"));
    this.ask();
  }

  /** Telegrams from before are stale, and are dropped. */
  record(on: boolean): void {
    [this.recording, this.queue, this.taken] = [on, [], 0];
    this.release();
    if (on && this.resting) this.ask();
  }

  /** The oldest telegram, which stays until `take`. Undefined after a silence this long, or at the end. */
  async peek(timeoutMs: number): Promise<TimedTelegram | undefined> {
    if (this.taken === this.queue.length && !this.ended) {
      this.record(this.recording);
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, timeoutMs);
        this.wake = () => (clearTimeout(timer), resolve());
      });
    }
    return this.queue[this.taken];
  }

  take(): void {
    this.taken++;
  }

  /** An index mark that came by another way. */
  mark(): void {
    if (this.recording) this.queue.push({ telegram: { kind: "index" }, atMs: this.clockMs() });
    this.interrupt();
  }

  /** Rejects if the port is not open, or has no such lines. */
  async readLines(): Promise<{ cts: boolean; dsr: boolean }> {
    if (!this.transport?.readLines) throw new Error(this.trouble);
    return this.transport.readLines();
  }

  /** Why it cannot serve a cycle now. */
  get obstacle(): GaugeError | undefined {
    const problem = this.trouble
      ? `is not connected: ${this.trouble}`
      : this.settings.streams && this.isQuiet && "sends nothing";
    return problem
      ? new GaugeError("probe", `${this.title} ${problem}.`, "Check its power, cable and port.")
      : undefined;
  }

  /** Ends a wait in `peek`. */
  interrupt(): void {
    this.wake?.();
  }

  status(): DeviceStatus {
    const quiet = this.isQuiet;
    const silence = this.request ? "no answer" : this.settings.streams && "silent";
    const fault = this.trouble ?? ((quiet && silence) || this.lastFault);
    const inWords = (channel: number, mm: number): string =>
      this.celsiusChannels.includes(channel)
        ? `${(mm / UNITS_MM[this.settings.unit ?? "mm"]).toFixed(1)} °C`
        : `${mm.toFixed(4)} mm`;
    const readings = [...this.lastReadings]
      .map(([channel, { mm }]) => `${channel}: ${inWords(channel, mm)}`)
      .join(", ");
    return { name: this.title, ok: !fault, detail: fault ?? ((!quiet && readings) || "connected") };
  }

  /** Undefined once it is too old to show as live. Channels that are asked in turn each wait for the others. */
  latestMm(channel: number): number | undefined {
    const latest = this.lastReadings.get(channel);
    const freshMs = 2 * Math.max(REPLY_TIMEOUT_MS, IDLE_POLL_MS * this.channels.length);
    return latest && !this.trouble && performance.now() - latest.atMs <= freshMs ? latest.mm : undefined;
  }

  async close(): Promise<void> {
    this.ended = true;
    this.lose("the station is stopping");
    await this.closing;
  }

  private lose(reason: string): void {
    const { transport } = this;
    [this.transport, this.trouble] = [undefined, reason];
    this.release();
    if (transport) this.closing = transport.close();
    clearTimeout(this.timer);
    this.ended ||= this.settings.stdin === true;
    // Whatever turn is under way has a hole in it now.
    if (transport && this.recording) {
      this.queue.push({
        telegram: { kind: "fault", reason: `no more, as ${reason}` },
        atMs: this.clockMs(),
        lost: true,
      });
    }
    if (!this.ended) this.timer = setTimeout(() => void this.open(), RECONNECT_MS);
    if (transport || this.ended) this.interrupt();
  }

  private get isQuiet(): boolean {
    return performance.now() - this.heardAtMs > 2 * REPLY_TIMEOUT_MS;
  }

  private clockMs(): number {
    return performance.now() - this.heldMs;
  }

  private release(): void {
    if (this.heldSinceMs === undefined) return;
    this.heldMs += performance.now() - this.heldSinceMs;
    this.heldSinceMs = undefined;
    this.transport?.input.resume();
  }

  private receive(lines: string[]): void {
    if (lines.length === 0) return;
    const atMs = this.clockMs();
    let answered = false;
    const nowMs = performance.now();
    const lineMs = nowMs - this.heardAtMs <= LONGEST_CHUNK_MS ? (nowMs - this.heardAtMs) / lines.length : 0;
    for (const [rank, line] of lines.entries()) {
      const telegram = this.parse(line);
      answered ||= telegram.kind !== "index";
      if (telegram.kind === "fault") this.lastFault = telegram.reason;
      if (telegram.kind === "readings" && telegram.values.size > 0) {
        this.lastFault = undefined;
        telegram.values.forEach((mm, channel) => this.lastReadings.set(channel, { mm, atMs: nowMs }));
      }
      if (this.boundaries?.beginsPart(telegram, atMs)) this.queue.push({ telegram: { kind: "index" }, atMs });
      const timed = { telegram, atMs, sentAtMs: nowMs - (lines.length - 1 - rank) * lineMs };
      if (this.onTelegram) this.onTelegram(timed);
      else if (this.recording) this.queue.push(timed);
    }
    this.heardAtMs = nowMs;
    if (this.queue.length > MAX_QUEUED_TELEGRAMS) {
      this.heldSinceMs ??= performance.now();
      this.transport?.input.pause();
    }
    if (answered && this.recording) this.ask();
    else if (answered) {
      this.resting = true;
      this.askAfter(IDLE_POLL_MS);
    }
    this.interrupt();
  }

  private ask(): void {
    this.resting = false;
    if (!this.request || !this.transport?.output) return;
    const channel = this.channels[this.requests++ % this.channels.length];
    this.transport.output.write(this.request.replaceAll("{channel}", String(channel)), "latin1");
    this.askAfter(REPLY_TIMEOUT_MS);
  }

  private askAfter(delayMs: number): void {
    clearTimeout(this.timer);
    if (this.request) this.timer = setTimeout(() => this.ask(), delayMs);
  }
}
