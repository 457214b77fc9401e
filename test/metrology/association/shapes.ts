// Seeded test data, and the geometry that checks results without the product's help.
import fc from "fast-check";
import { expect } from "vitest";

export const RUNS = Number(process.env.FORMGAUGE_RUNS ?? 40);
export const settings = (share = 1) => ({
  seed: Number(process.env.FORMGAUGE_SEED ?? 1101),
  numRuns: Math.ceil(RUNS * share),
  endOnFailure: true,
});
export const seeds = fc.noBias(fc.integer({ min: 1, max: 2 ** 31 - 2 }));
export const TWO_NANOMETRES = 2e-6;

export const minus = (a, b) => a.map((value, i) => value - b[i]);
export const plus = (a, b, factor = 1) => a.map((value, i) => value + factor * b[i]);
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
export const unit = (a) => a.map((value) => value / Math.hypot(...a));
export const greatest = (values) => values.reduce((a, b) => Math.max(a, b));
export const least = (values) => values.reduce((a, b) => Math.min(a, b));
export const range = (values) => greatest(values) - least(values);

export function randomFrom(seed) {
  const next = () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let bits = Math.imul(seed ^ (seed >>> 15), seed | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
  const between = (low, high) => low + (high - low) * next();
  return {
    between,
    /** Evenly over the orders of magnitude. */
    scale: (low, high) => Math.exp(between(Math.log(low), Math.log(high))),
    pick: (items) => items[Math.floor(next() * items.length)],
    shuffle: (items) =>
      items
        .map((item) => [next(), item])
        .sort((a, b) => a[0] - b[0])
        .map(([, item]) => item),
  };
}

/** A form of a few waves and some noise, about `sizeMm` in range, over two coordinates of order one. */
function formOf(random, sizeMm) {
  const waves = [0, 1, 2].map(() => [
    random.pick([2, 2, 3, 4, 5, 7]),
    random.between(0, 3),
    random.between(0, 7),
    random.scale(0.01, 1),
  ]);
  const noise = random.pick([0, 0.02, 0.3, 1]);
  return (u, v) =>
    (sizeMm / 4) *
    (noise * random.between(-1, 1) +
      waves.reduce((sum, [m, n, phase, height]) => sum + height * Math.cos(m * u + n * v + phase), 0));
}

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

export function circlePoints(random, { count, radius, formMm, sweep = 2 * Math.PI, eccentricity = 0 }) {
  const form = formOf(random, formMm);
  const jitter = random.pick([0, 0.4]);
  const bearing = random.between(0, 7);
  return times(count, (i) => {
    const angle = (sweep * (i + jitter * random.between(-1, 1))) / count;
    const r = radius + form(angle, 0) + eccentricity * Math.cos(angle - bearing);
    return [r * Math.cos(angle), r * Math.sin(angle), 0];
  });
}

export function planePoints(random, { count, length, width, formMm }) {
  const form = formOf(random, formMm);
  const columns = random.pick([0, Math.ceil(Math.sqrt(count))]);
  return times(count, (i) => {
    const [u, v] = columns
      ? [(i % columns) / columns, Math.floor(i / columns) / columns]
      : [random.between(0, 1), random.between(0, 1)];
    return [length * u, width * v, form(u, v)];
  });
}

export function cylinderPoints(
  random,
  { rings, perRing, radius, length, formMm, sweep = 2 * Math.PI, eccentricity = 0 },
) {
  const form = formOf(random, formMm);
  const [bearing, lean] = [random.between(0, 7), random.between(-1, 1)];
  return times(rings * perRing, (i) => {
    const [angle, height] = [(sweep * (i % perRing)) / perRing, Math.floor(i / perRing) / (rings - 1)];
    const r =
      radius + form(angle, height) + eccentricity * (Math.cos(angle - bearing) + lean * height * Math.cos(angle));
    return [r * Math.cos(angle), r * Math.sin(angle), length * height];
  });
}

/** A rigid motion: any in space, or one within the xy plane. */
export function moved(random, points, planar, reachMm = 1000) {
  const direction = () => unit(times(3, () => random.between(-1, 1)));
  const z = planar ? [0, 0, 1] : direction();
  const x = unit(cross(z, direction()));
  const y = cross(z, x);
  const shift = times(3, (axis) => (planar && axis === 2 ? 0 : random.between(-reachMm, reachMm)));
  return points.map(([u, v, w]) => plus(plus(plus(shift, x, u), y, v), z, w));
}

export function columnsOf(points, planar = false) {
  const [x, y, z] = [0, 1, 2].map((axis) => points.map((point) => point[axis]));
  return planar ? { x, y } : { x, y, z };
}

export function traceOf(points) {
  return {
    angle: points.map(([x, y]) => (Math.atan2(y, x) * 180) / Math.PI),
    radius: points.map(([x, y]) => Math.hypot(x, y)),
    z: points.map((point) => point[2]),
  };
}

/** Each point's distance from a result's plane or line, or from its axis. */
export function distancesFrom({ type, point, direction }, points) {
  const normal = type === "line" ? cross([0, 0, 1], direction) : direction;
  const flat = type === "plane" || type === "line";
  return points.map((p) => (flat ? dot(minus(p, point), normal) : Math.hypot(...cross(minus(p, point), direction))));
}

export const forAnySeed = (check, share = 1) =>
  fc.assert(
    fc.asyncProperty(seeds, (seed) => check(randomFrom(seed))),
    settings(share),
  );
export const near = (actual, expected, withinMm = TWO_NANOMETRES) =>
  expect(Math.abs(actual - expected)).toBeLessThanOrEqual(withinMm);
