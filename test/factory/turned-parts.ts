// Parts that turn under probes, as a station's telegrams. A faulty cycle is of a part that would pass, so only
// the fault itself can withhold the pass.
import { DEGREE } from "../support/parts.js";
import { Workshop } from "./workshop.js";

const RADIUS_MM = 15;
const RING = { type: "circle", source: { probe: "head", radius: RADIUS_MM, absolute: true } };
const at = (channel, z, type = "circle") => ({ type, source: { ...RING.source, channel, z } });
const LAYOUTS = [
  { spec: "roundness | T", features: { f: RING } },
  { spec: "roundness | T G50-", features: { f: RING } },
  { spec: "circular-runout | T | A-B", features: { f: at(1, 50), A: at(2, 0), B: at(3, 100) } },
  { spec: "circular-runout | T | A-B", features: { f: at(1, 60, "plane"), A: at(2, 0), B: at(3, 100) } },
];

const isWithin = (degrees, from, width) => (((degrees - from) % 360) + 360) % 360 < width;

/** Each gives what the probe reads at a spindle angle, or nothing if that frame is lost. `from` is where it begins. */
const FAULTS = {
  stuck: ({ shape, from }) => ({ exact: () => shape(from) }),
  "sticks for half a turn": ({ shape, from }) => ({
    exact: (degrees) => (isWithin(degrees, from, 180) ? shape(from) : undefined),
  }),
  "at its stop": ({ shop, shape, offCentre, stepMm }) => {
    // Only a part that lies well off centre reaches the stop.
    offCentre(shop.between(3, 20));
    const heights = Array.from({ length: 360 }, (_, degrees) => shape(degrees)).sort((a, b) => a - b);
    return { stopMm: Math.min(heights[shop.count(180, 320)], heights.at(-1) - 8 * stepMm) };
  },
  "empty gauge": () => ({ all: true, reads: () => 1.5 }),
  "part stands still": ({ shape, from }) => ({ all: true, turned: () => from, shape }),
  "part slips": ({ shop, offCentre }) => {
    offCentre(shop.between(0.5, 20));
    const stopsAt = shop.between(20, 200);
    return { all: true, turned: (degrees) => Math.min(degrees, stopsAt) };
  },
  "frames lost": ({ shop, from, count, hasAngles, offCentre }) => {
    const width = Math.max(12, (6 * 360) / count) * shop.between(1, 3);
    if (hasAngles) return { lost: (degrees) => isWithin(degrees, from, width) };
    // Without angles, only the step that the loss leaves can show it.
    const steepest = offCentre(shop.between(3, 20)) + 90;
    return { lost: (degrees) => isWithin(degrees, steepest - width, 2 * width) };
  },
  "two index marks": ({ shop, hasAngles, offCentre }) => {
    offCentre(shop.between(1.5, 20));
    return hasAngles ? { lost: (degrees) => degrees >= 180 } : { all: true, turned: (degrees) => degrees / 2 };
  },
  inches: () => ({ inches: true }),
};

/** One set-up of a station: its plan, and any number of cycles. */
export class TurningGauge {
  constructor(seed) {
    const shop = (this.shop = new Workshop(seed, false));
    this.layout = LAYOUTS[seed % LAYOUTS.length];
    this.hasAngles = shop.random() < 0.6;
    this.count = shop.pick([90, 180, 360, 720]);
    this.toleranceMm = shop.pick([0.005, 0.008, 0.012, 0.03]);
    this.decimals = shop.pick(this.toleranceMm < 0.012 ? [4, 5] : [3, 3, 4]);
    this.channels = Object.keys(this.layout.features).map((_, rank) => rank + 1);
    this.name = `set-up ${seed}: ${this.layout.spec} on a ${this.layout.features.f.type}, T ${this.toleranceMm}, ${this.count} readings with ${this.hasAngles ? "angles" : "marks"} to ${this.decimals} decimals`;
  }

  get plan() {
    const fields = ["serial", ...(this.hasAngles ? ["angle"] : []), ...this.channels];
    const pattern = fields.map((field) => `{${field}}`).join(";");
    const head = { stdin: true, format: "pattern", pattern, timeout: 600, ...(!this.hasAngles && { index: "Z" }) };
    const checks = [{ name: "check", feature: "f", spec: this.layout.spec.replace("T", this.toleranceMm) }];
    return { part: "Shaft", station: { probes: { head } }, features: this.layout.features, checks };
  }

  /** Form of up to 0.3 of the tolerance, on a part that lies off centre by two steps more than its noise, or by many tolerances. */
  surfaces(noiseMm) {
    const { shop, toleranceMm, decimals } = this;
    const phase = shop.between(0, 360);
    const leastMm = 2 * 10 ** -decimals + noiseMm;
    let offsetMm = shop.logBetween(leastMm, 10 * toleranceMm);
    const shapes = Object.values(this.layout.features).map(({ type }) => {
      const waves = [shop.count(2, 5), shop.count(2, 9), shop.count(10, 40)].map((upr, rank) => ({
        upr,
        amplitudeMm: toleranceMm * shop.logBetween(0.005, 0.09 / (rank + 1)),
        phase: shop.between(0, 7),
      }));
      const wobbleMm = shop.between(leastMm, 0.17 * toleranceMm);
      const zeroMm = shop.between(-0.05, 0.05);
      return (degrees) =>
        waves.reduce(
          (mm, wave) => mm + wave.amplitudeMm * Math.cos(wave.upr * degrees * DEGREE + wave.phase),
          zeroMm + (type === "plane" ? wobbleMm : offsetMm) * Math.cos((degrees - phase) * DEGREE),
        );
    });
    return { shapes, offCentre: (tolerances) => ((offsetMm = tolerances * toleranceMm), phase) };
  }

  cycle(serial, isFaulty) {
    const { shop, count, decimals, hasAngles, channels } = this;
    const noiseMm = this.toleranceMm * shop.pick([0, 0.002, 0.01, 0.02]);
    const { shapes, offCentre } = this.surfaces(noiseMm);
    const kind = isFaulty ? shop.pick(Object.keys(FAULTS)) : "good";
    const faulty = shop.pick(channels.filter((_, rank) => Object.values(this.layout.features)[rank].type !== "plane"));
    const from = shop.between(0, 360);
    const fault =
      FAULTS[kind]?.({ shop, shape: shapes[faulty - 1], from, count, hasAngles, offCentre, stepMm: 10 ** -decimals }) ??
      {};
    const cell = (channel, degrees) => {
      const { exact, reads, turned, stopMm = Infinity, inches } = fault.all || channel === faulty ? fault : {};
      const trueMm = reads?.() ?? shapes[channel - 1](turned?.(degrees) ?? degrees);
      const mm = exact?.(degrees) ?? Math.min(trueMm + noiseMm * (shop.random() + shop.random() - 1), stopMm);
      return inches ? (mm / 25.4).toFixed(decimals + 2) : mm.toFixed(decimals);
    };
    const lines = Array.from({ length: count }, (_, rank) => (360 * rank) / count)
      .filter((degrees) => !fault.lost?.(degrees))
      .map((degrees) => [
        serial,
        ...(hasAngles ? [degrees] : []),
        ...channels.map((channel) => cell(channel, degrees)),
      ]);
    return { kind, text: `${hasAngles ? "" : "Z\n"}${lines.map((cells) => `${cells.join(";")}\n`).join("")}` };
  }
}
