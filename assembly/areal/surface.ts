// The heights that an areal filter works on, each at a place (x, y) in the places' steps. On a cylinder y wraps round.
import { Ints } from "../memory/views";
import { SampleSet } from "../store/sample-set";

/** @singleton */
@unmanaged
export class Surface {
  placeStepMm: f64;
  heightStepMm: f64;
  /** Of y, or 0 on a plane. */
  period: f64;
  xs: Ints;
  ys: Ints;
  heights: Ints;
  count: i32;

  select(places: SampleSet, values: SampleSet, periodMm: f64): void {
    this.xs = places.first;
    this.ys = places.second;
    this.heights = values.readings;
    this.count = places.count;
    this.placeStepMm = places.stepMm;
    this.heightStepMm = values.stepMm;
    this.period = periodMm / places.stepMm;
  }
}
