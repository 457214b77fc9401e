// The operations that change a trace's readings in place.
import { ArealKind, FilterFlag, FilterKind, SetKind } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { sweepBall } from "../areal/ball";
import { takeSurfaceHull } from "../areal/hull";
import { smoothSurface } from "../areal/regression";
import { selectSurface } from "../areal/surface";
import { evenSpacing } from "../filter/even-samples";
import { returnEvenValues, takeEvenValues } from "../filter/even-values";
import { filterFourier } from "../filter/fourier";
import { filterGaussian } from "../filter/gaussian";
import { sweepDisc, sweepSegment, takeHull } from "../filter/morphology";
import { LARGEST_FILTERED, countsPerUnit, selectProfile, span } from "../filter/profile";
import { filterRobustGaussian } from "../filter/robust-gaussian";
import { filterSpline } from "../filter/spline";
import { filterWavelet } from "../filter/wavelet";
import { isWellFormed, readDouble, readUpTo } from "../link/request";
import { Q30 } from "../math/fixed";
import { cosine, sine, turnTo } from "../math/trig";
import { dropScratch } from "../memory/arena";
import { setAt, setCount } from "../store/sample-set";
import { readTraceRun, runCount, runFirst, runSet } from "./store";

/** A cut-off may exceed the profile by this factor: a turn with a gap still takes 1 UPR. */
const LONGEST_CUTOFF = 1.5;

function filterByWavelength(kind: FilterKind, cutoff: f64, tension: f64, shortWave: bool): Status {
  if (!(cutoff >= 1 && (kind >= FilterKind.Fourier || cutoff <= LONGEST_CUTOFF * span))) return Status.BadRequest;
  if (kind == FilterKind.Gaussian) return filterGaussian(cutoff, shortWave);
  if (!FULL_BUILD) return Status.Unsupported;
  if (!(tension >= 0 && tension <= 1)) return Status.BadRequest;
  if (!takeEvenValues()) return Status.OutOfMemory;
  const wavelength = cutoff / evenSpacing;
  let status = Status.Ok;
  if (kind == FilterKind.RobustGaussian) status = filterRobustGaussian(wavelength);
  else if (kind == FilterKind.Wavelet) status = filterWavelet(wavelength);
  else if (kind >= FilterKind.Fourier) status = filterFourier(wavelength, kind == FilterKind.Harmonic);
  else status = filterSpline(wavelength, tension, kind == FilterKind.RobustSpline);
  return status != Status.Ok || returnEvenValues(shortWave) ? status : Status.Overflow;
}

export function filter(): Status {
  if (!readTraceRun()) return Status.BadRequest;
  const kind = readUpTo(FilterKind.LowerHull);
  const flags = readUpTo(FilterFlag.Closed | FilterFlag.ShortWave);
  const index = readDouble();
  const parameter = readDouble();
  const isClosed = (flags & FilterFlag.Closed) != 0;
  if (!isWellFormed() || !selectProfile(runSet, runFirst, runCount, isClosed)) return Status.BadRequest;
  dropScratch();
  const size = index * countsPerUnit;
  if (kind <= FilterKind.Harmonic)
    return filterByWavelength(kind, size, parameter, (flags & FilterFlag.ShortWave) != 0);
  if (!FULL_BUILD) return Status.Unsupported;
  if (kind >= FilterKind.UpperHull) return takeHull(kind == FilterKind.UpperHull ? 1 : -1, parameter / runSet.stepMm);
  if (!(size >= 0 && parameter > 0)) return Status.BadRequest;
  const sign = kind == FilterKind.DilateDisc || kind == FilterKind.DilateSegment ? 1 : -1;
  if (kind >= FilterKind.DilateSegment) return sweepSegment(size, sign);
  return sweepDisc(size, parameter / (countsPerUnit * runSet.stepMm), sign);
}

export function arealFilter(): Status {
  const places = setAt(readUpTo(setCount - 1));
  const heights = setAt(readUpTo(setCount - 1));
  const kind = readUpTo(ArealKind.ErodeBall);
  const alongMm = readDouble();
  const acrossMm = readDouble();
  const periodMm = readDouble();
  const paired = places.kind == SetKind.Points && heights.kind != SetKind.Points && places.count == heights.count;
  if (!isWellFormed() || !paired || !(periodMm >= 0)) return Status.BadRequest;
  dropScratch();
  selectSurface(places, heights, periodMm);
  if (kind == ArealKind.UpperHull || kind == ArealKind.LowerHull)
    return takeSurfaceHull(kind == ArealKind.UpperHull ? 1 : -1);
  if (!(alongMm > 0)) return Status.BadRequest;
  if (kind >= ArealKind.DilateBall) return sweepBall(alongMm, kind == ArealKind.DilateBall ? 1 : -1);
  if (!(acrossMm > 0) || (periodMm > 0 && acrossMm > 1.001 * periodMm)) return Status.BadRequest;
  return smoothSurface(alongMm, acrossMm, kind == ArealKind.RobustGaussian);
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
    const moved = readings[i] + ((constantQ30 + stepsX * cosine + stepsY * sine) >> 30);
    if (abs(moved) > LARGEST_FILTERED) return Status.Overflow;
    readings[i] = <i32>moved;
  }
  return Status.Ok;
}
