// Each filter's traits. The order of the kinds' numbers means nothing.
import { ArealKind, FilterKind } from "../../protocol/operations";

export const UNKNOWN_FILTER = 0;

/** A filter has one method, and perhaps some of its variants. */
export enum Trait {
  Gaussian = 1 << 0,
  Spline = 1 << 1,
  Wavelet = 1 << 2,
  Fourier = 1 << 3,
  /** A ball, on a surface. */
  Disc = 1 << 4,
  Segment = 1 << 5,
  Hull = 1 << 6,
  // The variants.
  Robust = 1 << 7,
  /** Keeps one wave alone. */
  SingleWave = 1 << 8,
  /** Touches the readings from below. */
  Lower = 1 << 9,
}

/** The methods whose nesting index is a wavelength. */
export const BY_WAVELENGTH = Trait.Gaussian | Trait.Spline | Trait.Wavelet | Trait.Fourier;

export function profileTraits(kind: FilterKind): i32 {
  if (kind == FilterKind.Gaussian) return Trait.Gaussian;
  if (kind == FilterKind.RobustGaussian) return Trait.Gaussian | Trait.Robust;
  if (kind == FilterKind.Spline) return Trait.Spline;
  if (kind == FilterKind.RobustSpline) return Trait.Spline | Trait.Robust;
  if (kind == FilterKind.Wavelet) return Trait.Wavelet;
  if (kind == FilterKind.Fourier) return Trait.Fourier;
  if (kind == FilterKind.Harmonic) return Trait.Fourier | Trait.SingleWave;
  if (kind == FilterKind.DilateDisc) return Trait.Disc;
  if (kind == FilterKind.ErodeDisc) return Trait.Disc | Trait.Lower;
  if (kind == FilterKind.DilateSegment) return Trait.Segment;
  if (kind == FilterKind.ErodeSegment) return Trait.Segment | Trait.Lower;
  if (kind == FilterKind.UpperHull) return Trait.Hull;
  if (kind == FilterKind.LowerHull) return Trait.Hull | Trait.Lower;
  return UNKNOWN_FILTER;
}

export function arealTraits(kind: ArealKind): i32 {
  if (kind == ArealKind.Gaussian) return Trait.Gaussian;
  if (kind == ArealKind.RobustGaussian) return Trait.Gaussian | Trait.Robust;
  if (kind == ArealKind.DilateBall) return Trait.Disc;
  if (kind == ArealKind.ErodeBall) return Trait.Disc | Trait.Lower;
  if (kind == ArealKind.UpperHull) return Trait.Hull;
  if (kind == ArealKind.LowerHull) return Trait.Hull | Trait.Lower;
  return UNKNOWN_FILTER;
}

/** Whether a filter has any of the wanted traits. */
export function hasTrait(traits: i32, wanted: i32): bool {
  return (traits & wanted) != 0;
}

/** +1 for a filter that touches the readings from above, −1 from below. */
export function sideOf(traits: i32): i32 {
  return hasTrait(traits, Trait.Lower) ? -1 : 1;
}
