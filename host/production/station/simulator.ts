// Believable turned parts. Each sits off centre and tilted in the gauge, which datums must take out. Each feature has
// its own offset, lobes, chatter and noise, and all grow as the tool wears. Now and then one feature has a defect.
// A part is a function of its number and the tool offsets alone.
import { setImmediate, setTimeout } from "node:timers/promises";
import { REFERENCE_CELSIUS, growthAt } from "../../common/temperature.js";
import type { LiveData } from "../../common/types/probe-data.js";
import type { Traces } from "../store/traces.js";
import { type LiveFeature, placeReading, type Section, sectionsOf, toProbeData, type Trace } from "./layout.js";
import type { SimulatedMachine } from "./offsets/simulated-machine.js";
import { describeReading } from "./probes/channel.js";
import type { Arrival, PartSource } from "./source.js";
import type { ProbeReading } from "./status.js";

const TOOL_LIFE_PARTS = 400;
const DEFECT_CHANCE = 0.03;
const CHUCKING_MM = 0.004;
const TILT = 2e-5;
const CHATTER_UPR = 37;
const STEPS_PER_MM = 1e5;
const SPINDLE_MOTION_MM = 0.001;
const MASTER_CELSIUS = 22;
const DEFAULT_SHAPE = {
  ...{ points: 720, lobes: 3, lobing: 6e-4, chatter: 1e-4, eccentricity: 8e-4, noise: 8e-5 },
  ...{ reading: 0, wear: 0.0012 },
};

