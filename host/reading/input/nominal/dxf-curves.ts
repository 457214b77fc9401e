// A drawing's SPLINE and ELLIPSE entities as Bézier segments. Both are given in world coordinates.
import { type Bezier, ellipseSegments, splineSegments } from "./bezier.js";
import { CURVE_ERROR_MM } from "./curve-arcs.js";
import { EXPORT_AGAIN, type Entity, numberOf, numbersOf, refuseTilted, sideOf } from "./dxf-entities.js";
import { MAX_SPLINE_DEGREE } from "../limits.js";
import { JOIN_MM, checkVertexCount } from "./outline.js";
import { counted, refuse } from "../refusal.js";
import type { Unit } from "../units.js";

export interface Curve {
  segments: Bezier[];
  /** Heights between which it lies. */
  levelsMm: number[];
}

const TURN = 2 * Math.PI;
/** Writers round a whole turn, to as few as four decimals. */
const WHOLE_TURN_RADIANS = 1e-4;
/** Bits of a spline's flags. */
const CLOSED_OR_PERIODIC = 1 | 2;
/** Products of weights must keep their digits. */
const MOST_WEIGHT_RATIO = 1e12;

function refuseDamaged(entity: Entity, fault: string): never {
  refuse(`line ${entity.line}: the ${entity.type} ${fault}`, EXPORT_AGAIN);
}

export function ellipseOf(entity: Entity, unit: Unit): Curve {
  const [x, y, majorX, majorY] = [10, 20, 11, 21].map((code) => numberOf(entity, code, undefined, unit));
  const [z, majorZ] = [30, 31].map((code) => numberOf(entity, code, 0, unit));
  const ratio = numberOf(entity, 40);
  if (!(ratio > 0) || (majorX === 0 && majorY === 0)) refuseDamaged(entity, "has an axis with no length above 0");
  if (Math.abs(majorZ) > JOIN_MM) refuseTilted(entity);
  const from = numberOf(entity, 41, 0);
  const span = numberOf(entity, 42, TURN) - from;
  if (Math.abs(span) < 1e-12)
    refuse(`line ${entity.line}: the ELLIPSE may be empty or whole`, "Remove it, or draw it again.");
  if (Math.abs(span) > TURN + WHOLE_TURN_RADIANS) refuseDamaged(entity, "runs for more than a turn of 2π");
  const sweep = Math.abs(span) > TURN - WHOLE_TURN_RADIANS ? TURN : (span + TURN) % TURN;
  const minor = sideOf(entity) * ratio;
  return {
    segments: ellipseSegments([x, y], [majorX, majorY], [-minor * majorY, minor * majorX], from, sweep),
    levelsMm: [z],
  };
}

function weightsOf(entity: Entity, count: number): number[] {
  const weights = numbersOf(entity, 41);
  if (weights.length === 0) return new Array<number>(count).fill(1);
  if (weights.length !== count) refuseDamaged(entity, "does not have one weight for each control point");
  const greatest = weights.reduce((most, weight) => Math.max(most, weight));
  if (!weights.every((weight) => weight * MOST_WEIGHT_RATIO > greatest && weight > 0))
    refuseDamaged(entity, "has a weight that is negative or next to 0");
  return weights.map((weight) => weight / greatest);
}

function knotsOf(entity: Entity, count: number, degree: number): number[] {
  const knots = numbersOf(entity, 40);
  if (knots.length !== count + degree + 1 || numberOf(entity, 72, knots.length) !== knots.length)
    refuseDamaged(entity, `has ${counted(knots.length, "knot")}, which does not suit its control points and degree`);
  if (knots.some((knot, i) => knot < knots[i - 1]) || !(knots[degree] < knots[count]))
    refuseDamaged(entity, "has knots that do not rise");
  return knots;
}

const gapMm = (before: Bezier, [after]: Bezier): number =>
  Math.hypot(after.x - before.at(-1)!.x, after.y - before.at(-1)!.y);

export function splineOf(entity: Entity, unit: Unit): Curve {
  const [xs, ys, zs] = [10, 20, 30].map((code) => numbersOf(entity, code, unit));
  if (xs.length === 0 && numbersOf(entity, 11).length > 0)
    refuse(
      `line ${entity.line}: the SPLINE has only fit points, through which CAD programs draw different curves`,
      "Convert it to control points in CAD, and export the drawing again.",
    );
  const degree = numberOf(entity, 71);
  if (!Number.isInteger(degree) || degree < 1 || degree > MAX_SPLINE_DEGREE)
    refuseDamaged(entity, `has no degree from 1 to ${MAX_SPLINE_DEGREE}`);
  if (xs.length <= degree || ys.length !== xs.length || numberOf(entity, 73, xs.length) !== xs.length)
    refuseDamaged(entity, "does not have the control points that it announces and that its degree needs");
  checkVertexCount(xs.length - degree);
  const controls = weightsOf(entity, xs.length).map((weight, i) => ({ x: xs[i], y: ys[i], weight }));
  const segments = splineSegments(controls, knotsOf(entity, xs.length, degree), degree);
  if (segments.some((segment, i) => i > 0 && gapMm(segments[i - 1], segment) > CURVE_ERROR_MM / 10))
    refuseDamaged(entity, "has a gap at a repeated knot");
  if (numberOf(entity, 70, 0) & CLOSED_OR_PERIODIC && gapMm(segments.at(-1)!, segments[0]) > JOIN_MM)
    refuseDamaged(entity, "is marked as closed, but its ends do not meet");
  return { segments, levelsMm: zs.length < xs.length ? [0, ...zs] : zs };
}
