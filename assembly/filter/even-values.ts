// An evenly spaced copy of the profile for a filter to work on, and the way back to the profile's own samples.
import { roundToInt } from "../math/fixed";
import { allocateInts, hasRefused } from "../memory/arena";
import { Ints } from "../memory/views";
import { evenCount, evenSample, evenSpacing, spaceEvenly } from "./even-samples";
import { LARGEST_FILTERED, closed, count, even, placeAt, readings } from "./profile";

export let values = changetype<Ints>(0);

/** An uneven profile gets twice as many values as it has samples. False if there is no room. */
export function takeEvenValues(): bool {
  spaceEvenly(2 * count);
  values = allocateInts(evenCount);
  if (hasRefused()) return false;
  for (let i = 0; i < evenCount; i++) values[i] = evenSample(i);
  return true;
}

/** Where a closed profile's index lies within one turn. */
export function wrapped(index: i32): i32 {
  return ((index % evenCount) + evenCount) % evenCount;
}

/** The cubic through the four nearest values. */
function valueAt(place: f64): i32 {
  const first = closed ? <i32>place - 1 : min(max(<i32>place - 1, 0), evenCount - 4);
  const t = place - first;
  const a = <f64>values[wrapped(first)];
  const b = <f64>values[wrapped(first + 1)];
  const c = <f64>values[wrapped(first + 2)];
  const d = <f64>values[wrapped(first + 3)];
  return roundToInt(a + t * (b - a + (t - 1) * 0.5 * (c - 2 * b + a + ((t - 2) * (d - a + 3 * (b - c))) / 3)));
}

/** False if a result is out of range. */
export function returnEvenValues(shortWave: bool): bool {
  for (let i = 0; i < count; i++) {
    const smooth = even ? values[i] : valueAt(placeAt(i) / evenSpacing);
    const result = shortWave ? <i64>readings[i] - smooth : <i64>smooth;
    if (abs(result) > LARGEST_FILTERED) return false;
    readings[i] = <i32>result;
  }
  return true;
}