/** A counter through an integer hash, so that neighbouring seeds give unrelated runs. */
class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed, 0x2c1b3c6d);
  }

  uniform(): number {
    let bits = (this.state = (this.state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  }

  normal(deviation: number): number {
    return deviation * Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}

interface Making {
  random: Random;
  /** From 0 for a fresh tool to 1. */
  wear: number;
  chucking: [number, number];
  tilt: [number, number];
  celsius: number;
  shiftsMm?: ReadonlyMap<string, number>;
  isStill?: boolean;
  onTrace?(live: LiveFeature, section: Section, trace: Trace): void;
}

/** What the gauge makes of a reading at 20 °C. */
function warmed({ feature }: LiveFeature, section: Section, celsius: number): (readingMm: number) => number {
  const { temperature = REFERENCE_CELSIUS, masterTemperature = REFERENCE_CELSIUS } = feature;
  const { expansion = 0, masterExpansion = expansion } = feature;
  const zeroMm = placeReading(feature, section, 0) || (feature.radius ?? 0);
  const part = growthAt(temperature === "live" ? celsius : temperature, expansion);
  const master = growthAt(masterTemperature === "live" ? MASTER_CELSIUS : masterTemperature, masterExpansion);
  return (readingMm) => readingMm * part + zeroMm * (part - master);
}

function simulateTrace(live: LiveFeature, section: Section, making: Making, faulty: boolean): Trace {
  const { name, feature, source, probeIndex } = live;
  const { random, wear, chucking, tilt, shiftsMm, isStill } = making;
  const atDeg = (section.at ?? 0) + (probeIndex === undefined ? 0 : feature.probes![probeIndex].at);
  const warm = warmed(live, section, making.celsius);
  const shape = { ...DEFAULT_SHAPE, ...source.simulate };
  const defect = faulty ? Math.floor(3 * random.uniform()) : undefined;
  const wave = (upr: number, amplitude: number): [number, number, number] => [
    upr,
    amplitude * (1 + random.normal(0.15)),
    2 * Math.PI * random.uniform(),
  ];
  const waves = [
    wave(1, defect === 0 ? 14 * shape.eccentricity : 0),
    wave(2, 0.4 * shape.lobing),
    wave(shape.lobes, shape.lobing * (defect === 1 ? 4 : 1 + 0.2 * wear)),
    wave(shape.lobes + 2, 0.25 * shape.lobing),
    wave(CHATTER_UPR, shape.chatter * (defect === 2 ? 7 : 1 + 0.5 * wear)),
  ];
  const [offsetX, offsetY] = tilt.map(
    (slope, axis) =>
      random.normal(shape.eccentricity) +
      (feature.type === "plane" ? -slope * (section.radius ?? 0) : chucking[axis] + slope * (section.z ?? 0)),
  );
  const outwards = feature.internal || (feature.outward?.[2] ?? 0) < 0 ? -1 : 1;
  const growth =
    outwards * shape.wear * (wear - 0.5) + random.normal(4e-4) + shape.reading + (shiftsMm?.get(name) ?? 0);
  const angles = Array.from({ length: isStill ? 1 : shape.points }, (_, index) => (360 * index) / shape.points);
  const readingsMm = angles.map((degrees) => {
    const theta = ((degrees + atDeg) * Math.PI) / 180;
    let reading = growth + offsetX * Math.cos(theta) + offsetY * Math.sin(theta) + random.normal(shape.noise);
    for (const [upr, amplitude, phase] of waves) reading += amplitude * Math.cos(upr * theta - phase);
    if (probeIndex !== undefined)
      for (const along of [Math.cos, Math.sin])
        reading += random.normal(SPINDLE_MOTION_MM) * along((atDeg * Math.PI) / 180);
    return Math.round(warm(reading) * STEPS_PER_MM) / STEPS_PER_MM;
  });
  return { angles, readingsMm };
}

export function simulatePart(
  features: LiveFeature[],
  number: number,
  push?: Parameters<Arrival["measure"]>[0],
  setting: Pick<Making, "shiftsMm" | "isStill" | "onTrace"> = {},
): Traces {
  const random = new Random(number);
  const making: Making = {
    random,
    wear: (number % TOOL_LIFE_PARTS) / TOOL_LIFE_PARTS,
    chucking: [random.normal(CHUCKING_MM), random.normal(CHUCKING_MM)],
    tilt: [random.normal(TILT), random.normal(TILT)],
    celsius: Number((27 + 3 * Math.sin(number / 40)).toFixed(2)),
    ...setting,
  };
  const faulty = random.uniform() < DEFECT_CHANCE ? Math.floor(features.length * random.uniform()) : undefined;
  return new Map(
    features.map((live, index) => {
      const sections = sectionsOf(live);
      // Three probes see one section and one spindle, so they draw the same random numbers.
      const first = index - (live.probeIndex ?? 0);
      const own = live.probeIndex === undefined ? making : { ...making, random: new Random(-1000 * number - first) };
      const traces = sections.map((section) => simulateTrace(live, section, own, first === faulty));
      sections.forEach((section, at) => making.onTrace?.(live, section, traces[at]));
      if (sections.length === 1) {
        push?.(
          live.name,
          traces[0].readingsMm.map((mm) => placeReading(live.feature, sections[0], mm)),
        );
      }
      const data: LiveData = toProbeData(live.feature, sections, traces);
      if (live.feature.temperature === "live") data.temperature = making.celsius;
      if (live.feature.masterTemperature === "live") data.masterTemperature = MASTER_CELSIUS;
      return [live.name, data];
    }),
  );
}

/** Where the probe stands once the part has stopped. */
const readingOf = ({ name, feature }: LiveFeature, section: Section, trace?: Trace): ProbeReading =>
  describeReading(name, { ...section, feature }, trace?.readingsMm.at(-1));

export class Simulator implements PartSource {
  readonly simulated = true;
  readonly canWait = true;
  private readonly closing = new AbortController();
  private dueMs = 0;
  private lastReadings: ProbeReading[];

  constructor(
    private readonly features: LiveFeature[],
    private number: number,
    private readonly cycleMs: number,
    private readonly machine: SimulatedMachine,
    private readonly isStill: boolean,
  ) {
    this.lastReadings = features.flatMap((live) => sectionsOf(live).map((section) => readingOf(live, section)));
  }

  async next(): Promise<Arrival | undefined> {
    const { signal } = this.closing;
    const waitMs = this.dueMs - performance.now();
    // Even at full speed the dashboard and the PLC get their turn between parts.
    await (waitMs > 0 ? setTimeout(waitMs, undefined, { signal }).catch(() => {}) : setImmediate());
    if (signal.aborted) return undefined;
    this.dueMs = performance.now() + this.cycleMs;
    const number = ++this.number;
    const shiftsMm = await this.machine.cut(number % TOOL_LIFE_PARTS === 0, signal);
    return {
      serial: `SIM-${String(number).padStart(6, "0")}`,
      measure: async (push) => {
        const readings: ProbeReading[] = (this.lastReadings = []);
        const onTrace: Making["onTrace"] = (...traced) => void readings.push(readingOf(...traced));
        return simulatePart(this.features, number, push, { shiftsMm, isStill: this.isStill, onTrace });
      },
    };
  }

  readings(): ProbeReading[] {
    return this.lastReadings;
  }

  status(): ReturnType<PartSource["status"]> {
    const wear = Math.round((100 * (this.number % TOOL_LIFE_PARTS)) / TOOL_LIFE_PARTS);
    return { devices: [{ name: "Simulator", ok: true, detail: `tool ${wear} % worn` }], newPartLoaded: true };
  }

  close(): void {
    this.closing.abort();
  }
}
