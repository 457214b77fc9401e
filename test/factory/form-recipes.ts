// Parts whose form or profile is known. Each recipe gives an indicator with T for the tolerance, and the features.
import { plus, unit } from "../../host/common/geometry/vector.js";
import { DEGREE, X, Y, Z, grid, steps, turn } from "../support/parts.js";

const shaft = (shop, more) =>
  shop.round({ diameter: shop.sizeMm, length: shop.sizeMm * shop.logBetween(0.5, 5), ...more });
const ring = (shop, angles, more) =>
  shaft(shop, { type: "circle", places: angles.map((degrees) => [degrees, 0]), ...more });
const top = (shop, more) => shop.face([shop.sizeMm / 2, shop.sizeMm / 2, shop.sizeMm], Z, more);

/** The profile of a round shape whose radius is off by half the defect. */
function offSize(shop, type, nominal, pointsAt) {
  const points = pointsAt(() => shop.cappedMm() / 2 + shop.noiseMm());
  return { spec: "surface-profile | T", features: { f: { type, nominal, points } } };
}

export const FORM_RECIPES = {
  "straightness of a line"(shop) {
    const points = steps(0, shop.sizeMm, shop.count(5, 200)).map((x) => [x, shop.noiseMm(), 0]);
    const f = shop.burred({ type: "line", points, outwardAt: () => Y }, shop.cappedMm());
    const extent = shop.pick(["", `/${shop.sizeMm}`]);
    return { spec: `straightness | T${extent}`, features: { f }, planar: true };
  },
  "straightness of generatrices"(shop) {
    const bendMm = shop.cappedMm();
    const f = shaft(shop, { places: shop.roundPlaces(["sections"]), radius: (share) => (share === 0.5 ? bendMm : 0) });
    return { spec: "straightness | T", features: { f } };
  },
  "straightness of a median line"(shop) {
    const bend = shop.sideways(shop.cappedMm());
    const f = shaft(shop, {
      places: shop.roundPlaces(["sections", "arcs"]),
      centre: (share) => (share === 0.5 ? bend : [0, 0]),
    });
    return { spec: "straightness | ⌀T", features: { f } };
  },
  "straightness at maximum material"(shop) {
    const { sizeMm, toleranceMm } = shop;
    const bend = shop.sideways(shop.cappedMm());
    const size = [sizeMm - toleranceMm, sizeMm + 0.02 * toleranceMm];
    const f = shaft(shop, {
      size,
      places: shop.roundPlaces(["sections"]),
      centre: (share) => (share === 0.5 ? bend : [0, 0]),
    });
    return { spec: "straightness | ⌀T Ⓜ", features: { f }, bonusMm: 0.02 * toleranceMm };
  },
  flatness(shop) {
    const modifier = shop.pick(["", " CE", " CI", " Ⓕ", `/${2 * shop.sizeMm}`, `/⌀${2 * shop.sizeMm}`]);
    return { spec: `flatness | T${modifier}`, features: { f: shop.burred(top(shop), shop.cappedMm()) } };
  },
  "flatness of two faces in one zone"(shop) {
    const [stepMm, half] = [shop.cappedMm(), shop.sizeMm / 4];
    const at = (x, heightMm) => shop.face([x * half, 0, 0], Z, { half, height: () => heightMm });
    const features = { f: at(-3, 0), g: at(0, stepMm), h: at(3, 0) };
    return { spec: shop.pick(["flatness | T CZ", "UF flatness | T"]), features, on: ["f", "g", "h"] };
  },
  roundness(shop) {
    const angles = shop.pick([
      turn(shop.count(5, 16)),
      turn(shop.count(100, 400)),
      steps(0, shop.between(120, 300), 60),
    ]);
    const f = shop.burred(ring(shop, angles, { internal: shop.random() < 0.5 }), shop.cappedMm(0.005));
    return { spec: `roundness | T${shop.pick(["", "/90°"])}`, features: { f }, planar: shop.random() < 0.5 };
  },
  "roundness by each association and parameter"(shop) {
    const lobes = shop.pick([2, 3, 5, 6]);
    const [modifier, perAmplitude] = shop.pick([
      ["C", 2],
      ["G", 2],
      ["N", 2],
      ["GE", 2],
      ["GP", 1],
      ["GV", 1],
      ["GQ", Math.SQRT1_2],
      ["G150-", 2],
      ["S150-", 2],
    ]);
    const amplitudeMm = shop.cappedMm(0.01) / perAmplitude;
    const f = ring(shop, turn(1080), { radius: (_, degrees) => amplitudeMm * Math.cos(lobes * degrees * DEGREE) });
    return { spec: `roundness | T ${modifier}`, features: { f } };
  },
  "roundness of a cylinder's sections"(shop) {
    const f = shaft(shop, { places: shop.roundPlaces(["sections", "arcs"]) });
    return { spec: "roundness | T", features: { f: shop.burred(f, shop.cappedMm(0.005)) } };
  },
  cylindricity(shop) {
    return { spec: "cylindricity | T", features: { f: shop.burred(shaft(shop), shop.cappedMm(0.02)) } };
  },
  "profile of a plane"(shop) {
    const offsetMm = shop.pick([0, shop.toleranceMm, -shop.toleranceMm]);
    const f = top(shop, { height: () => offsetMm + shop.defectMm / 2 });
    const zone = offsetMm === 0 ? "" : ` UZ${offsetMm > 0 ? "+" : ""}${offsetMm}`;
    return { spec: `surface-profile | T${zone} | A`, features: { A: shop.block().A, f } };
  },
  "profile of a cylinder"(shop) {
    const errorMm = shop.cappedMm();
    if (shop.random() < 0.5)
      return { spec: "surface-profile | T", features: { f: shaft(shop, { radius: () => errorMm / 2 }) } };
    const f = shop.burred(shaft(shop, { radius: () => 3 * shop.toleranceMm }), shop.cappedMm(0.02));
    return { spec: "surface-profile | T OZ", features: { f } };
  },
  "profile of a cone, which may taper the wrong way"(shop) {
    const { sizeMm } = shop;
    const wrongWay = shop.isBad && shop.random() < 0.5;
    const slope = wrongWay ? shop.cappedMm() / 4 / sizeMm : shop.between(0.02, 0.4);
    const errorMm = wrongWay ? 0 : (shop.cappedMm() / 2) * Math.hypot(1, slope);
    const radius = (share) => (wrongWay ? -1 : 1) * slope * share * sizeMm + errorMm;
    const point = [sizeMm / 2, sizeMm / 2, sizeMm];
    const f = shop.round({
      type: "cone",
      point,
      diameter: sizeMm,
      length: sizeMm,
      radius,
      places: shop.roundPlaces(["sections"]),
    });
    f.nominal.angle = (2 * Math.atan(slope)) / DEGREE;
    return { spec: "surface-profile | T | A | B | C", features: { ...shop.block(), f } };
  },
  "profile of a sphere"(shop) {
    const directions = grid([-0.6, 0, 0.6], turn(shop.count(5, 12)), (z, a) =>
      unit([Math.cos(a * DEGREE), Math.sin(a * DEGREE), z]),
    );
    return offSize(shop, "sphere", { point: [0, 0, 0], diameter: shop.sizeMm }, (errorMm) =>
      directions.map((direction) => plus([0, 0, 0], direction, shop.sizeMm / 2 + errorMm())),
    );
  },
  "profile of a torus"(shop) {
    const { sizeMm } = shop;
    const nominal = { point: [0, 0, 0], direction: Z, diameter: 2 * sizeMm, tubeDiameter: sizeMm / 2 };
    return offSize(shop, "torus", nominal, (errorMm) =>
      grid(turn(10), turn(8), (a, b) => {
        const tubeMm = sizeMm / 4 + errorMm();
        const reachMm = sizeMm + tubeMm * Math.cos(b * DEGREE);
        return [reachMm * Math.cos(a * DEGREE), reachMm * Math.sin(a * DEGREE), tubeMm * Math.sin(b * DEGREE)];
      }),
    );
  },
  "profile of an outline"(shop) {
    const { sizeMm } = shop;
    const corners = [
      [0, 0],
      [1, 0],
      [1, 0.6],
      [0, 0.6],
    ].map(([x, y]) => [x * sizeMm, y * sizeMm, 0]);
    const outwards = [[0, -1, 0], X, Y, [-1, 0, 0]];
    const points = grid([0, 1, 2, 3], steps(0.15, 0.85, shop.count(3, 12)), (side, share) => {
      const along = plus(corners[side], plus(corners[(side + 1) % 4], corners[side], -1), share);
      return plus(along, outwards[side], shop.cappedMm() / 2 + shop.noiseMm());
    });
    const [x, y] = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
    const f = {
      type: "profile",
      nominal: { shape: { kind: "outline", x, y, bulge: [0, 0, 0, 0], closed: true } },
      points,
    };
    return { spec: "line-profile | T", features: { f }, planar: true };
  },
  "profile of a sheet's face"(shop) {
    const { sizeMm, toleranceMm } = shop;
    const thicknessMm = toleranceMm * shop.logBetween(0.85, 30);
    const square = (z, order) => order.flatMap((k) => [(k & 1) * sizeMm, (k >> 1) * sizeMm, z]);
    const corners = Float64Array.from([
      ...square(sizeMm, [0, 1, 3, 0, 3, 2]),
      ...square(sizeMm - thicknessMm, [0, 3, 1, 0, 2, 3]),
    ]);
    const droopMm = shop.cappedMm() / 2;
    const { points } = top(shop, { half: 0.45 * sizeMm, height: (u) => (-droopMm * (u + 1)) / 2, isGrid: true });
    const f = { type: "surface", nominal: { shape: { kind: "mesh", corners } }, points };
    // Past the wall's middle the value is the other face's, so only the verdict can be held to.
    const isAcross = droopMm > thicknessMm / 2;
    return { spec: "surface-profile | T | A | B | C", features: { ...shop.block(), f }, onlyVerdict: isAcross };
  },
};
