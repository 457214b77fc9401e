import type { Frame } from "../../common/geometry/frame.js";
import { indicesTo, pick, sortedBy } from "../../common/geometry/series.js";
import { wrapDegrees } from "../../common/geometry/vector.js";
import { LocalPlaces, type Samples } from "../samples/samples.js";

/** A section's radius at any angle about the axis of a frame, changing evenly from each sample to the next. */
export class RingForm {
  private readonly angleDeg: Float64Array;
  private readonly radiusMm: Float64Array;

  constructor(samples: Samples, frame: Frame) {
    const places = new LocalPlaces(samples, frame);
    const angles = places.angles();
    const order = sortedBy(indicesTo(angles.length), angles);
    [this.angleDeg, this.radiusMm] = [pick(angles, order), pick(places.radii(), order)];
  }

  /** `gapDeg` is the angle between the samples on either side. */
  at(degrees: number): { radiusMm: number; gapDeg: number } {
    const { angleDeg, radiusMm } = this;
    const wanted = wrapDegrees(degrees);
    let [low, high] = [0, angleDeg.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (angleDeg[middle] <= wanted) low = middle + 1;
      else high = middle;
    }
    const [before, after] = [(low + angleDeg.length - 1) % angleDeg.length, low % angleDeg.length];
    const gapDeg = wrapDegrees(angleDeg[after] - angleDeg[before]) || 360;
    const share = wrapDegrees(wanted - angleDeg[before]) / gapDeg;
    return { radiusMm: radiusMm[before] + share * (radiusMm[after] - radiusMm[before]), gapDeg };
  }
}
