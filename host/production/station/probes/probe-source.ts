// Parts that turn, or stand, under probes.
import { setTimeout } from "node:timers/promises";
import { GaugeError } from "../../../common/errors.js";
import { meanOf } from "../../../common/geometry/series.js";
import type { LivePart } from "../../../common/types/gauge.js";
import type { LiveData } from "../../../common/types/probe-data.js";
import type { StationSettings } from "../../../reading/plan/station-schema.js";
import type { Store } from "../../store/database.js";
import type { PartMastering } from "../../store/records.js";
import type { Traces } from "../../store/traces.js";
import { type LiveFeature, type Trace, placeReading, sectionsOf, toProbeData } from "../layout.js";
import type { PlcSignals } from "../signal.js";
import type { Arrival, PartSource } from "../source.js";
import type { ProbeReading } from "../status.js";
import { type Channel, describeReading, rangeFault, refuseChannel, turnFault, upright } from "./channel.js";
import { type MasteredChannel, type MasteredFor, Mastering } from "./mastering.js";
import { Probe } from "./probe.js";
import { MASTER_READING, ProbeReader } from "./probe-reader.js";
import { StillPart, type StillRules } from "./still-part.js";
import { Thermometers } from "./thermometers.js";
import { type Turn, turnRules } from "./turn.js";
import { UnitWatch } from "./unit-watch.js";
import { Wiring } from "./wiring.js";

const READINGS_PER_PUSH = 32;
/** Long enough for a second try at a connection. */
const WARM_UP_MS = 2500;
const WARM_UP_POLL_MS = 5;

export interface ProbeSetup extends MasteredFor {
  features: LiveFeature[];
  settings: StationSettings;
  plc: PlcSignals;
  /** No start signal: the stream itself says where parts begin. */
  auto: boolean;
  still?: StillRules;
}

function channelsOf(live: LiveFeature, { station, settings: { probes = {} } }: ProbeSetup, store: Store): Channel[] {
  return sectionsOf(live).map(({ probe = "", channel = 1, ...section }) => {
    if (!Object.hasOwn(probes, probe)) {
      const remedy = `Give its source a \`probe\` from station.probes (${Object.keys(probes).join(", ") || "none yet"}).`;
      throw new GaugeError(
        "plan",
        `Feature ${live.name} names ${probe ? `an unknown probe, ${probe}` : "no probe"}.`,
        remedy,
      );
    }
    const unitWatch = new UnitWatch(store, [station, probe, channel], probes[probe]);
    return {
      ...section,
      probe,
      channel,
      feature: live.feature,
      unitWatch,
      masterThermometer: live.thermometers?.masterTemperature,
    };
  });
}

export class ProbeSource implements PartSource {
  readonly simulated = false;
  readonly canWait = false;
  private readonly features: (LiveFeature & { sections: Channel[] })[];
  private readonly probes: Probe[];
  private readonly wiring: Wiring;
  private readonly reader: ProbeReader;
  private readonly mastering?: Mastering;
  private readonly thermometers: Thermometers;
  private readonly stillPart?: StillPart;
  private readonly closing = new AbortController();
  /** The part-present signal has fallen since the last cycle began. */
  private partLeft = true;
  private warmByMs = 0;

