// The Analyse operation: figures of one closed trace, and the mean of several turns.
import { AnalysisKind } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { evenCount, interpolate, spaceEvenly } from "../filter/even-samples";
import { takeEvenValues } from "../filter/even-values";
import { transformValues } from "../filter/fourier";
import { extremesWithin } from "../filter/morphology";
import { count, even, placeAt, readingAt, readings, selectProfile, spacing, stepMm } from "../filter/profile";
import { isWellFormed, readDouble, readOneOf, readUpTo } from "../link/request";
import { putDouble, putWord } from "../link/results";
import { signal } from "../math/fft";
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
function usualStep(): f64 {
  let total: f64 = 0;
  let steps = 0;
  for (let i = 0; i < count; i++) {
    const step = placeAt(i + 1) - placeAt(i);
    if (step > 4 * spacing) continue;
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
function takeSpectrum(run: Run): Status {
  const harmonics = readUpTo((count - 1) / 2);
  if (!isWellFormed()) return Status.BadRequest;
  if (!takeEvenValues() || !transformValues(evenCount)) return Status.OutOfMemory;
  const step = even ? 0 : usualStep();
  for (let k = 1; k <= harmonics; k++) {
    const scale = 2 / (Q30 * evenCount * joiningGain(k * step));
    const bearing = bearingAt(run.set.abscissa(run.first) * k);
    const cosine = cosineOf(bearing);
    const sine = sineOf(bearing);
    readings[2 * k - 2] = roundToInt((signal[2 * k] * cosine + signal[2 * k + 1] * sine) * scale);
    readings[2 * k - 1] = roundToInt((signal[2 * k] * sine - signal[2 * k + 1] * cosine) * scale);
  }
  return Status.Ok;
}

/** The steepest chord of at least half the mean spacing, in millimetres a turn, and the sample that it starts at. */
function findSlope(): Status {
  if (!isWellFormed()) return Status.BadRequest;
  let steepest: f64 = 0;
  let start = 0;
  for (let i = 0, next = 1; i < count; i++) {
    while (placeAt(next) - placeAt(i) < 0.5 * spacing) next++;
    const slope = abs(<f64>readingAt(next) - readings[i]) / (placeAt(next) - placeAt(i));
    if (slope <= steepest) continue;
    steepest = slope;
    start = i;
  }
  putDouble(steepest * Q32 * stepMm);
  putWord(start);
  return Status.Ok;
}

/** The largest range within a sector: some sample is that far from an extreme no more than the sector away. */
function findWorstSector(): Status {
  const turns = readDouble();
  if (!isWellFormed() || !(turns >= 0)) return Status.BadRequest;
  const highest = extremesWithin(turns * Q32, 1);
  if (hasRefused()) return Status.OutOfMemory;
  let range = 0;
  for (let i = 0; i < count; i++) range = max(range, highest[i] - readings[i]);
  putWord(range);
  return Status.Ok;
}

/** Writes evenly spaced readings of this turn elsewhere in its set, which spoils the angles there. */
function resample(run: Run): Status {
  const target = readUpTo(run.set.count - 1);
  const length = readUpTo(run.set.count - target);
  const startTurns = readDouble();
  if (!isWellFormed() || even) return Status.BadRequest;
  const resampled = allocateInts(length);
  if (hasRefused()) return Status.OutOfMemory;
  spaceEvenly(count);
  const start = <u32>(<i64>(startTurns * Q32)) - run.set.abscissa(run.first);
  for (let i = 0; i < length; i++) resampled[i] = interpolate(<i64>(start + <u32>(((<u64>i) << 32) / length)));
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
  if (!selectProfile(run.set, run.first, run.count, true)) return Status.BadRequest;
  dropScratch();
  if (kind == AnalysisKind.Spectrum) return takeSpectrum(run);
  return kind == AnalysisKind.Slope ? findSlope() : kind == AnalysisKind.Sector ? findWorstSector() : resample(run);
}
