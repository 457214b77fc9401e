// A tolerance indicator as data. Lengths are millimetres. An element that is not indicated is absent.

export type Characteristic =
  | "straightness"
  | "flatness"
  | "roundness"
  | "cylindricity"
  | "line-profile"
  | "surface-profile"
  | "parallelism"
  | "perpendicularity"
  | "angularity"
  | "position"
  | "concentricity"
  | "coaxiality"
  | "symmetry"
  | "circular-runout"
  | "total-runout";

export type Association = "C" | "CE" | "CI" | "G" | "GE" | "GI" | "N" | "X";
export type Parameter = "T" | "P" | "V" | "Q";
export type AssociatedFeature = "C" | "G" | "N" | "T" | "X";
export type MaterialCondition = "M" | "L";

export type LinearFilterType = "G" | "S" | "SW" | "CW" | "RG" | "RS" | "F";
export type MorphologicalFilterType = "OD" | "CD" | "AD" | "OH" | "CH" | "AH" | "OB" | "CB" | "AB" | "H";
export type FilterType = LinearFilterType | MorphologicalFilterType;

export interface FilterStage {
  type: FilterType;
  /** Millimetres along an open direction and UPR around a closed one; a morphological element's size in millimetres. */
  index: number;
}

/** The filter along one direction. A band of one type may be written in either order, and is kept as written. */
export interface DirectionFilter {
  longWavePass?: FilterStage;
  shortWavePass?: FilterStage;
  /** `F3`: one Fourier component alone. */
  harmonic?: number;
}

/** One direction, or two: on a cylinder the open one comes first. */
export type Filter = [DirectionFilter] | [DirectionFilter, DirectionFilter];

/** The portion that the tolerance applies to, wherever on the feature it lies. */
export type Extent =
  | { kind: "length"; lengthMm: number }
  | { kind: "rectangle"; lengthMm: number; widthMm: number }
  | { kind: "circle"; diameterMm: number }
  | { kind: "angle"; angleDeg: number }
  | { kind: "length-angle"; lengthMm: number; angleDeg: number }
  | { kind: "angle-angle"; angleDeg: number; secondAngleDeg: number };

/** One datum compartment. Several letters make a common datum. */
export interface DatumReference {
  letters: string[];
  material?: MaterialCondition;
}

/** An intersection, orientation or collection plane, or a direction feature. */
export interface Auxiliary {
  relation: "parallel" | "perpendicular" | "angled" | "including" | "runout";
  datum: string;
  /** The TED that goes with "angled". */
  angleDeg?: number;
}

export interface Specification {
  characteristic: Characteristic;
  zoneShape: "width" | "diameter" | "sphere";
  toleranceMm: number;
  /** `0,1-0,3`: the width at the far end. */
  endToleranceMm?: number;
  extent?: Extent;
  combination?: "CZ" | "SZ";
  /** UZ, positive out of the material. */
  zoneOffset?: { startMm: number; endMm?: number };
  /** OZ */
  offsetFree?: true;
  /** VA */
  angleFree?: true;
  /** >< */
  orientationOnly?: true;
  filter?: Filter;
  /** Ⓒ Ⓖ Ⓝ Ⓣ Ⓧ */
  associatedFeature?: AssociatedFeature;
  /** Ⓐ */
  derived?: true;
  /** `Ⓟ32-7` runs from 7 to 32 past the feature's nominal point. A bare Ⓟ has no `toMm`. */
  projected?: { fromMm: number; toMm?: number };
  association?: Association;
  parameter?: Parameter;
  material?: MaterialCondition;
  /** Ⓡ */
  reciprocity?: true;
  /** Ⓕ */
  freeState?: true;
  datums: DatumReference[];
  intersectionPlane?: Auxiliary;
  orientationPlane?: Auxiliary;
  directionFeature?: Auxiliary;
  collectionPlane?: Auxiliary;
  /** `4×` */
  featureCount?: number;
  /** UF */
  united?: true;
  /** `J↔K`: the names of two of the plan's points. */
  between?: [string, string];
  coverage?: "all-around" | "all-over";
  /** ACS */
  anyCrossSection?: true;
  /** LE */
  lineElement?: true;
  /** NC */
  notConvex?: true;
  threadDiameter?: "LD" | "MD" | "PD";
}
