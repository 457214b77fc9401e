// Believable turned parts. Each sits off centre and tilted in the gauge, which datums must take out. Each feature has
// its own offset, lobes, chatter and noise, and all grow as the tool wears. Now and then one feature has a defect.
// A part is a function of its number alone.
import { setImmediate, setTimeout } from "node:timers/promises";
import type { Traces } from "../store/traces.js";
import { type LiveFeature, placeReading, type Section, sectionsOf, toProbeData, type Trace } from "./layout.js";
import type { Arrival, PartSource } from "./source.js";

const TOOL_LIFE_PARTS = 400;
const DEFECT_CHANCE = 0.03;
const CHUCKING_MM = 0.004;
const TILT = 2e-5;
const GROWTH_WITH_WEAR_MM = 0.0012;
const CHATTER_UPR = 37;
const STEPS_PER_MM = 1e5;
const DEFAULT_SHAPE = { points: 720, lobes: 3, lobing: 6e-4, chatter: 1e-4, eccentricity: 8e-4, noise: 8e-5 };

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
}

function simulateTrace({ feature, source }: LiveFeature, section: Section, making: Making, faulty: boolean): Trace {
  const { random, wear, chucking, tilt } = making;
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
  const growth = (feature.internal ? -1 : 1) * GROWTH_WITH_WEAR_MM * (wear - 0.5) + random.normal(4e-4);
  const angles = Array.from({ length: shape.points }, (_, index) => (360 * index) / shape.points);
  const readingsMm = angles.map((degrees) => {
    const theta = ((degrees + (section.at ?? 0)) * Math.PI) / 180;
    let reading = growth + offsetX * Math.cos(theta) + offsetY * Math.sin(theta) + random.normal(shape.noise);
    for (const [upr, amplitude, phase] of waves) reading += amplitude * Math.cos(upr * theta - phase);
    return Math.round(reading * STEPS_PER_MM) / STEPS_PER_MM;
  });
  return { angles, readingsMm };
}

export function simulatePart(
  features: LiveFeature[],
  number: number,
  push?: Parameters<Arrival["measure"]>[0],
): Traces {
  const random = new Random(number);
  const making: Making = {
    random,
    wear: (number % TOOL_LIFE_PARTS) / TOOL_LIFE_PARTS,
    chucking: [random.normal(CHUCKING_MM), random.normal(CHUCKING_MM)],
    tilt: [random.normal(TILT), random.normal(TILT)],
  };
  const faulty = random.uniform() < DEFECT_CHANCE ? Math.floor(features.length * random.uniform()) : undefined;
  return new Map(
    features.map((live, index) => {
      const sections = sectionsOf(live);
      const traces = sections.map((section) => simulateTrace(live, section, making, index === faulty));
      if (sections.length === 1) {
        push?.(
          live.name,
          traces[0].readingsMm.map((mm) => placeReading(live.feature, sections[0], mm)),
        );
      }
      return [live.name, toProbeData(live.feature, sections, traces)];
    }),
  );
}

export class Simulator implements PartSource {
  readonly simulated = true;
  readonly canWait = true;
  private readonly closing = new AbortController();
  private dueMs = 0;

  constructor(
    private readonly features: LiveFeature[],
    private number: number,
    private readonly cycleMs: number,
  ) {
    features.forEach(sectionsOf);
  }

  async next(): Promise<Arrival | undefined> {
    const { signal } = this.closing;
    const waitMs = this.dueMs - performance.now();
    // Even at full speed the dashboard and the PLC get their turn between parts.
    await (waitMs > 0 ? setTimeout(waitMs, undefined, { signal }).catch(() => {}) : setImmediate());
    if (signal.aborted) return undefined;
    this.dueMs = performance.now() + this.cycleMs;
    const number = ++this.number;
    return {
      serial: `SIM-${String(number).padStart(6, "0")}`,
      measure: async (push) => simulatePart(this.features, number, push),
    };
  }

  status(): ReturnType<PartSource["status"]> {
    const wear = Math.round((100 * (this.number % TOOL_LIFE_PARTS)) / TOOL_LIFE_PARTS);
    return { devices: [{ name: "Simulator", ok: true, detail: `tool ${wear} % worn` }], newPartLoaded: true };
  }

  close(): void {
    this.closing.abort();
  }
}
