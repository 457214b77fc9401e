import type { DoubtCode } from "./doubts.js";
import type { Formula } from "./formula.js";
import type { Mesh, Outline, ProbeData, Vector } from "./probe-data.js";
import type { SizeRule } from "./sizes.js";
import type { Association, Filter, Specification } from "./specification.js";

export type FeatureType =
  | "point"
  | "line"
  | "plane"
  | "circle"
  | "cylinder"
  | "cone"
  | "sphere"
  | "torus"
  | "slab"
  | "profile"
  | "surface"
  | "spindle";

/** Theoretically exact geometry in the drawing's frame, in millimetres and degrees. */
export interface Nominal {
  point?: Vector;
  /** A unit vector. */
  direction?: Vector;
  /** Of a torus: that of the circle through the tube's middle. */
  diameter?: number;
  tubeDiameter?: number;
  /** A cone's full angle. */
  angle?: number;
  width?: number;
  /** Of a slab: the way that a projected zone runs from `point`. */
  projection?: Vector;
  shape?: Outline | Mesh;
}

/** The nominal is the first member. The others follow anticlockwise about its direction through `about`, or in a row. */
export type Pattern = {
  count: number;
  /** Where each member had a file of its own: how many of the feature's points came from each. */
  pointCounts?: readonly number[];
} & ({ about: Vector; step?: undefined } | { step: Vector; about?: undefined });

/** Degrees from one angle to another, anticlockwise and perhaps across 0°, or "auto" to find the gaps. */
export type Exclusion = readonly [number, number] | "auto";

/** A spindle's own radial error, evenly spaced over one turn from 0°. */
export interface SpindleError {
  errorMm: ArrayLike<number>;
}

/** How to read one feature's probe data. */
export interface FeatureOptions {
  /** A bore or a slot: the material is outside. */
  internal?: boolean;
  /** Out of the probed face's material, in the gauge's frame. */
  outward?: Vector;
  /** The part's radius at reading 0, for `deviation` data. */
  radius?: number;
  /** The data is the path of the centre of a ball tip of this radius. */
  tipRadius?: number;
  exclude?: readonly Exclusion[];
  /** Remove dirt: at most this share of the samples, from 0 to 0.1. */
  removeDirt?: number;
  /** A spline filter's tension, from 0 to 1. */
  tension?: number;
  /** Subtracted from each trace. */
  spindleError?: SpindleError;
}

/** Temperatures are in °C, and coefficients per kelvin. "live" comes with each part's probe data. */
export interface Thermal {
  temperature?: number | "live";
  expansion?: number;
  /** The master's, when the probes were set to it. */
  masterTemperature?: number | "live";
  /** The part's by default. */
  masterExpansion?: number;
  /** A temperature outside this gives no result. */
  temperatureRange?: readonly number[];
}

/** How a station has placed one probe's readings in the probe data. */
export interface Mount {
  /** Added to the spindle's angle. */
  atDeg: number;
  /** The radius, or on a face the height, that is added to each reading. */
  zeroMm?: number;
}

export interface PlanFeature extends FeatureOptions, Thermal {
  type: FeatureType;
  /** Absent for a spindle, and for a live feature, whose data comes with each part. */
  data?: ProbeData;
  /** Where a station gets the data. A probe that states no height is meant to stand at 0, and a file may be cut off. */
  live?: "probe" | "folder";
  /** Only so many degrees of the turn are meant to be probed. */
  arc?: number;
  /** Least and greatest size: a diameter, or a slab's width. */
  size?: readonly [number, number];
  /** The modifier that is drawn with the size. */
  sizeRule?: SizeRule;
  /** In place of `data`: three probes, each reading the part at the spindle's angle plus `at`. */
  probes?: readonly { at: number; data?: ProbeData }[];
  mount?: Mount;
  nominal?: Nominal;
  pattern?: Pattern;
  /** As a datum, the feature counts only within these circles of the drawing's frame. */
  targets?: readonly { point: Vector; diameter: number }[];
  /** Which diameter of a thread or gear the data describes. */
  threadDiameter?: "LD" | "MD" | "PD";
}

/** Limits inside the tolerance: in millimetres, or as the share of it that may be used without a warning. */
export type WarningBand = { lowerMm?: number; upperMm: number } | { share: number };

/** One of the groups into which good parts are sorted for selective assembly. */
export interface SizeClass {
  name: string;
  limitsMm: readonly [number, number];
}

interface CheckBase {
  name: string;
  features: string[];
  /** The standard uncertainty of this check's value, in millimetres. */
  uncertainty?: number;
  /** Doubts that do not count in this check. */
  accept?: readonly DoubtCode[];
  warn?: WarningBand;
  /** In rising order. */
  classes?: readonly SizeClass[];
}

export type PlanCheck =
  | (CheckBase & { kind: "tolerance"; /** Several when stacked. */ specifications: Specification[] })
  | (CheckBase & { kind: "size"; rule?: SizeRule; /** For SR and SQ. */ spreadLimitMm?: number })
  | (CheckBase & { kind: "formula"; text: string; formula: Formula; lowerMm?: number; upperMm: number })
  | (CheckBase & { kind: "harmonics"; limits: { fromUpr: number; toUpr: number; amplitudeMm: number }[] });

export type DatumAssociation = "minimax" | "least-squares";

/** What the drawing's title block sets for every indicator that does not say otherwise. */
export interface PlanDefaults {
  filter?: Filter;
  formFilter?: Filter;
  orientationFilter?: Filter;
  locationFilter?: Filter;
  /** For form tolerances. */
  association?: Association;
  datumAssociation?: DatumAssociation;
  uncertainty?: number;
}

/** A part's features and checks, with every file that it names already read. */
export interface Plan {
  part: string;
  defaults: PlanDefaults;
  /** Named places in the drawing's frame, for "between". */
  points: ReadonlyMap<string, Vector>;
  features: ReadonlyMap<string, PlanFeature>;
  checks: PlanCheck[];
  /** Doubts that count in no check. */
  accept?: readonly DoubtCode[];
}
