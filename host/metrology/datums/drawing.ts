// Where the drawing puts each feature. A plan need not say so where the implicit 0 mm, 0° and 90° say it all.
import { Shape } from "../../../protocol/operations.js";
import { type Member, referenceOf } from "../association/ideal.js";
import { type Feature, titleOf } from "../features/feature.js";
import { directionToLocal, toLocal } from "../../common/geometry/frame.js";
import {
  ZERO,
  Z_AXIS,
  across,
  areParallel,
  dot,
  facing,
  length,
  minus,
  plus,
  unit,
} from "../../common/geometry/vector.js";
import { GaugeError } from "../../common/errors.js";
import type { FeatureType, PlanFeature } from "../../common/types/plan.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { Alignment, Situation } from "./alignment.js";

/** Undrawn directions within 10° of parallel or square are taken to be so. */
const SNAP_SINE = 0.17;
/** Undrawn features are coaxial or coplanar within this, plus a twentieth of the distance between them. */
const IN_LINE_MM = 1;

export const SPINDLE: Situation = { kind: "line", point: ZERO, direction: Z_AXIS };

export type Named = PlanFeature & { name: string };
interface Placed {
  feature: Named;
  actual: Situation;
}

const UNDIRECTED: FeatureType[] = ["point", "sphere", "circle"];
const KINDS: Partial<Record<FeatureType, Situation["kind"]>> = {
  plane: "plane",
  slab: "plane",
  point: "point",
  sphere: "point",
};

export function situationOf(feature: Feature, member: Member): Situation {
  const { shape, frame, sizeMm, extra } = referenceOf(member);
  const direction = feature.type === "line" && shape === Shape.Plane ? frame.x : frame.z;
  const diameter = feature.nominal?.diameter;
  if (shape === Shape.Cone && diameter !== undefined && Math.abs(extra) > 1e-6) {
    return { kind: "axis-point", point: plus(frame.origin, frame.z, (diameter / 2 - sizeMm) / extra), direction };
  }
  return {
    kind: shape === Shape.Torus ? "axis-point" : (KINDS[feature.type] ?? "line"),
    point: frame.origin,
    direction,
  };
}

/** The nearest point of a situation. */
export function projectOnto({ kind, point, direction }: Situation, from: Vector): Vector {
  if (kind === "point") return point;
  const sideways = across(minus(from, point), direction);
  return kind === "plane" ? plus(point, sideways) : minus(from, sideways);
}

export function missingNominal(feature: Named, what: string): GaugeError {
  const reason = `The check needs the drawing's ${what} of ${titleOf(feature)}.`;
  return new GaugeError("plan", reason, "Give it under the feature's nominal in a plan, and use `formgauge inspect`.");
}

const isDrawn = ({ type, nominal }: Named): boolean =>
  type === "spindle" ||
  nominal?.shape !== undefined ||
  (UNDIRECTED.includes(type) ? nominal?.point : nominal?.direction) !== undefined;

export class Drawing {
  /** Either every feature of the check is drawn, or all are placed by their own fits. */
  readonly complete: boolean;
  private readonly directions: Vector[];

  constructor(involved: Named[], planar: boolean) {
    this.complete = involved.every(isDrawn);
    this.directions = planar ? [Z_AXIS] : [];
  }

  /** For a check whose value depends on stated angles, or on stated distances too. */
  static require(involved: Named[], withPoints: boolean): void {
    for (const feature of involved) {
      if (!isDrawn(feature)) throw missingNominal(feature, UNDIRECTED.includes(feature.type) ? "point" : "direction");
      const placed = feature.type === "spindle" || feature.nominal?.shape || feature.nominal?.point;
      if (withPoints && !placed) throw missingNominal(feature, "point");
    }
  }

  statesPoint({ nominal }: Named): boolean {
    return this.complete && nominal?.point !== undefined;
  }

  /** Later undrawn features are taken to be parallel or square to this. */
  noteDirection(direction: Vector): void {
    if (!this.directions.some((known) => areParallel(known, direction))) this.directions.push(direction);
  }

  situate({ feature, actual }: Placed, alignment: Alignment): Situation {
    const stated = !this.complete
      ? undefined
      : feature.type === "spindle"
        ? { ...SPINDLE, ...feature.nominal }
        : feature.nominal;
    const point = stated?.point ?? toLocal(alignment.toGauge, actual.point);
    const seen = directionToLocal(alignment.toGauge, actual.direction);
    const undirected = actual.kind === "point";
    const direction = stated?.direction ?? (undirected ? (this.directions[0] ?? Z_AXIS) : this.snap(feature, seen));
    if (!undirected) this.noteDirection(direction);
    return { kind: actual.kind, point, direction };
  }

  /** Situates features that belong rigidly together, and gives the alignment that puts them on their fits. */
  arrange(group: Placed[], alignment: Alignment): { drawn: Situation[]; start: Alignment } {
    const drawn: Situation[] = [];
    let start = alignment;
    for (const placed of group) {
      const situation = this.situate(placed, start);
      // Two centres make an axis however far apart they are.
      const isFarCentre = group.length === 2 && group.every(({ actual }) => actual.kind === "point");
      if (drawn.length > 0 && !isFarCentre && !this.statesPoint(placed.feature))
        situation.point = inLineWith(drawn[0], situation, placed.feature);
      drawn.push(situation);
      start = start.lock(situation, placed.actual);
    }
    return { drawn, start: alignment.at(start.toGauge) };
  }

  private snap(feature: Named, seen: Vector): Vector {
    const parallel = this.directions.find((known) => length(across(seen, known)) < SNAP_SINE);
    if (parallel) return facing(parallel, seen);
    if (this.directions.some((known) => Math.abs(dot(seen, known)) > SNAP_SINE))
      throw missingNominal(feature, "direction");
    return unit(this.directions.reduce(across, seen));
  }
}

function inLineWith(first: Situation, { point, direction }: Situation, feature: Named): Vector {
  const projected = projectOnto(first, point);
  const allowedMm = IN_LINE_MM + 0.05 * length(minus(point, first.point));
  if (areParallel(first.direction, direction) && length(minus(point, projected)) <= allowedMm) return projected;
  throw missingNominal(feature, "point");
}
