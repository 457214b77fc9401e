// Parts whose size is known. Each recipe gives a check, its features, and how far its worst size lies from the middle of
// its limits: half the defect, so that a defect of the whole tolerance reaches a limit.
import { parseFormula } from "../../host/reading/language/formula.js";
import { DEGREE, Z, grid, turn } from "../support/parts.js";

const limitsOf = ({ sizeMm, toleranceMm }) => [sizeMm - toleranceMm / 2, sizeMm + toleranceMm / 2];
const round = (shop, more) =>
  shop.round({ diameter: shop.sizeMm, length: shop.sizeMm * shop.logBetween(0.5, 3), size: limitsOf(shop), ...more });

/** From the middle of the limits to the worst size, doubled. */
const bySize = (f, rule?) => ({
  ...{ spec: { kind: "size", rule }, features: { f } },
  readValue: ({ value, least = value, greatest = value, lowerLimit, tolerance }) =>
    Math.max(2 * greatest - lowerLimit - tolerance, lowerLimit + tolerance - 2 * least),
});

function trace(shop, angle, readingAt, more = {}) {
  const deviation = angle.map((degrees, i) => readingAt(degrees * DEGREE, i) + shop.noiseMm());
  return { type: "circle", data: { angle, deviation }, ...more };
}

export const SIZE_RECIPES = {
  "two-point sizes of an oval or a taper"(shop) {
    const errorMm = (shop.pick([1, -1]) * shop.cappedMm(0.02)) / 4;
    const places = shop.roundPlaces(["touch", "sections", "arcs"]);
    const oval = (_, degrees) => errorMm * Math.cos(2 * (degrees - places[0][0]) * DEGREE);
    const radius = shop.sampling !== "arcs" && shop.random() < 0.5 ? oval : (share) => errorMm * (2 * share - 1);
    return bySize(round(shop, { places, radius, internal: shop.random() < 0.5 }));
  },
  "a size by any modifier, however it is probed"(shop) {
    const errorMm = (shop.pick([1, -1]) * shop.cappedMm(0.02)) / 4;
    const rule = shop.pick(["LP", "GG", "GC", "CC", "CA", "CV", "SX", "SN", "SA", "SM", "SD"]);
    const places = shop.roundPlaces(rule[0] === "C" ? ["touch", "sections"] : undefined);
    return bySize(round(shop, { places, radius: () => errorMm }), rule);
  },
  "the envelope of three lobes"(shop) {
    const amplitudeMm = shop.cappedMm(0.01) / 4;
    const radius = (_, degrees) => amplitudeMm * Math.cos(3 * degrees * DEGREE);
    const places = grid([0, 1], turn(60), (share, degrees) => [degrees, share]);
    return bySize(round(shop, { places, radius, internal: shop.random() < 0.5 }), "E");
  },
  "two-point sizes of a wedge"(shop) {
    const [errorMm, { sizeMm }] = [shop.cappedMm(0.02) / 2, shop];
    const faces = [(u) => sizeMm / 8 + errorMm * u, () => -sizeMm / 8].map((height) =>
      shop.face([0, 0, 0], Z, { height }),
    );
    const size = limitsOf({ ...shop, sizeMm: sizeMm / 4 });
    return bySize({ type: "slab", size, nominal: { direction: Z }, points: faces.flatMap(({ points }) => points) });
  },
  "two-point sizes of a warm oval on a spindle"(shop) {
    const [radiusMm, errorMm, temperature] = [shop.sizeMm / 2, shop.cappedMm(0.02) / 4, shop.between(10, 50)];
    const offMm = shop.between(0, 0.02 * Math.sqrt(radiusMm * shop.toleranceMm));
    const readingAt = (radians) =>
      (radiusMm + errorMm * Math.cos(2 * radians)) * (1 + 23e-6 * (temperature - 20)) -
      radiusMm +
      offMm * Math.cos(radians);
    const more = { radius: radiusMm, size: limitsOf(shop), temperature, expansion: 23e-6 };
    return bySize(trace(shop, turn(shop.count(60, 1500)), readingAt, more));
  },
  "thickness variation under wobble"(shop) {
    const [angle, wobbleMm] = [turn(4 * shop.count(20, 300)), shop.between(0, 20 * shop.toleranceMm)];
    const f = trace(
      shop,
      angle,
      (radians) => wobbleMm * Math.sin(radians) + (shop.defectMm / 2) * Math.cos(2 * radians),
    );
    const g = trace(shop, angle, (radians) => -wobbleMm * Math.sin(radians));
    const text = "range(f + g)";
    const spec = { kind: "formula", text, formula: parseFormula(text), upperMm: shop.toleranceMm };
    return { spec, features: { f, g }, on: ["f", "g"] };
  },
  "roundness by three probes"(shop) {
    const [angle, lobes, amplitudeMm] = [turn(shop.count(360, 900)), shop.count(2, 12), shop.cappedMm(0.01) / 2];
    const motion = angle.map(() => shop.sideways(shop.between(0, 2 * shop.toleranceMm)));
    const probes = [0, 38, 67].map((at) => {
      const [cosine, sine] = [Math.cos(at * DEGREE), Math.sin(at * DEGREE)];
      const readingAt = (radians, i) =>
        amplitudeMm * Math.cos(lobes * (radians + at * DEGREE)) + motion[i][0] * cosine + motion[i][1] * sine;
      return { at, data: trace(shop, angle, readingAt).data };
    });
    return { spec: "roundness | T F50-", features: { f: { type: "circle", radius: shop.sizeMm / 2, probes } } };
  },
};
