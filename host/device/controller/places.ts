// Where a trace's samples lie, in the least memory that keeps its accuracy: even steps, even steps with 16-bit
// corrections, or every place in full. Those travel as their misses from even steps, in as coarse a unit as will do.
import { COORDINATE_BITS } from "../../../protocol/operations.js";
import { rangeOf } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE } from "../../common/geometry/vector.js";
import { type Quantised, gridOf, unscaled } from "./quantise.js";

/** Degrees, or millimetres along a profile: each sample's, or the same even steps in every ring. */
export type Places = Float64Array | { start: number; spacing: number };

interface EncodedPlaces {
  listed?: Quantised;
  corrections?: Quantised;
  /** In turns, or in millimetres along a profile. */
  start: number;
  spacing: number;
}

const COUNTS_PER_DEGREE = 2 ** 32 / 360;
const LARGEST_CORRECTION = 2 ** 15 - 1;
/** Fewer samples fit one page with their angles in full. */
const CROWDING_SAMPLES = 4000;
/** What a corrected angle's rounding may make of the slope of an eccentric trace. */
const ROUNDING_MM = 5e-7;

/** The same for angles that are rounded only to shorten the wire. */
const WIRE_ROUNDING_MM = 5e-8;
/** Nor are they rounded to more than this share of their mean step, or finer than the second figure. */
const WIRE_ROUNDING_SHARE = 0.01;
const MOST_UNITS_PER_DEGREE = 1e6;
/** Fewer angles than this save less than the operation costs. */
const FEWEST_FOLDED = 64;

interface PlacesUse {
  isProfile: boolean;
  rings: number;
  readingSpanMm: number;
  /** Whether the controller has the Angles operation. */
  canUnfold: boolean;
}

/** A profile's positions count upwards from 0. */
function positionColumn(positionsMm: Float64Array): Quantised {
  const { least, greatest } = rangeOf(positionsMm);
  const stepMm = Math.max(greatest - least, 1e-6) / (2 ** COORDINATE_BITS - 2);
  return {
    values: Int32Array.from(positionsMm, (mm) => Math.round((mm - least) / stepMm)),
    shift: 0,
    originMm: least,
    stepMm,
  };
}

function correctedSteps(degrees: Float64Array, readingSpanMm: number): EncodedPlaces | undefined {
  const count = degrees.length;
  const spacingDeg = (degrees[count - 1] - degrees[0]) / (count - 1);
  const misses = degrees.map((angle, i) => (angle - degrees[0] - i * spacingDeg) * COUNTS_PER_DEGREE);
  const { least, greatest } = rangeOf(misses);
  const unitCounts = Math.ceil((greatest - least) / 2 / LARGEST_CORRECTION) + 1;
  const unitDeg = unitCounts / COUNTS_PER_DEGREE;
  // Rounding must leave the samples in order, and all within one turn.
  const apart = degrees.every((angle, i) => (i + 1 < count ? degrees[i + 1] : degrees[0] + 360) - angle > 2 * unitDeg);
  if (!apart || (unitDeg / 2) * RADIANS_PER_DEGREE * (readingSpanMm / 2) > ROUNDING_MM) return undefined;
  const middle = (least + greatest) / 2;
  const pairs = new Int32Array((count + 1) >> 1);
  misses.forEach((miss, i) => (pairs[i >> 1] |= (Math.round((miss - middle) / unitCounts) & 0xffff) << (16 * (i & 1))));
  const start = (degrees[0] + middle / COUNTS_PER_DEGREE) / 360;
  return { corrections: { ...unscaled(pairs), stepMm: unitCounts }, start, spacing: spacingDeg / 360 };
}

/** From −½ to ½. */
const asTurns = (degrees: number): number => degrees / 360 - Math.round(degrees / 360);

function foldedAngles(degrees: Float64Array, readingSpanMm: number): Quantised | undefined {
  const count = degrees.length;
  const slopeMmPerDeg = (readingSpanMm / 2) * RADIANS_PER_DEGREE;
  const allowedDeg = Math.min((2 * WIRE_ROUNDING_MM) / slopeMmPerDeg, (WIRE_ROUNDING_SHARE * 360) / count);
  const enough = 10 ** Math.max(Math.ceil(-Math.log10(allowedDeg)), 0);
  const perDegree = gridOf([degrees], Math.min(enough, MOST_UNITS_PER_DEGREE)) ?? enough;
  if (perDegree > MOST_UNITS_PER_DEGREE) return undefined;
  const start = Math.round(degrees[0] * perDegree);
  const rising = degrees.findIndex((angle, i) => !(degrees[i + 1] > angle));
  const spacing = Math.round(((degrees[rising] - degrees[0]) * perDegree) / Math.max(rising, 1));
  const values = new Int32Array(count);
  for (let i = 0, ringStart = start; i < count; i++) {
    const units = Math.round(degrees[i] * perDegree);
    if (degrees[i] <= degrees[i - 1]) ringStart = units;
    // Rounding must not close a ring on its own first sample.
    else if (i > 0 && units - ringStart === 360 * perDegree) return undefined;
    values[i] = (units - start - i * spacing) % (360 * perDegree);
  }
  const turns = { start: asTurns(start / perDegree), spacing: asTurns(spacing / perDegree), unit: 1 / perDegree / 360 };
  return { ...unscaled(values), turns };
}

/** The choice depends on the data and the protocol's revision alone, so that every controller gives the same bits. */
export function encodePlaces(places: Places, { isProfile, rings, readingSpanMm, canUnfold }: PlacesUse): EncodedPlaces {
  if (!(places instanceof Float64Array)) {
    const perUnit = isProfile ? 1 : 360;
    return { start: places.start / perUnit, spacing: places.spacing / perUnit };
  }
  if (isProfile) return { listed: positionColumn(places), start: 0, spacing: 0 };
  const corrected = rings === 1 && places.length > CROWDING_SAMPLES ? correctedSteps(places, readingSpanMm) : undefined;
  if (corrected) return corrected;
  const folded = canUnfold && places.length >= FEWEST_FOLDED ? foldedAngles(places, readingSpanMm) : undefined;
  const listed = folded ?? unscaled(Int32Array.from(places, (angle) => Math.floor(angle * COUNTS_PER_DEGREE)));
  return { listed, start: 0, spacing: 0 };
}
