// The operations that change a trace's readings in place.
import { FilterFlag, FilterKind } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { filterGaussian } from "../filter/gaussian";
import { countsPerUnit, selectProfile, span } from "../filter/profile";
import { isWellFormed, readDouble, readUpTo } from "../link/request";
import { Q30 } from "../math/fixed";
import { cosine, sine, turnTo } from "../math/trig";
import { dropScratch } from "../memory/arena";
import { readTraceRun, runCount, runFirst, runSet } from "./store";

/** A cut-off may exceed the profile by this factor: a turn with a gap still takes 1 UPR. */
const LONGEST_CUTOFF = 1.5;

export function filter(): Status {
  if (!readTraceRun()) return Status.BadRequest;
  const kind = readUpTo(FilterKind.LowerHull);
  const flags = readUpTo(FilterFlag.Closed | FilterFlag.ShortWave);
  const index = readDouble();
  readDouble();
  if (!isWellFormed() || !selectProfile(runSet, runFirst, runCount, (flags & FilterFlag.Closed) != 0)) {
    return Status.BadRequest;
  }
  dropScratch();
  const cutoff = index * countsPerUnit;
  if (!(cutoff >= 1 && cutoff <= LONGEST_CUTOFF * span)) return Status.BadRequest;
  return kind == FilterKind.Gaussian ? filterGaussian(cutoff, (flags & FilterFlag.ShortWave) != 0) : Status.Unsupported;
}

/** Adds constant + a · cos θ + b · sin θ, so that eccentricity can be set aside while a gapped trace is filtered. */
export function addTrend(): Status {
  if (!readTraceRun()) return Status.BadRequest;
  const perStep = 1 / runSet.stepMm;
  const constant = readDouble() * perStep;
  const alongX = readDouble() * perStep;
  const alongY = readDouble() * perStep;
  if (!isWellFormed()) return Status.BadRequest;
  if (!(abs(constant) + abs(alongX) + abs(alongY) < 4 * Q30)) return Status.Overflow;
  const constantQ30 = <i64>((constant + 0.5) * Q30);
  const stepsX = <i64>alongX;
  const stepsY = <i64>alongY;
  const readings = runSet.readings;
  for (let i = runFirst; i < runFirst + runCount; i++) {
    turnTo(runSet.abscissa(i));
    readings[i] += <i32>((constantQ30 + stepsX * cosine + stepsY * sine) >> 30);
  }
  return Status.Ok;
}
