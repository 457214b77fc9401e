// Jobs whose answers follow from their construction.
import { parseSpecification } from "../../../host/index.js";

export const LONG = process.env.FORMGAUGE_LONG === "1";

/** Prints a measured figure in the long run only. */
export const report = (text) => LONG && console.log(text);

export function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b9) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

export const series = (count, valueAt) => Array.from({ length: count }, (_, i) => valueAt(i));

export const wave = (count, upr, amplitudeMm) =>
  series(count, (i) => amplitudeMm * Math.cos((2 * Math.PI * upr * i) / count));

/** With a count that 4 divides, the minimum zone touches two peaks and two valleys. */
export function oval(count, amplitudeMm = 0.002) {
  const data = {
    angle: series(count, (i) => (360 * i) / count),
    radius: wave(count, 2, amplitudeMm).map((mm) => 10 + mm),
  };
  return { spec: "roundness | 0.005", data, expected: 2 * amplitudeMm };
}

/** The Gaussian passes half of a wave at its cut-off. The count is a multiple of 2 · upr. */
export function filtered(count, upr, amplitudeMm = 0.002) {
  const data = { deviation: wave(count, upr, amplitudeMm) };
  return { spec: `runout | 0.005 G${upr}- | A`, data, expected: amplitudeMm, withinMm: 0.002 * amplitudeMm };
}

/** The corners of a square lie alternately on the zone's two planes, and all other points between. It is then tipped. */
export function twisted(count, heightMm, random) {
  const places = series(count, (i) =>
    i < 4 ? [i & 1 ? 1 : -1, i & 2 ? 1 : -1] : [2 * random() - 1, 2 * random() - 1],
  );
  const data = {
    x: places.map(([u]) => 200 * u),
    y: places.map(([u, v]) => 160 * v - 0.3 * heightMm * u * v),
    z: places.map(([u, v]) => 120 * v + 0.4 * heightMm * u * v),
  };
  return { spec: "flatness | 0.005", data, expected: heightMm };
}

export const evaluate = (gauge, { spec, data }, options) => gauge.evaluate(spec, data, options);

export const isRight = ({ expected, withinMm = 2e-6 }, result) => Math.abs(result.value - expected) <= withinMm;

/** A plan that checks each named circle against one indicator. */
export function planOf(spec, ...names) {
  const specifications = [parseSpecification(spec)];
  return {
    part: "shaft",
    defaults: {},
    points: new Map(),
    features: new Map(names.map((name) => [name, { type: "circle", radius: 10 }])),
    checks: names.map((name) => ({ name, kind: "tolerance", features: [name], specifications })),
  };
}
