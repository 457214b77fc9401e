// Parts that turn under probes.
import { GaugeError } from "../../../common/errors.js";
import type { LivePart } from "../../../common/types/gauge.js";
import type { ProbeSettings } from "../../../reading/plan/station-schema.js";
import type { Store } from "../../store/database.js";
import type { Traces } from "../../store/traces.js";
import { type LiveFeature, placeReading, type Section, sectionsOf, toProbeData } from "../layout.js";
import type { Arrival, PartSource } from "../source.js";
import { AngledTurn } from "./angled-turn.js";
import { type MasteredChannel, Mastering } from "./mastering.js";
import { Probe } from "./probe.js";
import { TimedTurn } from "./timed-turn.js";
import { type Turn, turnRules } from "./turn.js";

const READINGS_PER_PUSH = 32;
const MASTER_READING_MS = 1000;

type WiredSection = Section & { probe: string; channel: number };

export interface ProbeSetup {
  station: string;
  features: LiveFeature[];
  probes: Record<string, ProbeSettings>;
  /** No start signal: the stream itself says where parts begin. */
  auto: boolean;
}

export class ProbeSource implements PartSource {
  readonly simulated = false;
  readonly canWait = false;
  private readonly features: (LiveFeature & { sections: WiredSection[] })[];
  private readonly probes: Probe[];
  private readonly mastering?: Mastering;
  private readonly auto: boolean;
  private closed = false;

  constructor({ station, features, probes, auto }: ProbeSetup, store: Store) {
    this.auto = auto;
    this.features = features.map((live) => ({
      ...live,
      sections: sectionsOf(live).map(({ probe = "", channel = 1, ...section }) => {
        if (Object.hasOwn(probes, probe)) return { ...section, probe, channel };
        const remedy = `Give its source a \`probe\` from station.probes (${Object.keys(probes).join(", ") || "none yet"}).`;
        throw new GaugeError(
          "plan",
          `Feature ${live.name} names ${probe ? `an unknown probe, ${probe}` : "no probe"}.`,
          remedy,
        );
      }),
    }));
    const sections = this.features.flatMap((feature) => feature.sections);
    this.probes = [...new Set(sections.map(({ probe }) => probe))].map((name) => {
      const channels = sections.filter(({ probe }) => probe === name).map(({ channel }) => channel);
      if (new Set(channels).size < channels.length) {
        throw new GaugeError(
          "plan",
          `A channel of probe ${name} is used twice.`,
          "Give each source its own `channel`.",
        );
      }
      return new Probe(name, probes[name], channels, auto);
    });
    const mastered = sections.filter((section): section is MasteredChannel => section.master !== undefined);
    if (mastered.length > 0) this.mastering = new Mastering(mastered, store, station);
    const { index, rpm } = this.probes[0].settings;
    if (auto && (this.probes.length > 1 || this.mastering || (rpm && !index))) {
      const reason = "Without a start signal, parts must come through one probe connection, with angles or index marks";
      throw new GaugeError("plan", `${reason} and no mastering.`, "Use `start: request`.");
    }
  }

  async open(): Promise<void> {
    await Promise.all(this.probes.map((probe) => probe.open()));
  }

  async next(): Promise<Arrival | undefined> {
    const markedAtMs = this.auto ? await this.skipToPart() : undefined;
    if (this.closed || (this.auto && markedAtMs === undefined)) return undefined;
    const arrival: Arrival = { measure: (push) => this.measure(arrival, push, markedAtMs) };
    return arrival;
  }

  async master(step: number): Promise<void> {
    const { mastering } = this;
    if (!mastering) throw new GaugeError("usage", "No probe in this plan has a master.", "Give a source a `master`.");
    const readings = new Map<Section, number[]>(mastering.channels.map((channel) => [channel, []]));
    const endMs = performance.now() + MASTER_READING_MS;
    await this.withEachProbe(async (probe, wanted) => {
      while (performance.now() < endMs && wanted() && !probe.ended) {
        const telegram = (await probe.peek(endMs - performance.now()))?.telegram;
        if (telegram) probe.take();
        if (telegram?.kind === "fault") {
          throw new GaugeError("probe", `Probe ${probe.name} sent ${telegram.reason}.`, "Read the master again.");
        }
        for (const channel of mastering.channels.filter((other) => other.probe === probe.name)) {
          const readingMm = telegram?.kind === "readings" ? telegram.values.get(channel.channel) : undefined;
          if (readingMm !== undefined) readings.get(channel)?.push(channel.invert ? -readingMm : readingMm);
        }
      }
    });
    if ([...readings.values()].some((values) => values.length === 0)) {
      throw new GaugeError("probe", "A probe gave no reading of the master.", "Check that each is sending.");
    }
    mastering.accept(
      step,
      [...readings.values()].map((values) => values.reduce((sum, mm) => sum + mm) / values.length),
    );
  }

