// Patterns, shifting datums, wedges and cut lines whose value is known. Each recipe gives an indicator with T for the tolerance.
import { DEGREE, Y, Z, grid, moved, rotated, steps, turn } from "../support/parts.js";
import { hole, sizedHole, times } from "./datum-recipes.js";

/** A bolt circle or a row in the block. `changed` gives one member, picked at random, its own shape. */
function pattern(shop, { isRow = shop.random() < 0.5, changed = {}, ...more } = {}) {
  const { sizeMm } = shop;
  const count = shop.count(3, 9);
  const about = [sizeMm / 2, sizeMm / 2, sizeMm / 4];
  const step = [sizeMm / count, 0, 0];
  const first = isRow ? [sizeMm / 20, about[1], about[2]] : [0.9 * sizeMm, about[1], about[2]];
  const pitchMm = isRow ? step[0] : 0.8 * sizeMm * Math.sin(Math.PI / count);
  const diameter = more.diameter ?? pitchMm * shop.between(0.2, 0.7);
  const odd = shop.count(0, count - 1);
  const kind = [shop.pick(["touch", "sections", "helix"])];
  const members = steps(0, count - 1, count).map((i) => {
    const [point] = isRow ? moved([first], [i * step[0], 0, 0]) : rotated([first], Z, (2 * Math.PI * i) / count, about);
    const places = shop.roundPlaces(kind);
    return shop.round({
      point,
      diameter,
      length: 1.5 * diameter,
      internal: true,
      places,
      ...more,
      ...(i === odd && changed),
    });
  });
  const points = members.flatMap((member) => member.points);
  return { ...members[0], points, pattern: isRow ? { count, step } : { count, about } };
}

/** Offsets and sizes must leave the members of a pattern apart, and holes. */
const smallMm = (shop) => shop.cappedMm(0.01);

