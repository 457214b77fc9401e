// An evenly spaced copy of the profile for a filter to work on, and the way back to the profile's own samples.
import { roundToInt } from "../math/fixed";
import { allocateInts, hasRefused } from "../memory/arena";
import { EvenSamples, evenSample, spaceEvenly } from "./even-samples";
import { LARGEST_FILTERED, Profile } from "./profile";

/** An uneven profile gets twice as many values as it has samples. The caller checks the arena for a refusal. */
export function takeEvenValues(profile: Profile): EvenSamples {
  const samples = spaceEvenly(profile, 2 * profile.count);
  const count = samples.count;
  const values = (samples.values = allocateInts(count));
  if (hasRefused()) return samples;
  if (profile.even) values.copy(profile.readings, count);
  else for (let i = 0; i < count; i++) values[i] = evenSample(samples, i);
  return samples;
}

/** Where a closed profile's index lies within one turn of `count` values. */
export function wrapped(index: i32, count: i32): i32 {
  return ((index % count) + count) % count;
}

/** The cubic through the four nearest values. */
function valueAt(samples: EvenSamples, place: f64): i32 {
  const values = samples.values;
  const count = samples.count;
  const first = samples.profile.closed ? <i32>place - 1 : min(max(<i32>place - 1, 0), count - 4);
  const t = place - first;
  const a = <f64>values[wrapped(first, count)];
  const b = <f64>values[wrapped(first + 1, count)];
  const c = <f64>values[wrapped(first + 2, count)];
  const d = <f64>values[wrapped(first + 3, count)];
  return roundToInt(a + t * (b - a + (t - 1) * 0.5 * (c - 2 * b + a + ((t - 2) * (d - a + 3 * (b - c))) / 3)));
}

/** False if a result is out of range. */
export function returnEvenValues(samples: EvenSamples, shortWave: bool): bool {
  const profile = samples.profile;
  const values = samples.values;
  const readings = samples.profile.readings;
  const count = samples.profile.count;
  for (let i = 0; i < count; i++) {
    const smooth = profile.even ? values[i] : valueAt(samples, profile.placeAt(i) / samples.spacing);
    const result = shortWave ? <i64>readings[i] - smooth : <i64>smooth;
    if (abs(result) > LARGEST_FILTERED) return false;
    readings[i] = <i32>result;
  }
  return true;
}
