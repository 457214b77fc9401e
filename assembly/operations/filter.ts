// The operations that change a trace's readings in place.
import { FilterFlag, SetKind } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { sweepBall } from "../areal/ball";
import { takeSurfaceHull } from "../areal/hull";
import { smoothSurface } from "../areal/regression";
import { Surface } from "../areal/surface";
import { returnEvenValues, takeEvenValues } from "../filter/even-values";
import { filterFourier } from "../filter/fourier";
import { filterGaussian } from "../filter/gaussian";
import { sweepDisc, sweepSegment, takeHull } from "../filter/morphology";
import { PROFILE_BYTES, Profile } from "../filter/profile";
import { filterRobustGaussian } from "../filter/robust-gaussian";
import { filterSpline } from "../filter/spline";
import { BY_WAVELENGTH, Trait, UNKNOWN_FILTER, arealTraits, hasTrait, profileTraits, sideOf } from "../filter/traits";
import { filterWavelet } from "../filter/wavelet";
import { isWellFormed, readDouble, readUpTo, readWord } from "../link/request";
import { dropScratch, hasRefused } from "../memory/arena";
import { setAt, setCount } from "../store/sample-set";
import { RUN_BYTES, Run, readTraceRun } from "./run";

/** A cut-off may exceed the profile by this factor: a turn with a gap still takes 1 UPR. */
const LONGEST_CUTOFF = 1.5;

function filterByWavelength(profile: Profile, traits: i32, cutoff: f64, parameter: f64, flags: i32): Status {
  const shortWave = (flags & FilterFlag.ShortWave) != 0;
  if (!(cutoff >= 1 && (hasTrait(traits, Trait.Fourier) || cutoff <= LONGEST_CUTOFF * profile.span)))
    return Status.BadRequest;
  const robust = hasTrait(traits, Trait.Robust);
  if (hasTrait(traits, Trait.Gaussian) && !robust) return filterGaussian(profile, cutoff, shortWave);
  if (!FULL_BUILD) return Status.Unsupported;
  if (!(parameter >= 0 && parameter <= 1)) return Status.BadRequest;
  const samples = takeEvenValues(profile);
  if (hasRefused()) return Status.OutOfMemory;
  const wavelength = cutoff / samples.spacing;
  let status = Status.Ok;
  if (hasTrait(traits, Trait.Gaussian))
    status = filterRobustGaussian(samples, wavelength, flags & FilterFlag.Rounded ? parameter : 0);
  else if (hasTrait(traits, Trait.Wavelet)) status = filterWavelet(samples, wavelength);
  else if (hasTrait(traits, Trait.Spline)) status = filterSpline(samples, wavelength, parameter, robust);
  else status = filterFourier(samples, wavelength, hasTrait(traits, Trait.SingleWave));
  return status != Status.Ok || returnEvenValues(samples, shortWave) ? status : Status.Overflow;
}

export function filter(): Status {
  const run = changetype<Run>(memory.data(RUN_BYTES, 4));
  if (!readTraceRun(run)) return Status.BadRequest;
  const traits = profileTraits(readWord());
  const flags = readUpTo(FilterFlag.Closed | FilterFlag.ShortWave | FilterFlag.Rounded);
  const index = readDouble();
  const parameter = readDouble();
  const isClosed = (flags & FilterFlag.Closed) != 0;
  if (!isWellFormed() || traits == UNKNOWN_FILTER) return Status.BadRequest;
  const profile = changetype<Profile>(memory.data(PROFILE_BYTES, 8));
  if (!profile.select(run.set, run.first, run.count, isClosed)) return Status.BadRequest;
  dropScratch();
  const size = index * profile.countsPerUnit;
  if (hasTrait(traits, BY_WAVELENGTH)) return filterByWavelength(profile, traits, size, parameter, flags);
  if (!FULL_BUILD) return Status.Unsupported;
  const side = sideOf(traits);
  if (hasTrait(traits, Trait.Hull)) return takeHull(profile, side, parameter / run.set.stepMm);
  if (!(size >= 0 && parameter > 0)) return Status.BadRequest;
  if (hasTrait(traits, Trait.Segment)) return sweepSegment(profile, size, side);
  return sweepDisc(profile, size, parameter / (profile.countsPerUnit * run.set.stepMm), side);
}

export function arealFilter(): Status {
  const places = setAt(readUpTo(setCount - 1));
  const heights = setAt(readUpTo(setCount - 1));
  const traits = arealTraits(readWord());
  const alongMm = readDouble();
  const acrossMm = readDouble();
  const periodMm = readDouble();
  const paired = places.kind == SetKind.Points && heights.kind != SetKind.Points && places.count == heights.count;
  if (!isWellFormed() || traits == UNKNOWN_FILTER || !paired || !(periodMm >= 0)) return Status.BadRequest;
  dropScratch();
  const surface = changetype<Surface>(memory.data(<i32>offsetof<Surface>(), 8));
  surface.select(places, heights, periodMm);
  if (hasTrait(traits, Trait.Hull)) return takeSurfaceHull(surface, sideOf(traits));
  if (!(alongMm > 0)) return Status.BadRequest;
  if (hasTrait(traits, Trait.Disc)) return sweepBall(surface, alongMm, sideOf(traits));
  if (!(acrossMm > 0) || (periodMm > 0 && acrossMm > 1.001 * periodMm)) return Status.BadRequest;
  return smoothSurface(surface, alongMm, acrossMm, hasTrait(traits, Trait.Robust));
}
