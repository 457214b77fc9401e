// Every word and symbol of the indicator language, once, for reading, writing and explaining.
import type {
  AssociatedFeature,
  Association,
  Auxiliary,
  Characteristic,
  FilterType,
  Parameter,
} from "../../common/types/specification.js";

/** Other names and symbols. Case, accents, spaces, hyphens and apostrophes do not count. */
export const CHARACTERISTICS: Record<Characteristic, { names: string[]; symbols: string[] }> = {
  straightness: { names: ["rectitude"], symbols: ["⏤", "—", "―", "─"] },
  flatness: { names: ["planéité"], symbols: ["⏥", "▱"] },
  roundness: { names: ["circularity", "circularité"], symbols: ["○", "◯"] },
  cylindricity: { names: ["cylindricité"], symbols: ["⌭"] },
  "line-profile": { names: ["profile of a line", "profile any line", "profil d'une ligne"], symbols: ["⌒"] },
  "surface-profile": { names: ["profile of a surface", "profile any surface", "profil d'une surface"], symbols: ["⌓"] },
  parallelism: { names: ["parallélisme"], symbols: ["∥", "//", "⫽", "‖"] },
  perpendicularity: { names: ["perpendicularité"], symbols: ["⟂", "⊥"] },
  angularity: { names: ["inclinaison"], symbols: ["∠"] },
  position: { names: ["true position", "localisation"], symbols: ["⌖", "⊕"] },
  concentricity: { names: ["concentricité"], symbols: [] },
  coaxiality: { names: ["coaxialité"], symbols: ["◎", "⊙"] },
  symmetry: { names: ["symétrie"], symbols: ["⌯", "≡"] },
  "circular-runout": { names: ["runout", "battement circulaire", "battement"], symbols: ["↗"] },
  "total-runout": { names: ["battement total"], symbols: ["⌰", "↗↗"] },
};

const PLANES = "two parallel planes";

/** The limits of a zone that is a width, and the feature that it holds. */
export const MEANINGS: Record<Characteristic, [limits: string, feature: string]> = {
  straightness: ["two parallel straight lines", "each line of the surface"],
  flatness: [PLANES, "the surface"],
  roundness: ["two concentric circles", "each cross-section, of which the worst counts"],
  cylindricity: ["two coaxial cylinders", "the whole surface"],
  "line-profile": ["two lines that follow the nominal outline", "each line of the surface"],
  "surface-profile": ["two surfaces that follow the nominal one", "the whole surface"],
  parallelism: [PLANES, "the surface, or the median feature of a feature of size"],
  perpendicularity: [PLANES, "the surface, or the median feature of a feature of size"],
  angularity: [PLANES, "the surface, or the median feature of a feature of size"],
  position: [PLANES, "the surface, or the median feature of a feature of size"],
  concentricity: [PLANES, "the centre point"],
  coaxiality: [PLANES, "the median line, or a circle's centre"],
  symmetry: [PLANES, "the median surface or line"],
  "circular-runout": ["two circles about the datum axis", "each circular line, of which the worst counts"],
  "total-runout": ["two cylinders about the datum axis, or two planes square to it", "the whole surface"],
};

export const FORM: Characteristic[] = ["straightness", "flatness", "roundness", "cylindricity"];
export const PROFILE: Characteristic[] = ["line-profile", "surface-profile"];
export const ORIENTATION: Characteristic[] = ["parallelism", "perpendicularity", "angularity"];
export const LOCATION: Characteristic[] = ["position", "concentricity", "coaxiality", "symmetry"];
export const RUNOUT: Characteristic[] = ["circular-runout", "total-runout"];

/** `size` says what the one index of a morphological filter measures. */
export const FILTERS: Record<FilterType, { name: string; size?: string }> = {
  G: { name: "Gaussian" },
  S: { name: "spline" },
  SW: { name: "spline wavelet" },
  CW: { name: "complex wavelet" },
  RG: { name: "robust Gaussian" },
  RS: { name: "robust spline" },
  F: { name: "Fourier" },
  OD: { name: "opening", size: "a disc of radius" },
  CD: { name: "closing", size: "a disc of radius" },
  AD: { name: "alternating", size: "a disc of radius" },
  OH: { name: "opening", size: "a segment of length" },
  CH: { name: "closing", size: "a segment of length" },
  AH: { name: "alternating", size: "a segment of length" },
  OB: { name: "opening", size: "a ball of radius" },
  CB: { name: "closing", size: "a ball of radius" },
  AB: { name: "alternating", size: "a ball of radius" },
  H: { name: "convex hull", size: "index" },
};

export const ASSOCIATIONS: Record<Association, string> = {
  C: "minimax (minimum zone)",
  CE: "minimax, kept outside the material",
  CI: "minimax, kept inside the material",
  G: "least squares",
  GE: "least squares, kept outside the material",
  GI: "least squares, kept inside the material",
  N: "minimum circumscribed",
  X: "maximum inscribed",
};

export const PARAMETERS: Record<Parameter, string> = {
  T: "total range",
  P: "peak height",
  V: "valley depth",
  Q: "standard deviation",
};

export const ASSOCIATED_FEATURES: Record<AssociatedFeature, string> = {
  C: "minimax",
  G: "least-squares",
  N: "minimum circumscribed",
  T: "tangent",
  X: "maximum inscribed",
};

export const THREAD_DIAMETERS = { LD: "minor", MD: "major", PD: "pitch" } as const;

type Relation = Auxiliary["relation"];

/** The first spelling is the canonical one. */
export const RELATIONS: Record<Relation, string[]> = {
  parallel: ["∥", "//", "parallel", "parallelism", "parallèle"],
  perpendicular: ["⊥", "⟂", "perpendicular", "perpendicularity", "perpendiculaire"],
  angled: ["∠", "angled", "angle", "angularity", "inclined", "incliné"],
  including: ["⌯", "≡", "including", "symmetry", "incluant"],
  runout: ["↗", "runout", "run-out", "battement"],
};

const ORIENTED: Relation[] = ["parallel", "perpendicular", "angled"];

/** The plane and feature indicators, in the order in which they follow the indicator. */
export const AUXILIARIES = [
  { key: "intersectionPlane", word: "intersection", noun: "plane", relations: [...ORIENTED, "including"] },
  { key: "orientationPlane", word: "orientation", noun: "plane", relations: ORIENTED },
  { key: "directionFeature", word: "direction", noun: "feature", relations: [...ORIENTED, "runout"] },
  { key: "collectionPlane", word: "collection", noun: "plane", relations: [...ORIENTED, "including"] },
] as const;

/** Two or three capitals that can never be a datum's name. */
export const MODIFIER_WORDS = ["CZ", "SZ", "UZ", "OZ", "VA", "UF", "ACS", "LE", "NC", "LD", "MD", "PD"];

/** The name of a datum or of a point, as a pattern. */
export const NAME = "[A-Za-z][A-Za-z0-9_]*";

const CIRCLED_A = 0x24b6;
const PLAIN_A = 0x41;

export function circled(letter: string): string {
  return String.fromCharCode(letter.charCodeAt(0) - PLAIN_A + CIRCLED_A);
}

export function uncircled(symbol: string): string {
  return String.fromCharCode(symbol.charCodeAt(0) - CIRCLED_A + PLAIN_A);
}