export const DRAWING_RECIPES = {
  "position of a pattern in one file"(shop) {
    const offset = shop.sideways(smallMm(shop) / 2);
    const f = pattern(shop, { changed: { centre: () => offset } });
    return {
      spec: `${f.pattern.count}× position | ⌀T ${shop.pick(["CZ", "SZ"])} | A | B | C`,
      features: { ...shop.block(), f },
    };
  },
  "position from a pattern"(shop) {
    const offset = shop.sideways(smallMm(shop) / 2);
    const P = pattern(shop, { isDatum: true });
    const f = hole(shop, { at: [0.5, 1], centre: () => offset });
    return { spec: "position | ⌀T | A | P-P", features: { A: shop.block().A, P, f } };
  },
  "a width with Ⓜ on a hole"(shop) {
    const bonusMm = shop.between(0.1, 1) * shop.toleranceMm;
    shop.defectMm = smallMm(shop) + bonusMm;
    const offset = [shop.between(-3, 3) * shop.toleranceMm, (shop.pick([1, -1]) * shop.defectMm) / 2];
    const f = sizedHole(shop, "Ⓜ", bonusMm, { centre: () => offset, places: shop.roundPlaces(["sections"]) });
    return { spec: "position | T Ⓜ | A | B [orientation ∥ B]", features: { ...shop.block(), f }, bonusMm };
  },
  "parallelism to a datum with Ⓜ"(shop) {
    const gainMm = shop.between(0.1, 1) * shop.toleranceMm;
    const D = sizedHole(shop, "Ⓜ", gainMm, { isDatum: true, places: shop.roundPlaces(["sections"]) });
    const lean = shop.sideways(shop.cappedMm(0.006) + gainMm);
    const f = hole(shop, {
      at: [2, 0.5],
      centre: (share) => times(lean, share),
      places: shop.roundPlaces(["touch", "sections"]),
    });
    return { spec: "parallelism | ⌀T | D Ⓜ", features: { D, f } };
  },
  "a slot's projected zone"(shop) {
    const { sizeMm } = shop;
    // The mouth is in place, and the zone ends two half-depths above it.
    const riseMm = smallMm(shop) / 4;
    const slot = shop.slab([sizeMm / 2, sizeMm / 2, sizeMm / 2], Y, sizeMm / 5, {
      middle: (u, v) => riseMm * (v + 1),
      internal: true,
    });
    const f = { ...slot, nominal: { ...slot.nominal, point: [sizeMm / 2, sizeMm / 2, sizeMm] } };
    return { spec: `position | T Ⓟ${sizeMm} | A | B`, features: { ...shop.block(), f } };
  },
  "a wedge with a free angle"(shop) {
    const { sizeMm } = shop;
    const halfRadians = shop.between(3, 40) * DEGREE;
    const face = (side, errorRadians) => {
      const flat = shop.face([sizeMm, 0, 0], [0, 0, side]);
      const turned = (points, radians) => rotated(points, Y, -side * radians);
      const [direction] = turned([flat.nominal.direction], halfRadians);
      const points = turned(flat.points, halfRadians + errorRadians);
      return { type: "plane", nominal: { point: [0, 0, 0], direction }, points, outwardAt: () => direction };
    };
    const errorRadians = shop.between(-1, 1) * DEGREE;
    const features = { low: face(-1, errorRadians), high: shop.burred(face(1, errorRadians), smallMm(shop)) };
    return { spec: "2× surface-profile | T CZ VA", features, on: ["low", "high"] };
  },
  "line profile of a cone"(shop) {
    const { sizeMm } = shop;
    const angle = shop.between(10, 90);
    const [slope, bowMm] = [Math.tan((angle / 2) * DEGREE), smallMm(shop) / Math.cos((angle / 2) * DEGREE)];
    const places = grid(steps(0, 1, 9), turn(shop.pick([4, 8, 12])), (share, degrees) => [degrees, share]);
    // Each generatrix's zone turns by itself, so only its bow counts.
    const radius = (share, degrees) =>
      slope * sizeMm * share +
      bowMm * (2 * share - 1) ** 2 +
      2 * shop.toleranceMm * share * Math.cos(2 * degrees * DEGREE);
    const cone = shop.round({ type: "cone", diameter: sizeMm, length: sizeMm, radius, places });
    return { spec: "line-profile | T", features: { f: { ...cone, nominal: { ...cone.nominal, angle } } } };
  },
  "line profile of a ball's sections"(shop) {
    const { sizeMm } = shop;
    const ovalMm = smallMm(shop) / 2;
    const places = grid([-0.3, 0, 0.3], turn(24), (share, degrees) => [degrees, share]);
    const radius = (share, degrees) =>
      sizeMm * (Math.sqrt(0.25 - share * share) - 0.5) + (share > 0 ? ovalMm * Math.cos(2 * degrees * DEGREE) : 0);
    const f = shop.round({
      type: "sphere",
      point: [sizeMm, sizeMm, sizeMm],
      diameter: sizeMm,
      length: sizeMm,
      radius,
      places,
    });
    return { spec: "line-profile | T | A | B | C [intersection ∥ A]", features: { ...shop.block(), f } };
  },
  "a filtered ball"(shop) {
    const { sizeMm, toleranceMm } = shop;
    const ovalMm = smallMm(shop) / 2 / 0.5 ** ((2 / 15) ** 2);
    const points = grid([-50, 0, 50], turn(120), (latitude, degrees) => {
      const [b, a] = [latitude * DEGREE, degrees * DEGREE];
      const radius = sizeMm / 2 + (latitude === 0 ? ovalMm * Math.cos(2 * a) : 0) + toleranceMm * Math.cos(50 * a);
      return [radius * Math.cos(b) * Math.cos(a), radius * Math.cos(b) * Math.sin(a), radius * Math.sin(b)];
    });
    const f = { type: "sphere", nominal: { point: [0, 0, 0], diameter: sizeMm }, points };
    return { spec: "surface-profile | T G15-", features: { f } };
  },
  "straightness of a median surface's lines"(shop) {
    const { sizeMm, toleranceMm } = shop;
    const bowMm = smallMm(shop);
    const face = (side) =>
      grid(steps(-1, 1, 3), steps(-1, 1, 7), (v, u) => [
        (sizeMm * (u + 1)) / 2,
        (sizeMm * (v + 1)) / 2,
        sizeMm * (1 + side / 10) + bowMm * u * u + 3 * toleranceMm * (v * v + side * u ** 4) + shop.noiseMm(),
      ]);
    const f = { type: "slab", nominal: { point: [0, 0, sizeMm], direction: Z }, points: [...face(1), ...face(-1)] };
    return { spec: "straightness | T Ⓐ [intersection ∥ B]", features: { B: shop.block().B, f } };
  },
  "a centre in a turned cylinder"(shop) {
    const { sizeMm, toleranceMm } = shop;
    const [y, z] = shop.sideways(smallMm(shop) / 2);
    const drawn = [sizeMm, sizeMm, sizeMm];
    const f = { type: "point", nominal: { point: drawn }, points: moved([drawn], [5 * toleranceMm, y, z]) };
    return { spec: "position | ⌀T | A | B | C [orientation ∥ C]", features: { ...shop.block(), f } };
  },
};
