// Parts whose orientation, location or run-out is known. Each recipe gives an indicator with T for the tolerance.
import { plus, unit } from "../../host/common/geometry/vector.js";
import { DEGREE, X, Y, Z, grid, steps, turn } from "../support/parts.js";

export const times = ([x, y], factor) => [x * factor, y * factor];

/** An upright hole or pin in the block, a third of it wide and half of it long. */
export function hole(shop, { at = [0.5, 0.5], growthMm = 0, ...more } = {}) {
  const { sizeMm } = shop;
  const point = [at[0] * sizeMm, at[1] * sizeMm, sizeMm / 4];
  return shop.round({
    point,
    diameter: sizeMm / 3,
    length: sizeMm / 2,
    internal: true,
    radius: () => growthMm / 2,
    ...more,
  });
}

/** A hole or a pin whose size has left the limit of `symbol` by `bonusMm`. */
export function sizedHole(shop, symbol, bonusMm, more) {
  const { internal = shop.random() < 0.5 } = more;
  const [diameter, spanMm] = [shop.sizeMm / 3, 1.2 * shop.toleranceMm];
  const growthMm = (symbol === "Ⓜ") === internal ? bonusMm : spanMm - bonusMm;
  const places = shop.roundPlaces(["touch", "sparse", "sections", "helix", "arcs", "scatter"]);
  return hole(shop, { places, growthMm, size: [diameter, diameter + spanMm], ...more, internal });
}

/** Two journals on z. A tapered or barrelled one has many least circumscribed cylinders. */
function journals(shop) {
  const { sizeMm, toleranceMm } = shop;
  const formMm = toleranceMm * shop.pick([0, 0.5, 2]);
  const radius = shop.pick([(share) => formMm * share, (share) => -formMm * (2 * share - 1) ** 2]);
  const journal = (z) =>
    shop.round({
      point: [0, 0, z * sizeMm],
      diameter: sizeMm,
      length: sizeMm,
      radius,
      isDatum: true,
      places: shop.roundPlaces(["sections"]),
    });
  return shop.random() < 0.5
    ? { datum: "A", features: { A: journal(0) } }
    : { datum: "A-B", features: { A: journal(0), B: journal(2) } };
}

const seat = (shop, more) =>
  shop.round({ point: [0, 0, shop.sizeMm], diameter: 1.3 * shop.sizeMm, length: shop.sizeMm, ...more });
const DENSE_RINGS = grid(steps(0, 1, 3), turn(120), (share, degrees) => [degrees, share]);

