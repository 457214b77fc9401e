// An evenly spaced copy of the profile for a filter to work on, and the way back to the profile's own samples.
import { Q32 } from "../math/fixed";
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
  return <u32>index < <u32>count ? index : ((index % count) + count) % count;
}

/** The cubic through the four values nearest to a place among them. */
function valueAt(samples: EvenSamples, placeQ24: i64): i64 {
  const values = samples.values;
  const count = samples.count;
  const before = <i32>(placeQ24 >> 24) - 1;
  const first = samples.profile.closed ? before : min(max(before, 0), count - 4);
  const t = placeQ24 - ((<i64>first) << 24);
  const a = <i64>values[wrapped(first, count)];
  const b = <i64>values[wrapped(first + 1, count)];
  const c = <i64>values[wrapped(first + 2, count)];
  const d = <i64>values[wrapped(first + 3, count)];
  const bend = c - 2 * b + a + (((<i32>(t - (2 << 24)) / 3) * (d - a + 3 * (b - c))) >> 24);
  return a + ((t * (b - a + (((t - (1 << 24)) * bend) >> 25))) >> 24);
}

/** False if a result is out of range. */
export function returnEvenValues(samples: EvenSamples, shortWave: bool): bool {
  const profile = samples.profile;
  const values = samples.values;
  const readings = samples.profile.readings;
  const count = samples.profile.count;
  const perCount = (256 * 65536) / samples.spacing;
  const whole = <u64>perCount;
  const fractionQ32 = <u64>((perCount - <f64>whole) * Q32);
  for (let i = 0, even = profile.even; i < count; i++) {
    const position = even ? 0 : <u64>profile.positionAt(i);
    const smooth = even ? <i64>values[i] : valueAt(samples, position * whole + ((position * fractionQ32) >> 32));
    const result = shortWave ? readings[i] - smooth : smooth;
    if (abs(result) > LARGEST_FILTERED) return false;
    readings[i] = <i32>result;
  }
  return true;
}
