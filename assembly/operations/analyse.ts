// The Analyse operation: figures of one closed trace, and the mean of several turns.
import { AnalysisKind, MOST_ECCENTRICITY } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { interpolate, spaceEvenly } from "../filter/even-samples";
import { extremesWithin } from "../filter/morphology";
import { PROFILE_BYTES, Profile } from "../filter/profile";
import { takeSpectrum } from "../filter/spectrum";
import { isWellFormed, readDouble, readOneOf, readUpTo } from "../link/request";
import { putDouble, putWord } from "../link/results";
import { Q32 } from "../math/fixed";
import { allocateInts, dropScratch, hasRefused } from "../memory/arena";
import { NO_INTS } from "../memory/views";
import { RUN_BYTES, Run, readTraceRun } from "./run";

const ANALYSES =
  (1 << AnalysisKind.Spectrum) |
  (1 << AnalysisKind.Slope) |
  (1 << AnalysisKind.Sector) |
  (1 << AnalysisKind.Resample) |
  (1 << AnalysisKind.Average) |
  (1 << AnalysisKind.CentredSpectrum);

function spectrum(profile: Profile, centred: bool): Status {
  const harmonics = readUpTo((profile.count - 1) / 2);
  const x = centred ? readDouble() : 0;
  const y = centred ? readDouble() : 0;
  if (!isWellFormed() || x * x + y * y > MOST_ECCENTRICITY * MOST_ECCENTRICITY) return Status.BadRequest;
  return takeSpectrum(profile, harmonics, x, y);
}

/** The steepest chord of at least half the mean spacing, in millimetres a turn, and the sample that it starts at. */
function findSlope(profile: Profile): Status {
  if (!isWellFormed()) return Status.BadRequest;
  const shortest = <i64>(0.5 * profile.spacing) + 1;
  let steepestRise: i64 = 0;
  let steepestRun: i64 = 1;
  let start = 0;
  for (let i = 0, next = 1; i < profile.count; i++) {
    const position = profile.positionAt(i);
    let run = profile.positionAt(next) - position;
    while (run < shortest) run = profile.positionAt(++next) - position;
    const rise = abs(<i64>profile.readingAt(next) - profile.readings[i]);
    if (rise * steepestRun <= steepestRise * run) continue;
    steepestRise = rise;
    steepestRun = run;
    start = i;
  }
  putDouble((<f64>steepestRise / <f64>steepestRun) * Q32 * profile.stepMm);
  putWord(start);
  return Status.Ok;
}

/** The largest range within a sector: some sample is that far from an extreme no more than the sector away. */
function findWorstSector(profile: Profile): Status {
  const turns = readDouble();
  if (!isWellFormed() || !(turns >= 0)) return Status.BadRequest;
  putWord(extremesWithin(profile, turns * Q32, 1, NO_INTS));
  return hasRefused() ? Status.OutOfMemory : Status.Ok;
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
  if (kind == AnalysisKind.Spectrum || kind == AnalysisKind.CentredSpectrum)
    return spectrum(profile, kind == AnalysisKind.CentredSpectrum);
  return kind == AnalysisKind.Slope
    ? findSlope(profile)
    : kind == AnalysisKind.Sector
      ? findWorstSector(profile)
      : resample(profile, run);
}
