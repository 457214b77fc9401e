// What the library returns and `--json` prints. Lengths are millimetres, unrounded, and angles are degrees.
import type { ErrorCode } from "../errors.js";
import type { Doubt } from "./doubts.js";
import type { FeatureType } from "./plan.js";
import type { Vector } from "./probe-data.js";
import type { Characteristic } from "./specification.js";

export type Verdict = "pass" | "fail" | "undecided";

/** Who computed a result. */
export interface ControllerReport {
  runtime: string;
  build: "core" | "full";
  /** Identifies the module's source: equal ids give bit-identical results. */
  moduleId: string;
  /** All the time spent inside the module for this job, by the controller's clock. */
  busyMicroseconds: number;
  /** Of a trial: the most memory that the job held. Older firmware does not say. */
  peakBytes?: number;
  /** Why the job ran in-process although a port was named. */
  fallback?: string;
}

/** An ideal feature in the gauge's frame. */
export interface IdealFeature {
  type: FeatureType;
  point: Vector;
  /** A unit vector: the normal of a plane or a circle, otherwise the axis. */
  direction: Vector;
  diameter?: number;
  tubeDiameter?: number;
  angle?: number;
  width?: number;
}

/** A point that decides a minimax result. */
export interface Contact {
  /** As probed, before any filter. For readings without a radius, the reading stands in for it. */
  point: Vector;
  /** "peak" is on the side out of the material. */
  side: "peak" | "valley";
  /** Its share of the proof of the lower bound. */
  weight: number;
}

interface Deviations {
  /** From the reference feature, positive out of the material, after any filter. */
  deviation: number[];
  /** Which entries are contact points. */
  contactIndices: number[];
}

/** The local deviations, laid out for a picture. */
export type DeviationPlot = Deviations &
  (
    | { kind: "polar"; angle: number[]; /** Absent for a formula, which has no material. */ internal?: boolean }
    | { kind: "profile"; position: number[] }
    | { kind: "map"; u: number[]; v: number[] }
    | { kind: "unrolled"; angle: number[]; height: number[] }
  );

/** One term `amplitude · cos(upr · θ − phase)` of a trace. */
export interface Harmonic {
  upr: number;
  amplitude: number;
  phase: number;
}

export interface RoundnessAnalysis {
  kind: "roundness";
  /** From 1 UPR upwards. */
  harmonics: Harmonic[];
  /** The UPRs of the largest harmonics above the first, largest first. */
  dominantLobes: number[];
  eccentricity: number;
  eccentricityAngle: number;
  /** Absent for readings without a radius. */
  diameter?: number;
  peakAngle: number;
  valleyAngle: number;
  /** Millimetres per degree. */
  largestSlope: number;
  largestSlopeAngle: number;
  /** The largest range within any sector of `sectorAngle`. */
  sectorRoundness: number;
  sectorAngle: number;
}

export interface CylinderAnalysis {
  kind: "cylinder";
  diameter?: number;
  /** The change of radius from the first section to the last, along the least-squares line of the radii. */
  taper: number;
  axisStraightness: number;
  /** Absent where the points do not line up along the axis. */
  generatrixStraightness?: number;
}

/** What was done to a trace before it was judged. */
export interface Conditioning {
  excluded?: { from: number; to: number }[];
  dirt?: { from: number; to: number; height: number; samples: number }[];
  /** `nonRepeating` is the largest spread between the turns at one angle. */
  turns?: {
    count: number;
    nonRepeating: number;
    /** From 1, where one turn is judged in place of the mean. */ worst?: number;
  };
}

/** One feature of a pattern or a list, against its own part of a location's zone. */
export interface MemberResult {
  name: string;
  /** From the zone's middle to that of the least-squares feature, along the drawing's axes. */
  offset: Vector;
  /** The least-squares diameter or width. */
  size?: number;
  bonus?: number;
  value: number;
  /** With the bonus. */
  tolerance: number;
}

/** One tolerance on one feature, or on a group of them. */
export interface Evaluation {
  /** The indicator in canonical form. For any other check, a plain description. */
  spec: string;
  characteristic: Characteristic | "size" | "formula" | "harmonics";
  value: number;
  /** What `value` is compared with. With Ⓜ or Ⓛ it includes `bonus`. For a size it is the greatest allowed. */
  tolerance: number;
  /** For a size, the least allowed. */
  lowerLimit?: number;
  /** Where the limits hold many sizes, or two: the one that is held to the lower limit, and the one to the upper. */
  least?: number;
  greatest?: number;
  verdict: Verdict;
  warningLimits?: { lower?: number; upper: number };
  /** The check passed, but beyond this warning limit. */
  nearLimit?: "lower" | "upper";
  /** Of a part that passed. Classes count from 1, in rising order. */
  class?: { name: string; number: number };
  /** The value is that at 20 °C, from a part that had this temperature in °C. */
  temperature?: number;
  /** The tolerance gained by a material requirement. */
  bonus?: number;
  /** By how much `value` fell because a datum with Ⓜ or Ⓛ may shift. */
  datumGain?: number;
  uncertainty?: number;
  /** For a minimax zone: the optimum lies between these. */
  bounds?: { lower: number; upper: number };
  contacts?: Contact[];
  reference?: IdealFeature;
  /** Each section's value where the worst one counts. `position` is its height, or its radius on a face. */
  sections?: { position: number; value: number }[];
  /** Each feature's or indicator's own result, where the worst one counts. */
  parts?: (Evaluation & { name: string })[];
  /** For the location of several features. */
  members?: MemberResult[];
  /** Ⓕ: the tolerance holds for the part unclamped. */
  freeState?: true;
  conditioning?: Conditioning;
  /** Each choice that shaped the value, in words. */
  conventions: string[];
  /** Remarks, and the text of each doubt. */
  warnings: string[];
  /** Why the part may be worse than its value says. Only results that the first release stored lack the list. */
  doubts?: Doubt[];
  /** Doubts that were accepted by their code, and so stand in neither list. */
  acceptedDoubts?: Doubt[];
  /** With the option `plot`. */
  plot?: DeviationPlot;
  /** With the option `analysis`. */
  analysis?: RoundnessAnalysis | CylinderAnalysis;
}

export interface EvaluateResult extends Evaluation {
  controller: ControllerReport;
}

export interface FitResult extends IdealFeature {
  method: string;
  /** The range of the deviations from this feature. */
  form: number;
  conventions: string[];
  controller: ControllerReport;
}

/** A spindle's error and a part's form, told apart. It serves as the option `spindleError`. */
export interface SeparateResult {
  method: string;
  /** The spindle's, evenly spaced over one turn from 0°. */
  errorMm: number[];
  spindleRange: number;
  partMm: number[];
  partRange: number;
  conventions: string[];
  controller: ControllerReport;
}

export interface CheckResult extends Evaluation {
  name: string;
}

/** A check that gave no value. */
export interface RefusedCheck {
  name: string;
  verdict: "no-result";
  error: { code: ErrorCode; reason: string; remedy: string };
}

export interface InspectResult {
  part: string;
  /** "fail" if any check fails, else "undecided" if any is. */
  verdict: Verdict;
  results: CheckResult[];
  controller: ControllerReport;
}
