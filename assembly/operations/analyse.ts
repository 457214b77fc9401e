// The Analyse operation: figures of one closed trace, and the mean of several turns.
import { AnalysisKind } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { interpolate, spaceEvenly } from "../filter/even-samples";
import { takeEvenValues } from "../filter/even-values";
import { transformValues } from "../filter/fourier";
import { extremesWithin } from "../filter/morphology";
import { PROFILE_BYTES, Profile } from "../filter/profile";
import { isWellFormed, readDouble, readOneOf, readUpTo } from "../link/request";
import { putDouble, putWord } from "../link/results";
import { TRANSFORM_BYTES, Transform } from "../math/fft";
import { Q30, Q32, roundToInt } from "../math/fixed";
import { bearingAt, cosineOf, sineOf } from "../math/trig";
import { allocateInts, dropScratch, hasRefused } from "../memory/arena";
import { RUN_BYTES, Run, readTraceRun } from "./run";

const ANALYSES =
  (1 << AnalysisKind.Spectrum) |
  (1 << AnalysisKind.Slope) |
  (1 << AnalysisKind.Sector) |
  (1 << AnalysisKind.Resample) |
  (1 << AnalysisKind.Average);

/** The mean step in turns, leaving gaps out. */
function usualStep(profile: Profile): f64 {
  let total: f64 = 0;
  let steps = 0;
  for (let i = 0; i < profile.count; i++) {
    const step = profile.placeAt(i + 1) - profile.placeAt(i);
    if (step > 4 * profile.spacing) continue;
    total += step;
    steps++;
  }
  return total / (steps * Q32);
}

/** What joining samples by cubics leaves of a wave, at a frequency in cycles a step. */
function joiningGain(frequency: f64): f64 {
  const angle = Math.PI * frequency;
  const sinc = Math.sin(angle) / angle;
  return angle > 0 ? sinc * sinc * sinc * (3 * sinc - 2 * Math.cos(angle)) : 1;
}

/** Replaces the first readings by the cosine and sine terms of harmonics 1, 2, … about angle 0. */
function takeSpectrum(profile: Profile): Status {
  const harmonics = readUpTo((profile.count - 1) / 2);
  if (!isWellFormed()) return Status.BadRequest;
  const samples = takeEvenValues(profile);
  const fft = changetype<Transform>(memory.data(TRANSFORM_BYTES, 4));
  if (hasRefused() || !transformValues(samples, fft, samples.count)) return Status.OutOfMemory;
  const signal = fft.signal;
  const step = profile.even ? 0 : usualStep(profile);
  for (let k = 1; k <= harmonics; k++) {
    const scale = 2 / (Q30 * samples.count * joiningGain(k * step));
    const bearing = bearingAt(profile.firstAbscissa * k);
    const cosine = cosineOf(bearing);
    const sine = sineOf(bearing);
    profile.readings[2 * k - 2] = roundToInt((signal[2 * k] * cosine + signal[2 * k + 1] * sine) * scale);
    profile.readings[2 * k - 1] = roundToInt((signal[2 * k] * sine - signal[2 * k + 1] * cosine) * scale);
  }
  return Status.Ok;
}

/** The steepest chord of at least half the mean spacing, in millimetres a turn, and the sample that it starts at. */
function findSlope(profile: Profile): Status {
  if (!isWellFormed()) return Status.BadRequest;
  let steepest: f64 = 0;
  let start = 0;
  for (let i = 0, next = 1; i < profile.count; i++) {
    while (profile.placeAt(next) - profile.placeAt(i) < 0.5 * profile.spacing) next++;
    const slope =
      abs(<f64>profile.readingAt(next) - profile.readings[i]) / (profile.placeAt(next) - profile.placeAt(i));
    if (slope <= steepest) continue;
    steepest = slope;
    start = i;
  }
  putDouble(steepest * Q32 * profile.stepMm);
  putWord(start);
  return Status.Ok;
}

/** The largest range within a sector: some sample is that far from an extreme no more than the sector away. */
function findWorstSector(profile: Profile): Status {
  const turns = readDouble();
  if (!isWellFormed() || !(turns >= 0)) return Status.BadRequest;
  const highest = extremesWithin(profile, turns * Q32, 1);
  if (hasRefused()) return Status.OutOfMemory;
  let range = 0;
  for (let i = 0; i < profile.count; i++) range = max(range, highest[i] - profile.readings[i]);
  putWord(range);
  return Status.Ok;
}

/** Writes evenly spaced readings of this turn elsewhere in its set, which spoils the angles there. */
function resample(profile: Profile, run: Run): Status {
  const target = readUpTo(run.set.count - 1);
  const length = readUpTo(run.set.count - target);
  const startTurns = readDouble();
  if (!isWellFormed() || profile.even) return Status.BadRequest;
  const resampled = allocateInts(length);
  if (hasRefused()) return Status.OutOfMemory;
  const samples = spaceEvenly(profile, profile.count);
  const start = <u32>(<i64>(startTurns * Q32)) - profile.firstAbscissa;
  for (let i = 0; i < length; i++) resampled[i] = interpolate(samples, <i64>(start + <u32>(((<u64>i) << 32) / length)));
  run.set.readings.from(target).copy(resampled, length);
  return Status.Ok;
}

/** Replaces the run by the mean of itself and the runs after it, and returns their largest spread. */
function average(run: Run): Status {
  const runs = readUpTo((run.set.count - run.first) / run.count);
  if (!isWellFormed() || runs == 0) return Status.BadRequest;
  const values = run.set.readings.from(run.first);
  let spread = 0;
  for (let i = 0; i < run.count; i++) {
    let sum: i64 = 0;
    let least = values[i];
    let greatest = least;
    for (let rank = 0; rank < runs; rank++) {
      const value = values[rank * run.count + i];
      sum += value;
      least = min(least, value);
      greatest = max(greatest, value);
    }
    values[i] = <i32>(sum / runs);
    spread = max(spread, greatest - least);
  }
  putWord(spread);
  return Status.Ok;
}

export function analyse(): Status {
  const run = changetype<Run>(memory.data(RUN_BYTES, 4));
  if (!readTraceRun(run)) return Status.BadRequest;
  const kind = readOneOf(ANALYSES);
  if (kind == AnalysisKind.Average) return average(run);
  const profile = changetype<Profile>(memory.data(PROFILE_BYTES, 8));
  if (!profile.select(run.set, run.first, run.count, true)) return Status.BadRequest;
  dropScratch();
  if (kind == AnalysisKind.Spectrum) return takeSpectrum(profile);
  return kind == AnalysisKind.Slope
    ? findSlope(profile)
    : kind == AnalysisKind.Sector
      ? findWorstSector(profile)
      : resample(profile, run);
}
