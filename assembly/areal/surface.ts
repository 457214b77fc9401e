// The heights that an areal filter works on, each at a place (x, y) in the places' steps. On a cylinder y wraps round.
import { Ints } from "../memory/views";
import { SampleSet } from "../store/sample-set";

export let xs = changetype<Ints>(0);
export let ys = changetype<Ints>(0);
export let heights = changetype<Ints>(0);
export let count = 0;
export let placeStepMm: f64 = 0;
export let heightStepMm: f64 = 0;
/** Of y, or 0 on a plane. */
export let period: f64 = 0;

export function selectSurface(places: SampleSet, values: SampleSet, periodMm: f64): void {
  xs = places.first;
  ys = places.second;
  heights = values.readings;
  count = places.count;
  placeStepMm = places.stepMm;
  heightStepMm = values.stepMm;
  period = periodMm / placeStepMm;
}