  constructor(
    private readonly setup: ProbeSetup,
    store: Store,
  ) {
    const { settings, auto } = setup;
    this.features = setup.features.map((live) => ({ ...live, sections: channelsOf(live, setup, store) }));
    const channels = this.features.flatMap((feature) => feature.sections);
    const names = [...new Set(channels.map(({ probe }) => probe))];
    const wanted = setup.features.flatMap(({ thermometers = {} }) => Object.values(thermometers));
    this.thermometers = new Thermometers(wanted, settings.probes!, names);
    this.stillPart = setup.still && new StillPart(setup.still);
    this.probes = names.map((name) => {
      const numbers = channels.filter(({ probe }) => probe === name).map(({ channel }) => channel);
      if (new Set(numbers).size < numbers.length)
        throw new GaugeError(
          "plan",
          `A channel of probe ${name} is used twice.`,
          "Give each source its own `channel`.",
        );
      const celsiusChannels = this.thermometers.channelsOf(name);
      const probe = new Probe(name, settings.probes![name], [...numbers, ...celsiusChannels], auto);
      return Object.assign(probe, { celsiusChannels });
    });
    this.wiring = new Wiring([...this.probes, ...this.thermometers.connections], settings, setup.plc);
    this.reader = new ProbeReader(this.probes, this.thermometers, this.wiring.encoder, setup);
    this.wiring.partPresent?.on("fall", () => (this.partLeft = true));
    const mastered = channels.filter((channel): channel is Channel & MasteredChannel => channel.master !== undefined);
    if (mastered.length > 0) this.mastering = new Mastering(mastered, store, setup);
    const { angles } = turnRules(this.probes[0].settings, settings);
    if (auto && (this.probes.length > 1 || this.mastering || angles === "speed" || angles === "encoder")) {
      const reason = "Without a start signal, parts must come through one probe connection, with angles or index marks";
      throw new GaugeError("plan", `${reason} and no mastering.`, "Use `start: request`.");
    }
  }

  async open(): Promise<void> {
    await this.wiring.open();
    this.warmByMs = performance.now() + WARM_UP_MS;
  }

  async warmUp(): Promise<void> {
    while (!this.wiring.isHeard && !this.closing.signal.aborted && performance.now() < this.warmByMs)
      await setTimeout(WARM_UP_POLL_MS);
  }

  readings(): ProbeReading[] {
    return this.features.flatMap(({ name, sections }) =>
      sections.map((channel) => {
        const rawMm = this.probes.find((probe) => probe.name === channel.probe)!.latestMm(channel.channel);
        const readingMm = rawMm === undefined ? undefined : upright(channel, rawMm);
        return describeReading(name, channel, readingMm, this.mastering?.correctionOf(channel));
      }),
    );
  }

  mastered(): PartMastering | undefined {
    return this.mastering?.record();
  }

  async next(): Promise<Arrival | undefined> {
    const { auto } = this.setup;
    const markedAtMs = auto ? await this.reader.skipToPart(this.closing.signal) : undefined;
    if (this.closing.signal.aborted || (auto && markedAtMs === undefined)) return undefined;
    const arrival: Arrival = { measure: (push) => this.whilePresent(() => this.measure(arrival, push, markedAtMs)) };
    return arrival;
  }

  async master(step: number, log: (text: string) => void): Promise<void> {
    const { mastering } = this;
    if (!mastering) throw new GaugeError("usage", "No probe in this plan has a master.", "Give a source a `master`.");
    const channels = this.features.flatMap(({ sections }) => sections).filter(({ master }) => master);
    const readings = await this.whilePresent(() => this.reader.readStanding(channels, MASTER_READING));
    const meansMm = channels.map((channel, at) => {
      const { readingsMm, decimals } = readings[at];
      if (readingsMm.length === 0)
        refuseChannel(channel, ["gave no reading of the master", "Check that it is sending."]);
      const fault = channel.unitWatch.faultOf(decimals) ?? rangeFault(channel, readingsMm);
      return fault ? refuseChannel(channel, fault) : meanOf(readingsMm);
    });
    const celsius = channels.map(
      ({ masterThermometer, feature }) =>
        masterThermometer && this.thermometers.celsiusOf(masterThermometer, feature.temperatureRange),
    );
    await mastering.accept(step, meansMm, this.closing.signal, celsius, log);
  }

  status(): ReturnType<PartSource["status"]> {
    const { device, obstacle, mastering } = this.mastering?.status() ?? {};
    const lost = this.wiring.obstacle;
    return {
      devices: [...this.wiring.devices(), ...(device ? [device] : [])],
      obstacle: lost ?? obstacle,
      probeFault: lost !== undefined,
      mastering,
      newPartLoaded: this.partLeft && this.wiring.partPresent?.level === true,
    };
  }

  close(): Promise<void> {
    this.closing.abort();
    return this.wiring.close();
  }

