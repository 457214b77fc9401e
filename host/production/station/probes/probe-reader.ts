// Gathers one part's or one master's readings from all the probes at once. It does not judge them.
import { GaugeError } from "../../../common/errors.js";
import type { StationSettings } from "../../../reading/plan/station-schema.js";
import { AngledTurn } from "./angled-turn.js";
import { type Channel, upright } from "./channel.js";
import type { Encoder } from "./encoder.js";
import type { Probe } from "./probe.js";
import type { StillRules } from "./still-part.js";
import type { Thermometers } from "./thermometers.js";
import { TimedTurn } from "./timed-turn.js";
import { type Turn, turnRules } from "./turn.js";
import { type Decimals, widened } from "./unit-watch.js";

export const MASTER_READING = { seconds: 1, readings: 0 };

type Standing = { readingsMm: number[]; decimals?: Decimals };

export class ProbeReader {
  constructor(
    private readonly probes: Probe[],
    private readonly thermometers: Thermometers,
    private readonly encoder: Encoder | undefined,
    private readonly setup: { settings: StationSettings; auto: boolean },
  ) {}

  /** Passes over the rest of the last part, and returns when the next was marked, once it has a reading. */
  async skipToPart(closing: AbortSignal): Promise<number | undefined> {
    const [probe] = this.probes;
    let markedAtMs: number | undefined;
    while (!closing.aborted) {
      const next = await probe.peek(60_000);
      if (!next && probe.ended) break;
      if (!next) continue;
      if (next.telegram.kind === "index") markedAtMs = next.atMs;
      else if (next.lost) markedAtMs = undefined;
      else if (markedAtMs !== undefined) return markedAtMs;
      probe.take();
    }
    return undefined;
  }

  /** For so many seconds, and on until each channel has so many readings or the probe's timeout has passed. */
  async readStanding(channels: Channel[], least: Pick<StillRules, "seconds" | "readings">): Promise<Standing[]> {
    const readings = channels.map((): Standing => ({ readingsMm: [] }));
    const dueMs = performance.now() + 1000 * least.seconds;
    await this.withEachProbe(async (probe, wanted) => {
      const own = readings.filter((_, at) => channels[at].probe === probe.name);
      const hasEnough = (): boolean =>
        own.every(({ readingsMm }) => readingsMm.length >= least.readings) && this.thermometers.hasHeard(probe.name);
      const leftMs = (): number =>
        dueMs + (hasEnough() ? 0 : 1000 * turnRules(probe.settings).timeout) - performance.now();
      while (leftMs() > 0 && wanted() && !probe.ended) {
        const telegram = (await probe.peek(leftMs()))?.telegram;
        if (telegram) probe.take();
        if (telegram?.kind === "fault") {
          const remedy = least === MASTER_READING ? "Read the master again." : "Check the probe, and measure again.";
          throw new GaugeError("probe", `Probe ${probe.name} sent ${telegram.reason}.`, remedy);
        }
        if (telegram?.kind !== "readings") continue;
        this.thermometers.hear(probe.name, telegram);
        channels.forEach((channel, at) => {
          const [rawMm, decimals] = [telegram.values.get(channel.channel), telegram.decimals?.get(channel.channel)];
          if (channel.probe !== probe.name || rawMm === undefined) return;
          readings[at].readingsMm.push(upright(channel, rawMm));
          if (decimals !== undefined) readings[at].decimals = widened(readings[at].decimals, decimals);
        });
      }
    });
    return readings;
  }

  /** A turn of each probe, by its name. `follow` gives what is to be called whenever that turn has grown. */
  async readTurns(
    markedAtMs: number | undefined,
    follow: (probe: string, turn: Turn) => () => void,
  ): Promise<Map<string, Turn>> {
    const { auto, settings } = this.setup;
    const turns = new Map<string, Turn>();
    await this.withEachProbe(async (probe, wanted) => {
      const rules = turnRules(probe.settings, settings);
      const timed = rules.angles === "index" || rules.angles === "speed";
      const gauging = probe.channels.filter((channel) => !probe.celsiusChannels.includes(channel));
      const turn = new (timed ? TimedTurn : AngledTurn)(probe.name, rules, gauging);
      turns.set(probe.name, turn);
      if (timed && markedAtMs !== undefined) turn.add({ kind: "index" }, markedAtMs);
      const grown = follow(probe.name, turn);
      while (!turn.complete && wanted()) {
        const next = await probe.peek(1000 * rules.timeout);
        const silence = `sent nothing for ${rules.timeout} s, before the turn was whole`;
        if (!next) return turn.refuse(silence, "Check the probe and the spindle, and measure again.");
        if (next.lost) turn.refuse("was cut off before the turn was whole", "Check its cable, and measure again.");
        let { telegram } = next;
        // With no start signal, the mark that ends one part also begins the next.
        if (!auto || telegram.kind !== "index") probe.take();
        this.thermometers.hear(probe.name, telegram);
        if (rules.angles === "encoder" && telegram.kind === "readings") {
          telegram = { ...telegram, angle: await this.encoder!.angleAt(next.sentAtMs!, rules) };
          if (telegram.angle === undefined) continue;
        }
        // A file's worth of lines on standard input says nothing by when it comes.
        turn.add(telegram, probe.settings.stdin && !rules.rpm && timed ? (markedAtMs ?? 0) : next.atMs);
        grown();
      }
    });
    return turns;
  }

  /** Runs `read` on all probes at once. When one fails, the others are no longer wanted. */
  private async withEachProbe(read: (probe: Probe, wanted: () => boolean) => Promise<void>): Promise<void> {
    const failures: unknown[] = [];
    const record = (on: boolean): void => {
      for (const device of this.setup.auto ? [] : [this.encoder, ...this.probes]) device?.record(on);
    };
    record(true);
    this.thermometers.beginCycle();
    await Promise.all(
      this.probes.map((probe) =>
        read(probe, () => failures.length === 0).catch((error) => {
          failures.push(error);
          for (const other of this.probes) other.interrupt();
        }),
      ),
    );
    record(false);
    if (failures.length > 0) throw failures[0];
  }
}
