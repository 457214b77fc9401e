// An encoder counter on a connection of its own. A reading's angle is the encoder's at the time when it was sent.
import { setTimeout } from "node:timers/promises";
import { GaugeError } from "../../../common/errors.js";
import type { EncoderSettings } from "../../../reading/plan/station-schema.js";
import { Probe, type TimedTelegram } from "./probe.js";

/** Far more than a turn's, and bounded for a cycle that never ends. */
const MOST_SAMPLES = 400_000;
const POLL_MS = 2;

export class Encoder {
  readonly connection: Probe;
  private timesMs: number[] = [];
  /** Not wrapped. */
  private anglesDeg: number[] = [];
  private lastCount = 0;
  private recording = false;
  private fault?: string;

  constructor(private readonly settings: EncoderSettings) {
    const pattern = settings.pattern.replace("{count}", "{angle}");
    this.connection = new Probe("encoder", { ...settings, format: "pattern", pattern }, [], false, "The encoder");
    this.connection.onTelegram = (timed) => this.hear(timed);
  }

  record(on: boolean): void {
    [this.recording, this.timesMs, this.anglesDeg, this.fault] = [on, [], [], undefined];
    this.connection.record(on);
  }

  /** Waits for the encoder's first word after that time. Undefined for a time before its first in this cycle. */
  async angleAt(atMs: number, { timeout, maxGap }: { timeout: number; maxGap: number }): Promise<number | undefined> {
    const refuse = (problem: string): never => {
      throw new GaugeError("probe", `The encoder ${problem}.`, "Check its cable and its rate, and measure again.");
    };
    while (!this.fault && !(this.timesMs.at(-1)! >= atMs)) {
      if (this.connection.trouble) refuse("was cut off before the turn was whole");
      if (performance.now() - atMs > 1000 * timeout) refuse(`sent nothing for ${timeout} s, before the turn was whole`);
      await setTimeout(POLL_MS);
    }
    if (this.fault) refuse(`sent ${this.fault}`);
    const { timesMs, anglesDeg } = this;
    const before = timesMs.findLastIndex((timeMs) => timeMs < atMs);
    if (before < 0) return undefined;
    const stepDeg = anglesDeg[before + 1] - anglesDeg[before];
    if (Math.abs(stepDeg) > maxGap) refuse(`jumped by ${Math.round(Math.abs(stepDeg))}°`);
    return anglesDeg[before] + (stepDeg * (atMs - timesMs[before])) / (timesMs[before + 1] - timesMs[before]);
  }

  private hear({ telegram, sentAtMs }: TimedTelegram): void {
    if (!this.recording) return;
    if (telegram.kind === "fault") this.fault ??= telegram.reason;
    if (this.timesMs.length >= MOST_SAMPLES) this.fault ??= `over ${MOST_SAMPLES} lines in a turn`;
    if (telegram.kind !== "readings" || this.fault) return;
    const { countsPerTurn = 360, wrapsAt = countsPerTurn } = this.settings;
    const count = telegram.angle!;
    const change = count - this.lastCount - wrapsAt * Math.round((count - this.lastCount) / wrapsAt);
    const lastDeg = this.anglesDeg.at(-1);
    this.anglesDeg.push(
      lastDeg === undefined
        ? ((count % countsPerTurn) * 360) / countsPerTurn
        : lastDeg + (change * 360) / countsPerTurn,
    );
    this.timesMs.push(sentAtMs!);
    this.lastCount = count;
  }
}
