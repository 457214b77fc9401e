// Problem: the two-point sizes, the perimeter and the area of a section whose points lie at any angles.
// Method: take the points by angle and radius about the section's centre. Between sparse points the radius is that of the
// trigonometric polynomial through the nearest seven, which is exact for an oval and for three lobes; between dense
// ones it is linear. Lengths and areas are summed as arcs, since chords would fall short.
// Cost: a sort. Failure modes: a place in a gap has no radius, and more lobes than half the points read as fewer.
import { indicesTo, pick, sortedBy } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE } from "../../common/geometry/vector.js";
import { longestUsualStep } from "../filtering/steps.js";
import { gapsOf } from "../samples/rings.js";

/** Steps up to this are dense. */
export const DENSE_STEP_DEG = 2;
/** Five points by hand leave none wider. */
const WIDEST_STEP_DEG = 125;
/** A point this near the opposite place lies there. */
const SAME_DEG = 1e-3;
/** A polynomial whose weights add up to more than this would mostly show the noise of points that lie close together. */
const LARGEST_NOISE_GAIN = 4;

export class PolarSection {
  readonly radiiMm: Float64Array;
  /** From each point to the next. */
  readonly stepsDeg: Float64Array;
  /** Set once an opposite point has had to be found between others. */
  interpolated = false;
  private readonly angleDeg: Float64Array;

  /** The angles lie within one turn. */
  constructor(angleDeg: Float64Array, radiiMm: Float64Array) {
    const order = sortedBy(indicesTo(angleDeg.length), angleDeg);
    [this.angleDeg, this.radiiMm] = [pick(angleDeg, order), pick(radiiMm, order)];
    this.stepsDeg = gapsOf(this.angleDeg);
  }

  /** For each point, NaN if its opposite lies in a gap. */
  oppositeRadiiMm(): Float64Array {
    const longestDeg = Math.min(longestUsualStep(this.stepsDeg), WIDEST_STEP_DEG);
    let before = 0;
    return this.angleDeg.map((degrees) => {
      const placeDeg = degrees + 180;
      while (this.angleAt(before + 1) <= placeDeg + SAME_DEG) before++;
      const [pastDeg, stepDeg] = [placeDeg - this.angleAt(before), this.stepsDeg[before % this.stepsDeg.length]];
      if (pastDeg <= SAME_DEG) return this.radiusAt(before);
      if (stepDeg > longestDeg) return NaN;
      this.interpolated = true;
      const smoothMm =
        stepDeg > DENSE_STEP_DEG
          ? (this.polynomialAt(placeDeg, before, 7) ?? this.polynomialAt(placeDeg, before, 5))
          : undefined;
      return (
        smoothMm ?? this.radiusAt(before) + ((this.radiusAt(before + 1) - this.radiusAt(before)) * pastDeg) / stepDeg
      );
    });
  }

  /** The perimeter over π. */
  circumferenceDiameterMm(): number {
    return this.sumOfArcs((from, to, radians) => Math.hypot(((from + to) / 2) * radians, to - from)) / Math.PI;
  }

  areaDiameterMm(): number {
    return 2 * Math.sqrt(this.sumOfArcs((from, to, radians) => ((from ** 2 + to ** 2) / 4) * radians) / Math.PI);
  }

  private sumOfArcs(of: (fromMm: number, toMm: number, radians: number) => number): number {
    return this.stepsDeg.reduce(
      (sum, degrees, i) => sum + of(this.radiiMm[i], this.radiusAt(i + 1), degrees * RADIANS_PER_DEGREE),
      0,
    );
  }

  private radiusAt(index: number): number {
    return this.radiiMm.at(index % this.radiiMm.length)!;
  }

  private angleAt(index: number): number {
    const count = this.angleDeg.length;
    return this.angleDeg.at(index % count)! + 360 * Math.floor(index / count);
  }

  /** Through an odd number of points about the step that starts at `before`. */
  private polynomialAt(placeDeg: number, before: number, count: number): number | undefined {
    if (count > this.angleDeg.length) return undefined;
    const nearest = before + Number(2 * placeDeg > this.angleAt(before) + this.angleAt(before + 1));
    const nodes = indicesTo(count).map((i) => nearest + i - (count >> 1));
    const chord = (fromDeg: number, node: number): number =>
      Math.sin(((fromDeg - this.angleAt(node)) * RADIANS_PER_DEGREE) / 2);
    const weights = nodes.map((node) =>
      nodes.reduce(
        (weight, other) =>
          other === node ? weight : (weight * chord(placeDeg, other)) / chord(this.angleAt(node), other),
        1,
      ),
    );
    if (!(weights.reduce((sum, weight) => sum + Math.abs(weight), 0) <= LARGEST_NOISE_GAIN)) return undefined;
    return weights.reduce((sum, weight, i) => sum + weight * this.radiusAt(nodes[i]), 0);
  }
}