  status(): ReturnType<PartSource["status"]> {
    const { mastering } = this;
    const { device, obstacle } = mastering?.status() ?? {};
    const lost = this.probes.find((probe) => probe.trouble);
    return {
      devices: [...this.probes.map((probe) => probe.status()), ...(device ? [device] : [])],
      obstacle: lost
        ? new GaugeError("probe", `Probe ${lost.name} is not connected: ${lost.trouble}.`, "Check its cable and port.")
        : obstacle,
      mastering: mastering && { masters: mastering.masters, next: mastering.next },
    };
  }

  close(): void {
    this.closed = true;
    for (const probe of this.probes) probe.close();
  }

  /** Passes over the rest of the last part, and returns when the next was marked, once it has a reading. */
  private async skipToPart(): Promise<number | undefined> {
    const [probe] = this.probes;
    let markedAtMs: number | undefined;
    while (!this.closed) {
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

  /** Runs `work` on all probes at once. When one fails, the others are no longer wanted. */
  private async withEachProbe(work: (probe: Probe, wanted: () => boolean) => Promise<void>): Promise<void> {
    const failures: unknown[] = [];
    await Promise.all(
      this.probes.map(async (probe) => {
        if (!this.auto) probe.record(true);
        await work(probe, () => failures.length === 0).catch((error) => {
          failures.push(error);
          for (const other of this.probes) other.interrupt();
        });
        if (!this.auto) probe.record(false);
      }),
    );
    if (failures.length > 0) throw failures[0];
  }

  private async measure(arrival: Arrival, push: LivePart["push"], markedAtMs?: number): Promise<Traces> {
    const { obstacle } = this.status();
    if (obstacle && !this.auto) throw obstacle;
    const turns = new Map<string, Turn>();
    await this.withEachProbe(async (probe, wanted) => {
      const rules = turnRules(probe.settings);
      const timed = rules.index !== undefined || rules.rpm !== undefined;
      const turn = new (timed ? TimedTurn : AngledTurn)(probe.name, rules, probe.channels);
      turns.set(probe.name, turn);
      if (timed && markedAtMs !== undefined) turn.add({ kind: "index" }, markedAtMs);
      const forward = this.forwarder(probe.name, turn, push);
      while (!turn.complete && wanted()) {
        const next = await probe.peek(1000 * rules.timeout);
        const silence = `sent nothing for ${rules.timeout} s, before the turn was whole`;
        if (!next) return turn.refuse(silence, "Check the probe and the spindle, and measure again.");
        if (next.lost) turn.refuse("was cut off before the turn was whole", "Check its cable, and measure again.");
        // With no start signal, the mark that ends one part also begins the next.
        if (!this.auto || next.telegram.kind !== "index") probe.take();
        // A file's worth of lines on standard input says nothing by when it comes.
        turn.add(next.telegram, probe.settings.stdin && !rules.rpm && timed ? (markedAtMs ?? 0) : next.atMs);
        arrival.serial ??= turn.serial;
        forward();
      }
    });
    return new Map(
      this.features.map(({ name, feature, sections }) => {
        const traces = sections.map((section) => {
          const { angles, readingsMm } = turns.get(section.probe)!.traces.get(section.channel)!;
          return { angles, readingsMm: readingsMm.map((mm) => this.correct(section, mm)) };
        });
        return [name, toProbeData(feature, sections, traces)];
      }),
    );
  }

  /** Sends a turn's new readings on, for each feature that is one trace of this probe. */
  private forwarder(probe: string, turn: Turn, push: LivePart["push"]): () => void {
    const streams = this.features
      .filter(({ sections }) => sections.length === 1 && sections[0].probe === probe)
      .map((live) => ({ ...live, sent: 0 }));
    return () => {
      for (const stream of streams) {
        const [section] = stream.sections;
        const { readingsMm } = turn.traces.get(section.channel)!;
        const final = turn.complete ? readingsMm.length : readingsMm.length - 1;
        if (final - stream.sent < (turn.complete ? 1 : READINGS_PER_PUSH)) continue;
        const fresh = readingsMm.slice(stream.sent, (stream.sent = final));
        push(
          stream.name,
          fresh.map((mm) => placeReading(stream.feature, section, this.correct(section, mm))),
        );
      }
    };
  }

  private correct(section: Section, rawMm: number): number {
    const readingMm = section.invert ? -rawMm : rawMm;
    return this.mastering?.correct(section, readingMm) ?? readingMm;
  }
}
