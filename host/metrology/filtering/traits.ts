// What the host must know of each filter that an indicator may name, and of each that the controller runs.
import { FilterKind } from "../../../protocol/operations.js";
import type { FilterType } from "../../common/types/specification.js";
import type { FilterPass } from "../../device/controller/trace-operations.js";

/** A linear filter is one kind of pass, and a morphological one has an element. One with neither is refused. */
interface TypeTraits {
  kind?: FilterKind;
  element?: "disc" | "segment" | "ball" | "hull";
  /** A choice that results must name. */
  convention?: (tension: number) => string;
}

const tensionWords = (tension: number): string => `The spline's tension is ${tension}.`;
const alternatingWords = (): string => "Alternating: closing, then opening, at ¼, ½ and all of the size.";

export const FILTER_TYPES: Record<FilterType, TypeTraits> = {
  G: { kind: FilterKind.Gaussian },
  S: { kind: FilterKind.Spline, convention: tensionWords },
  SW: {
    kind: FilterKind.Wavelet,
    convention: () => "The wavelet's cut-off is the nearest octave of the samples' spacing.",
  },
  CW: {},
  RG: { kind: FilterKind.RobustGaussian },
  RS: { kind: FilterKind.RobustSpline, convention: tensionWords },
  F: { kind: FilterKind.Fourier },
  OD: { element: "disc" },
  CD: { element: "disc" },
  AD: { element: "disc", convention: alternatingWords },
  OH: { element: "segment" },
  CH: { element: "segment" },
  AH: { element: "segment", convention: alternatingWords },
  OB: { element: "ball" },
  CB: { element: "ball" },
  AB: { element: "ball", convention: alternatingWords },
  H: { element: "hull" },
};

interface PassTraits {
  /** What a pass's index is: a cut-off that waves fade across, a sharp limit or one wave, or an element's size. */
  index: "cut-off" | "wave" | "size";
  /** The core build has it. */
  inCore: boolean;
  /**
   * Set if each harmonic is scaled by itself, so that an eccentricity cannot leak into the form: the share that a
   * long-wave pass leaves of a wave one turn long.
   */
  gain?: (index: number, tension: number) => number;
  /** About the working space that it takes for each sample. Other columns give way to that. */
  workBytes: number;
}

const MORPHOLOGICAL: PassTraits = { index: "size", inCore: false, workBytes: 8 };

const PASS_TRAITS: Record<FilterKind, PassTraits> = {
  [FilterKind.Gaussian]: { index: "cut-off", inCore: true, workBytes: 0, gain: (index) => 2 ** -(index ** 2) },
  [FilterKind.Spline]: {
    index: "cut-off",
    inCore: false,
    workBytes: 8,
    gain: (index, tension) => 1 / (1 + tension * index ** 2 + (1 - tension) * index ** 4),
  },
  [FilterKind.RobustGaussian]: { index: "cut-off", inCore: false, workBytes: 14 },
  [FilterKind.RobustSpline]: { index: "cut-off", inCore: false, workBytes: 90 },
  [FilterKind.Wavelet]: { index: "cut-off", inCore: false, workBytes: 24 },
  [FilterKind.Fourier]: { index: "wave", inCore: false, workBytes: 360, gain: (index) => Number(index <= 1) },
  [FilterKind.Harmonic]: { index: "wave", inCore: false, workBytes: 360, gain: (index) => Number(index === 1) },
  [FilterKind.DilateDisc]: MORPHOLOGICAL,
  [FilterKind.ErodeDisc]: MORPHOLOGICAL,
  [FilterKind.DilateSegment]: MORPHOLOGICAL,
  [FilterKind.ErodeSegment]: MORPHOLOGICAL,
  [FilterKind.UpperHull]: MORPHOLOGICAL,
  [FilterKind.LowerHull]: MORPHOLOGICAL,
};

export const traitsOf = ({ kind }: FilterPass): PassTraits => PASS_TRAITS[kind];

export const workBytesOf = (passes: FilterPass[]): number =>
  Math.max(0, ...passes.map((pass) => traitsOf(pass).workBytes));

/** The share of a ring's eccentricity that the passes leave. */
export const firstHarmonicGain = (passes: FilterPass[]): number =>
  passes.reduce((share, pass) => {
    const gain = traitsOf(pass).gain?.(pass.index, pass.parameter ?? 0) ?? 1;
    return share * (pass.shortWave ? 1 - gain : gain);
  }, 1);