export const DATUM_RECIPES = {
  "parallelism of a face"(shop) {
    const riseMm = shop.cappedMm();
    const f = shop.face([shop.sizeMm / 2, shop.sizeMm / 2, shop.sizeMm], Z, { height: (u) => (u * riseMm) / 2 });
    const spec = shop.pick([
      "parallelism | T",
      "parallelism | T Ⓖ",
      "parallelism | T Ⓒ",
      "parallelism | T Ⓣ",
      "position | T ><",
    ]);
    return { spec: `${spec} | A`, features: { A: shop.block().A, f } };
  },
  "parallelism of a face's lines"(shop) {
    const riseMm = shop.cappedMm();
    const height = (u, v) => (u * riseMm) / 2 + 3 * v * shop.toleranceMm;
    const f = shop.face([shop.sizeMm / 2, shop.sizeMm / 2, shop.sizeMm], Z, { height, isGrid: true });
    return { spec: "parallelism | T | A [intersection ∥ B]", features: { ...shop.block(), f } };
  },
  "perpendicularity and angularity of a face"(shop) {
    const { sizeMm } = shop;
    const [word, direction] = shop.pick([
      ["perpendicularity", X],
      ["angularity", unit([1, 0, shop.between(0.3, 2)])],
    ]);
    const f = shop.burred(shop.face([sizeMm, sizeMm / 2, sizeMm / 2], direction), shop.cappedMm());
    return { spec: `${word} | T | ${shop.pick(["A", "A | B"])}`, features: { ...shop.block(), f } };
  },
  "perpendicularity of a hole"(shop) {
    const lean = shop.sideways(shop.cappedMm(0.006));
    const f = hole(shop, { centre: (share) => times(lean, share) });
    return { spec: `perpendicularity | ⌀T${shop.pick(["", "", " Ⓖ"])} | A`, features: { A: shop.block().A, f } };
  },
  "position of a hole"(shop) {
    const leans = shop.random() < 0.5;
    const offset = shop.sideways((leans ? shop.cappedMm(0.02) : shop.defectMm) / 2);
    const f = hole(shop, { centre: (share) => times(offset, leans ? share : 1) });
    return { spec: "position | ⌀T | A | B | C", features: { ...shop.block(), f } };
  },
  "position of a tapered hole's envelope"(shop) {
    const offset = shop.sideways(shop.defectMm / 2);
    const taperMm = shop.toleranceMm * shop.pick([0, 1]);
    const f = hole(shop, { centre: () => offset, radius: (share) => share * taperMm, places: DENSE_RINGS });
    return { spec: `position | ⌀T ${shop.pick(["Ⓧ", "Ⓝ", "Ⓖ"])} | A | B | C`, features: { ...shop.block(), f } };
  },
  "position in a projected zone"(shop) {
    const lean = shop.sideways(shop.cappedMm(0.02) / 2);
    const f = hole(shop, { centre: (share) => times(lean, share) });
    return { spec: `position | ⌀T Ⓟ${shop.sizeMm / 2} | A | B | C`, features: { ...shop.block(), f } };
  },
  "position with a material requirement"(shop) {
    const [symbol, bonusMm] = [shop.pick(["Ⓜ", "Ⓛ"]), shop.between(0.05, 1) * shop.toleranceMm];
    const offset = shop.sideways((shop.defectMm += bonusMm) / 2);
    const f = sizedHole(shop, symbol, bonusMm, { centre: () => offset });
    const spec = `position | ⌀T ${symbol}${shop.pick(["", " Ⓡ"])} | A | B | C`;
    return { spec, features: { ...shop.block(), f }, bonusMm };
  },
  "position of a pattern"(shop) {
    const [symbol, bonusMm] = shop.pick([
      ["", 0],
      ["Ⓜ", shop.between(0.05, 1) * shop.toleranceMm],
    ]);
    const spreadMm = (shop.defectMm += bonusMm) / 2;
    const one = (x, sign) =>
      sizedHole(shop, "Ⓜ", bonusMm || 0.1 * shop.toleranceMm, {
        at: [x, 0.5],
        centre: () => [sign * spreadMm, 0],
        internal: true,
      });
    const features = { A: shop.block().A, f: one(0, -1), g: one(1, 1) };
    return { spec: `2× position | ⌀T CZ ${symbol} | A`, features, on: ["f", "g"], bonusMm };
  },
  "position to a datum that may shift"(shop) {
    const playMm = shop.between(0.05, 1) * shop.toleranceMm;
    const datum = (x) => ({ at: [x, 0.5], isDatum: true, places: shop.roundPlaces(["touch", "sections"]) });
    const D = sizedHole(shop, "Ⓜ", playMm, datum(0.25));
    const [last, E] = [shop.pick(["B", "E"]), hole(shop, datum(1.25))];
    const f = hole(shop, { at: [0.75, 0.5], centre: () => [(shop.defectMm + playMm) / 2, 0] });
    return { spec: `position | ⌀T | A | D Ⓜ | ${last}`, features: { ...shop.block(), D, E, f } };
  },
  "position of a slot"(shop) {
    const { sizeMm, toleranceMm } = shop;
    const [symbol, bonusMm] = shop.pick([
      ["", 0],
      ["Ⓜ", shop.between(0.05, 1) * toleranceMm],
    ]);
    const offsetMm = (shop.defectMm += bonusMm) / 2;
    const [width, point] = [sizeMm / 5, [sizeMm / 2, sizeMm / 2, sizeMm / 2]];
    const size = [width - bonusMm, width + toleranceMm];
    const f = shop.slab(point, Y, width, { middle: () => offsetMm, internal: true, size });
    return { spec: `position | T ${symbol} | A | B`, features: { ...shop.block(), f }, bonusMm };
  },
  "position of a ball"(shop) {
    const { sizeMm, toleranceMm } = shop;
    const [symbol, bonusMm] = shop.pick([
      ["", 0],
      ["Ⓜ", shop.between(0.05, 1) * toleranceMm],
    ]);
    const point = [sizeMm / 2, sizeMm / 2, sizeMm];
    const centre = plus(point, unit([...shop.sideways(1), shop.between(-2, 2)]), (shop.defectMm += bonusMm) / 2);
    const spokes = [
      Z,
      ...grid([-0.3, 0.7], turn(shop.count(4, 8)), (z, a) => unit([Math.cos(a * DEGREE), Math.sin(a * DEGREE), z])),
    ];
    const points = spokes.map((spoke) => plus(centre, spoke, sizeMm / 4 + shop.noiseMm()));
    const f = {
      type: "sphere",
      internal: false,
      size: [sizeMm / 2 - toleranceMm, sizeMm / 2 + bonusMm],
      nominal: { point },
      points,
    };
    return { spec: `position | S⌀T ${symbol} | A | B | C`, features: { ...shop.block(), f }, bonusMm };
  },
  symmetry(shop) {
    const { sizeMm, defectMm } = shop;
    const features = {
      D: shop.slab([0, 0, 0], Y, 0.4 * sizeMm),
      f: shop.slab([0, 0, 0], Y, sizeMm / 5, { middle: () => defectMm / 2 }),
    };
    return { spec: "symmetry | T | D", features };
  },
  "coaxiality and concentricity"(shop) {
    const { datum, features } = journals(shop);
    const offset = shop.sideways(shop.defectMm / 2);
    const circle = { type: "circle", places: turn(shop.count(5, 60)).map((degrees) => [degrees, 0]) };
    const [word, more] = shop.pick([
      ["coaxiality", {}],
      ["concentricity", circle],
    ]);
    return {
      spec: `${word} | ⌀T | ${datum}`,
      features: { ...features, f: seat(shop, { centre: () => offset, ...more }) },
    };
  },
  "radial run-out"(shop) {
    const { datum, features } = journals(shop);
    const offset = shop.sideways(shop.cappedMm(0.2) / 2);
    const f = seat(shop, { centre: () => offset, places: DENSE_RINGS });
    return { spec: `${shop.pick(["circular", "total"])}-runout | T | ${datum}`, features: { ...features, f } };
  },
  "total run-out of a burr"(shop) {
    const { datum, features } = journals(shop);
    const f = shop.burred(seat(shop), shop.cappedMm());
    return { spec: `total-runout | T | ${datum}`, features: { ...features, f } };
  },
  "axial run-out"(shop) {
    const { sizeMm } = shop;
    const { datum, features } = journals(shop);
    const wobbleMm = shop.cappedMm() / 2;
    const points = grid([0.6, 0.8, 1], turn(72), (share, degrees) => {
      const [x, y] = [share * Math.cos(degrees * DEGREE), share * Math.sin(degrees * DEGREE)];
      return [x * sizeMm, y * sizeMm, sizeMm + x * wobbleMm + shop.noiseMm()];
    });
    const f = { type: "plane", nominal: { point: [0, 0, sizeMm], direction: Z }, points };
    return { spec: `${shop.pick(["circular", "total"])}-runout | T | ${datum}`, features: { ...features, f } };
  },
  "filtered traces of a shaft that is set up askew"(shop) {
    const { sizeMm } = shop;
    const [setUp, tilt] = [0.005, 0.001].map((share) => shop.sideways(shop.between(0, share * sizeMm)));
    const own = shop.sideways(shop.cappedMm() / 2);
    const trace = (height, [ownX, ownY]) => {
      const [x, y] = [setUp[0] + height * tilt[0] + ownX, setUp[1] + height * tilt[1] + ownY];
      const angle = turn(360);
      const radius = angle.map((degrees) => {
        const [cosine, sine] = [Math.cos(degrees * DEGREE), Math.sin(degrees * DEGREE)];
        return x * cosine + y * sine + Math.sqrt(sizeMm ** 2 / 4 - (x * sine - y * cosine) ** 2) + shop.noiseMm();
      });
      return { type: "circle", data: { angle, radius, z: angle.map(() => height * sizeMm) } };
    };
    const spec = `${shop.pick(["circular-runout | T", "concentricity | ⌀T"])} ${shop.pick(["G15-", "G50-", "S15-", "RG15-"])} | A-B`;
    return { spec, features: { A: trace(0, [0, 0]), B: trace(3, [0, 0]), f: trace(1, own) } };
  },
};
