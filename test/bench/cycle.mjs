// The jobs that a gauge meets, on the data that instruments give, each with the most that it may cost.
import { loadPlan } from "../../dist/host/index.js";
import { projectPath } from "../../hardware/tools.mjs";

const SAMPLES = 3600;
const G50 = "roundness | 0.05 G50-";
const LOBES = { 2: 4e-4, 3: 7e-4, 17: 1e-4 };
const NOISE_MM = 1e-4;

export const shaftPlan = await loadPlan(projectPath("examples/shaft.yaml"));

/** Evenly spread from 0 to 1, and the same in every run. */
export function randomFrom(seed) {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}

const toDecimals = (decimals) => (value) => Math.round(value * 10 ** decimals) / 10 ** decimals;
const radiansOf = (degrees) => (degrees * Math.PI) / 180;

/** A ground journal: three lobes and white noise, read to a nanometre. `lateness` is how late a clock's sample may come, in steps. */
export function journal(seed, { count = SAMPLES, radiusMm = 12.5, offMm = 0.01, ...probing } = {}) {
  const { arcDeg = 360, lateness = 0, angleDecimals = 6, formShare = 1, stepMm = 1e-6, z } = probing;
  const random = randomFrom(1_000_003 * seed);
  const noise = () => NOISE_MM * Math.sqrt(-2 * Math.log(random())) * Math.sin(2 * Math.PI * random());
  const lobes = Object.entries(LOBES).map(([upr, mm]) => ({ upr, mm: mm * (0.5 + random()), phase: 6 * random() }));
  const bearing = 6 * random();
  const degrees = Float64Array.from({ length: count }, (_, i) => (arcDeg * (i + lateness * random())) / count);
  const radius = degrees.map(radiansOf).map((angle) => {
    const [alongMm, acrossMm] = [offMm * Math.cos(angle - bearing), offMm * Math.sin(angle - bearing)];
    const formMm = lobes.reduce((sum, { upr, mm, phase }) => sum + mm * Math.sin(upr * angle + phase), noise());
    const readMm = alongMm + Math.sqrt(radiusMm ** 2 - acrossMm ** 2) + formShare * formMm;
    return toDecimals(6)(stepMm * Math.round(readMm / stepMm));
  });
  return { angle: degrees.map(toDecimals(angleDecimals)), radius, ...(z !== undefined && { z: radius.map(() => z) }) };
}

export function scanOf({ angle, radius }) {
  const along = (originMm, wave) => radius.map((mm, i) => toDecimals(5)(originMm + mm * wave(radiansOf(angle[i]))));
  return { x: along(100, Math.cos), y: along(50, Math.sin) };
}

export function stackOf(seed, rings = 5) {
  const each = Array.from({ length: rings }, (_, i) => journal(seed + i, { count: SAMPLES / rings, z: 10 * i }));
  const joined = (name) => Float64Array.from(each.flatMap((ring) => [...ring[name]]));
  return { angle: joined("angle"), radius: joined("radius"), z: joined("z") };
}

/** The three probes of examples/shaft.yaml. */
export function shaftData(seed, probing) {
  const probe = (offset, z, radiusMm) => journal(seed + offset, { ...probing, offMm: 0.003, z, radiusMm });
  return new Map(Object.entries({ A: probe(0, 0, 12.5), B: probe(100, 120, 12.5), seat: probe(200, 70, 16) }));
}

export const CLOCKED = { lateness: 0.6, angleDecimals: 3 };

function single(name, limits, { spec = G50, data = journal, probing, options }) {
  const samples = probing?.count ?? SAMPLES;
  return { name, samples, ...limits, run: (gauge, seed) => gauge.evaluate(spec, data(seed, probing), options) };
}

function shaft(name, limits, probing) {
  const run = (gauge, seed) => gauge.inspect(shaftPlan, { data: shaftData(seed, probing) });
  return { name, samples: 3 * SAMPLES, ...limits, run };
}

/** Millions of instructions, waits for the controller, and bytes sent for each sample. */
const most = (millions, waits = 6, bytes = 3) => ({ must: 1e6 * millions, waits, bytes });

export const CYCLE_JOBS = [
  shaft("the whole shaft", most(10, 16, 3.5)),
  shaft("the shaft, angles from a clock", most(20, 16, 6.5), CLOCKED),
  single("the reference job", most(1.5), {}),
  single("a 4,096-line encoder", most(2.5, 6, 3.5), { probing: { count: 4096, angleDecimals: 2 } }),
  single("angles from a clock", most(4.5, 6, 6), { probing: CLOCKED }),
  single("1 mm off centre", most(4, 6, 4), { probing: { offMm: 1 } }),
  single("an x,y scan", most(6, 8, 8), { data: (seed) => scanOf(journal(seed)) }),
  single("an arc of 270°", most(3.5), { probing: { arcDeg: 270 } }),
  single("a keyway", most(3.5), { options: { exclude: [[10, 40]] } }),
  single("least squares", most(2), { spec: `${G50} G` }),
  single("circumscribed", most(2.5), { spec: `${G50} N` }),
  single("inscribed", most(2.5), { spec: `${G50} X` }),
  single("spline", most(4), { spec: "roundness | 0.05 S50-" }),
  single("robust Gaussian", most(15), { spec: "roundness | 0.05 RG50-" }),
  single("dirt removal", most(15, 8), { options: { removeDirt: 0.02 } }),
  single("a ball tip", most(6), { options: { tipRadius: 0.5 } }),
  single("with the plot", most(3.5, 12), { options: { plot: true } }),
  single("with the analysis", most(8, 14), { options: { analysis: true } }),
  single("720 generatrices", most(20, 14, 4), { spec: "straightness | 0.05", data: (seed) => stackOf(seed) }),
  // Three times what the reference job usually takes.
  single("a perfect circle", most(3), { probing: { formShare: 0, offMm: 0 } }),
  single("a perfect circle, off centre", most(3), { probing: { formShare: 0 } }),
  single("readings to 1 µm, unfiltered", most(3), { spec: "roundness | 0.05", probing: { stepMm: 1e-3, offMm: 0 } }),
  single("readings to 1 µm, robust Gaussian", most(15), { spec: "roundness | 0.05 RG50-", probing: { stepMm: 1e-3 } }),
];
