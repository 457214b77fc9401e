// What a recipe builds a part from: its size, tolerance and defect, and probed surfaces with form error and noise.
import { frameAlong, toWorld } from "../../host/common/geometry/frame.js";
import { plus } from "../../host/common/geometry/vector.js";
import { DEGREE, Z, grid, seeded, steps, turn } from "../support/parts.js";

/** As shares of the tolerance. With a datum's leverage they move a value by under 4 % of it. */
const NOISE = 0.002;
const FORM = 0.004;
const DATUM_NOISE = 0.0003;
const MARGIN = 0.04;

export class Workshop {
  constructor(seed, isBad) {
    this.random = seeded(seed);
    for (let i = 0; i < 3; i++) this.random();
    this.isBad = isBad;
    this.sizeMm = Number(this.logBetween(1, 2000).toPrecision(3));
    this.toleranceMm = Number(Math.max(this.sizeMm * this.logBetween(5e-5, 4e-3), 0.002).toPrecision(2));
    const share = isBad
      ? this.pick([1.05, this.logBetween(1.05, 3), this.logBetween(3, 1000)]) + MARGIN
      : this.between(0, 0.8 - MARGIN);
    /** The value that the part's check has by construction. */
    this.defectMm = share * this.toleranceMm;
  }

  between(least, greatest) {
    return least + (greatest - least) * this.random();
  }

  logBetween(least, greatest) {
    return least * (greatest / least) ** this.random();
  }

  count(least, greatest) {
    return Math.floor(this.between(least, greatest + 1));
  }

  pick(choices) {
    return choices[this.count(0, choices.length - 1)];
  }

  noiseMm(share = NOISE) {
    return share * this.toleranceMm * this.between(-1, 1);
  }

  /** A defect of form or tilt leaves a feature recognisable only up to some share of its size. */
  cappedMm(share = 0.04) {
    return (this.defectMm = Math.min(this.defectMm, share * this.sizeMm));
  }

  /** A direction across z. */
  sideways(lengthMm) {
    const radians = this.between(0, 2 * Math.PI);
    return [lengthMm * Math.cos(radians), lengthMm * Math.sin(radians)];
  }

  /** [degrees, share of the length] of each point on a round surface. The shares reach 0 and 1. */
  roundPlaces(kinds = ["touch", "sections", "helix", "arcs", "scatter", "cage"]) {
    const from = this.between(0, 360);
    const rings = (count, angles) => grid(steps(0, 1, count), angles, (share, degrees) => [from + degrees, share]);
    const wind = (turns, count) => steps(0, 1, count).map((share) => [from + 360 * turns * share, share]);
    const ways = {
      touch: () => rings(this.count(2, 3), turn(this.count(5, 9))),
      sparse: () => rings(2, turn(this.count(3, 4))),
      sections: () => rings(this.pick([3, 5]), turn(this.pick([12, 24, 72]))),
      helix: () => wind(this.between(2, 6), this.count(90, 250)),
      arcs: () => rings(this.pick([3, 5]), steps(0, this.between(275, 330), this.count(16, 40))),
      scatter: () =>
        steps(0, 1, this.count(40, 120)).map((share, i) => [from + 137.5 * i + this.between(-60, 60), share]),
      cage: () => [
        ...rings(3, turn(36)),
        ...grid(steps(0.1, 0.9, 6), turn(4), (share, degrees) => [from + degrees, share]),
      ],
    };
    return ways[(this.sampling = this.pick(kinds))]();
  }

  /** A surface about an axis. `radius` and `centre` are by the share of the length. */
  round({ point = [0, 0, 0], diameter, length, places = this.roundPlaces(), isDatum = false, ...shape }) {
    const { centre = () => [0, 0], radius = () => 0, type = "cylinder", internal = false, size } = shape;
    const frame = frameAlong(point, Z);
    const [lobes, phase] = [this.count(2, 5), this.between(0, 7)];
    const formMm = isDatum ? 0 : FORM * this.toleranceMm;
    const points = places.map(([degrees, share]) => {
      const radians = degrees * DEGREE;
      const [x, y] = centre(share);
      const errorMm = formMm * Math.cos(lobes * radians + phase) + this.noiseMm(isDatum ? DATUM_NOISE : NOISE);
      const radiusMm = diameter / 2 + radius(share, degrees) + errorMm;
      return toWorld(frame, [x + radiusMm * Math.cos(radians), y + radiusMm * Math.sin(radians), share * length]);
    });
    const outwardAt = (i) => [Math.cos(places[i][0] * DEGREE), Math.sin(places[i][0] * DEGREE), 0];
    return { type, internal, size, nominal: { point, direction: Z, diameter }, points, outwardAt };
  }

  /** A square face as a grid, or as its corners and scattered points. `height` is by u and v from −1 to 1. */
  face(
    point,
    direction,
    { height = () => 0, isDatum = false, half = this.sizeMm / 2, isGrid = this.random() < 0.6 } = {},
  ) {
    const frame = frameAlong(point, direction);
    const count = isGrid ? this.count(3, 9) : 2;
    const places = grid(steps(-1, 1, count), steps(-1, 1, count), (v, u) => [u, v]);
    for (let left = isGrid ? 0 : this.count(3, 60); left > 0; left--)
      places.push([this.between(-1, 1), this.between(-1, 1)]);
    const points = places.map(([u, v]) =>
      toWorld(frame, [u * half, v * half, height(u, v) + this.noiseMm(isDatum ? DATUM_NOISE : NOISE)]),
    );
    return { type: "plane", nominal: { point, direction }, points, outwardAt: () => direction };
  }

  slab(point, direction, width, { middle = () => 0, ...rest } = {}) {
    const faces = [1, -1].map((side) =>
      this.face(point, direction, { height: (u, v) => middle(u, v) + (side * width) / 2 }),
    );
    return {
      type: "slab",
      nominal: { point, direction, width },
      points: faces.flatMap(({ points }) => points),
      ...rest,
    };
  }

  /** Datum planes at z = 0, y = 0 and x = 0 of a cube. */
  block() {
    const half = this.sizeMm / 2;
    const face = (point, direction) => this.face(point, direction, { isDatum: true });
    return {
      A: face([half, half, 0], [0, 0, -1]),
      B: face([half, 0, half], [0, -1, 0]),
      C: face([0, half, half], [-1, 0, 0]),
    };
  }

  /** A second point at any one place, `heightMm` above or below the surface, which no zone can hold in less. */
  burred(feature, heightMm) {
    const at = this.count(0, feature.points.length - 1);
    const burr = plus(feature.points[at], feature.outwardAt(at), this.pick([1, -1]) * heightMm);
    return { ...feature, points: feature.points.toSpliced(at, 0, burr) };
  }
}
