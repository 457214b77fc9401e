// One circle whose touch points differ in height. They then say only roughly which way its axis runs.
import type { Frame } from "../../common/geometry/frame.js";
import { spanOf } from "../../common/geometry/series.js";
import { LocalPlaces, type Samples } from "../samples/samples.js";

/** How many standard errors the true axis may be from the points' own normal. */
const COVERAGE = 3;

/** `frame` is the circle's. `formMm` is how much a tilt of `radians` can change its deviations. */
export function axisPlay(samples: Samples, frame: Frame, radiusMm: number): { radians: number; formMm: number } {
  const { w } = new LocalPlaces(samples, frame);
  const middleMm = w.reduce((sum, mm) => sum + mm) / w.length;
  const scatterMm = Math.sqrt(w.reduce((sum, mm) => sum + (mm - middleMm) ** 2, 0) / Math.max(w.length - 3, 1));
  const radians = (COVERAGE * scatterMm * Math.sqrt(4 / w.length)) / radiusMm;
  return { radians, formMm: radians * spanOf(w) + (radiusMm * radians ** 2) / 2 };
}
