// What the host must know of each of the controller's filters.
import { FilterKind } from "../../../protocol/operations.js";
import type { FilterPass } from "../../device/controller/trace-operations.js";

interface FilterTraits {
  /** What a pass's index is: a cut-off that waves fade across, a sharp limit or one wave, or an element's size. */
  index: "cut-off" | "wave" | "size";
  /** The core build has it. */
  inCore: boolean;
  /** Each harmonic is scaled by itself, so an eccentricity cannot leak into the form. */
  separatesHarmonics: boolean;
  /** About the working space that it takes for each sample. Other columns give way to that. */
  workBytes: number;
}

const MORPHOLOGICAL: FilterTraits = { index: "size", inCore: false, separatesHarmonics: false, workBytes: 8 };

const FILTER_TRAITS: Record<FilterKind, FilterTraits> = {
  [FilterKind.Gaussian]: { index: "cut-off", inCore: true, separatesHarmonics: true, workBytes: 0 },
  [FilterKind.Spline]: { index: "cut-off", inCore: false, separatesHarmonics: true, workBytes: 8 },
  [FilterKind.RobustGaussian]: { index: "cut-off", inCore: false, separatesHarmonics: false, workBytes: 14 },
  [FilterKind.RobustSpline]: { index: "cut-off", inCore: false, separatesHarmonics: false, workBytes: 90 },
  [FilterKind.Wavelet]: { index: "cut-off", inCore: false, separatesHarmonics: false, workBytes: 24 },
  [FilterKind.Fourier]: { index: "wave", inCore: false, separatesHarmonics: true, workBytes: 360 },
  [FilterKind.Harmonic]: { index: "wave", inCore: false, separatesHarmonics: true, workBytes: 360 },
  [FilterKind.DilateDisc]: MORPHOLOGICAL,
  [FilterKind.ErodeDisc]: MORPHOLOGICAL,
  [FilterKind.DilateSegment]: MORPHOLOGICAL,
  [FilterKind.ErodeSegment]: MORPHOLOGICAL,
  [FilterKind.UpperHull]: MORPHOLOGICAL,
  [FilterKind.LowerHull]: MORPHOLOGICAL,
};

export const traitsOf = ({ kind }: FilterPass): FilterTraits => FILTER_TRAITS[kind];

export const workBytesOf = (passes: FilterPass[]): number =>
  Math.max(0, ...passes.map((pass) => traitsOf(pass).workBytes));