  private async whilePresent<Result>(read: () => Promise<Result>): Promise<Result> {
    const { partPresent } = this.wiring;
    const absence = (problem: string): GaugeError =>
      new GaugeError("probe", `The part-present signal ${problem}.`, "Put the part in the gauge, or check the sensor.");
    if (partPresent && partPresent.level !== true) throw partPresent.obstacle ?? absence("is off");
    this.partLeft = false;
    const result = await read();
    if (this.partLeft) throw absence("fell during the cycle");
    return result;
  }

  private async measure(arrival: Arrival, push: LivePart["push"], markedAtMs?: number): Promise<Traces> {
    const { auto } = this.setup;
    const { obstacle } = this.status();
    if (obstacle && !auto) throw obstacle;
    if (this.stillPart) return this.measureStill(this.stillPart);
    const turns = await this.reader.readTurns(markedAtMs, (probe, turn) => {
      const forward = this.forwarder(probe, turn, push);
      return () => {
        arrival.serial ??= turn.serial;
        forward();
      };
    });
    return this.tracesOf((channel) => this.checkedTrace(channel, turns.get(channel.probe)!));
  }

  private async measureStill(part: StillPart): Promise<Traces> {
    const channels = this.features.flatMap(({ sections }) => sections);
    const all = await this.reader.readStanding(channels, part.rules);
    return this.tracesOf((channel) => {
      const { readingsMm, decimals } = all[channels.indexOf(channel)];
      if (readingsMm.length < part.rules.readings)
        refuseChannel(channel, [
          `gave ${readingsMm.length} of ${part.rules.readings} readings`,
          "Check that it is sending.",
        ]);
      const fault = channel.unitWatch.faultOf(decimals);
      if (fault) refuseChannel(channel, fault);
      const readingMm = part.readingOf(channel, readingsMm, (mm) => this.correct(channel, mm));
      channel.unitWatch.learn(decimals);
      return { angles: [0], readingsMm: [readingMm] };
    });
  }

  private tracesOf(traceOf: (channel: Channel) => Trace): Traces {
    return new Map(
      this.features.map(({ name, feature, sections, thermometers: { temperature, masterTemperature } = {} }) => {
        const data: LiveData = toProbeData(feature, sections, sections.map(traceOf));
        if (temperature) data.temperature = this.thermometers.celsiusOf(temperature, feature.temperatureRange);
        if (masterTemperature)
          data.masterTemperature =
            this.mastering?.correctionOf(sections.find(({ master }) => master)!)?.celsius ?? undefined;
        return [name, data];
      }),
    );
  }

  private checkedTrace(channel: Channel, turn: Turn): Trace {
    const { settings } = this.setup;
    const probe = settings.probes![channel.probe];
    const { angles, readingsMm: rawMm } = turn.traces.get(channel.channel)!;
    const readingsMm = rawMm.map((mm) => upright(channel, mm));
    const decimals = turn.decimals.get(channel.channel);
    const correct = (mm: number): number => this.correct(channel, mm);
    const fault =
      channel.unitWatch.faultOf(decimals) ??
      turnFault(channel, { angles, readingsMm }, probe, turnRules(probe, settings), correct);
    if (fault) refuseChannel(channel, fault);
    channel.unitWatch.learn(decimals);
    return { angles, readingsMm: readingsMm.map(correct) };
  }

  /** Sends a turn's new readings on, for each feature that is one trace of this probe. */
  private forwarder(probe: string, turn: Turn, push: LivePart["push"]): () => void {
    const streams = this.features
      .filter(({ sections }) => sections.length === 1 && sections[0].probe === probe)
      .map((live) => ({ ...live, sent: 0 }));
    return () => {
      for (const stream of streams) {
        const [channel] = stream.sections;
        const { readingsMm } = turn.traces.get(channel.channel)!;
        const final = turn.complete ? readingsMm.length : readingsMm.length - 1;
        if (final - stream.sent < (turn.complete ? 1 : READINGS_PER_PUSH)) continue;
        const fresh = readingsMm.slice(stream.sent, (stream.sent = final));
        push(
          stream.name,
          fresh.map((mm) => placeReading(stream.feature, channel, this.correct(channel, upright(channel, mm)))),
        );
      }
    };
  }

  private correct(channel: Channel, readingMm: number): number {
    return this.mastering?.correct(channel, readingMm) ?? readingMm;
  }
}
