// Ⓜ and Ⓛ on datums: the freedoms that they give back, within boundaries that the datum features must keep clear of.
import { Limit } from "../../../protocol/operations.js";
import { frameAlong } from "../../common/geometry/frame.js";
import { ZERO, areParallel, areSquare, cross, length, minus, unit } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { MaterialCondition } from "../../common/types/specification.js";
import { clearestFit, intrusionsOf, levelled } from "../association/clearance.js";
import { type Mobility, singledOut, turnCount, within } from "../association/mobility.js";
import { Alignment } from "../datums/alignment.js";
import type { Datum } from "../datums/system.js";
import { type Feature, unsupported } from "../features/feature.js";
import { leastSquaresMember } from "../features/fit.js";
import { type Callout, toleranceChecksOf } from "../callouts/callout.js";
import { type Boundary, boundaryOf } from "./material.js";
import { virtualSizeMm } from "./size-limits.js";
import type { TolerancedFeature } from "./toleranced-feature.js";
import type { PlacedZone } from "./zone-placing.js";

export interface ShiftingDatums {
  boundaries: Boundary[];
  /** The freedoms that the boundaries give back. */
  mobility: Mobility;
}

/**
 * A datum that stops a turn by its place goes on doing so while an earlier one shifts: it stays on its drawn line. What
 * was a shift across that line becomes a turn about it. All are in the drawing's frame.
 */
function clockedBy({ anchors: [{ drawn }], before }: Datum, axis: Vector, open: Mobility): Mobility {
  const sideways = unit(cross(axis, minus(drawn.point, before.pivot)));
  if (length(within(sideways, open.moves)) < 1e-6) return open;
  const { x, y } = frameAlong(ZERO, within(sideways, open.moves), singledOut(open.moves));
  const moves = [x, y].filter((move) => length(within(move, open.moves)) > 1 - 1e-9);
  return { moves, turns: axis, pivot: drawn.point };
}

/** A datum's own tolerance counts in its boundary if it has the same requirement, to just the datums before it. */
function ownToleranceMm(callout: Callout, feature: Feature, material: MaterialCondition, earlier: string): number {
  const own = toleranceChecksOf(callout.part, feature).filter(
    (spec) => spec.material === material && spec.datums.map(({ letters }) => letters).join("|") === earlier,
  );
  return own.length > 0 ? Math.min(...own.map(({ toleranceMm }) => toleranceMm)) : 0;
}

/** Whether a datum with no modifier places the zones in a direction that they feel. */
function locates({ reference, before, after }: Datum, tolerancedFeatures: TolerancedFeature[]): boolean {
  const taken = before.moves
    .map((move) => minus(move, within(move, after.moves)))
    .filter((move) => length(move) > 1e-6);
  const feels = ({ drawn }: TolerancedFeature, move: Vector): boolean =>
    drawn.kind === "plane"
      ? !areSquare(move, drawn.direction)
      : drawn.kind === "point" || !areParallel(move, drawn.direction);
  return (
    !reference.material && taken.some((move) => tolerancedFeatures.some((toleranced) => feels(toleranced, unit(move))))
  );
}

export async function shiftingDatums(
  callout: Callout,
  { system: { datums, alignment }, start: zoneStart, anchoring, tolerancedFeatures }: PlacedZone,
): Promise<ShiftingDatums> {
  // An oriented zone has been shifted onto its feature, and the datums' boundaries must not go with it.
  const start =
    anchoring === "located"
      ? zoneStart
      : datums
          .flatMap(({ anchors }) => anchors)
          .reduce(
            (open, { drawn, actual }) => open.lock(drawn, actual),
            alignment.withFreeMoves().at(zoneStart.toGauge),
          );
  const boundaries: Boundary[] = [];
  let moves: Vector[] = alignment.moves;
  let { turns, pivot } = alignment;
  for (const [i, { reference, features, anchors, before, after }] of datums.entries()) {
    const { material, letters } = reference;
    const clocks = turnCount(after) < turnCount(before) && anchors[0].drawn.kind !== "plane";
    if (!material && clocks && boundaries.length > 0) {
      if (before.turns === "all" || turns === "all" || anchors.length > 1)
        throw unsupported(
          `Datum ${letters.join("-")} stops a turn after a datum that may tilt.`,
          "Give it the same material requirement.",
        );
      ({ moves, turns, pivot } = clockedBy(datums[i], before.turns!, { moves, turns, pivot }));
    }
    if (!material) continue;
    if (features.length !== anchors.length)
      throw unsupported(`Datum ${letters.join("-")} has no boundary for Ⓜ or Ⓛ.`, "Use cylinders or slabs.");
    const earlier = datums
      .slice(0, i)
      .map((datum) => datum.reference.letters)
      .join("|");
    for (const [k, feature] of features.entries()) {
      const toleranced = {
        feature,
        ownShape: await leastSquaresMember(callout.logbook, feature),
        drawn: anchors[k].drawn,
      };
      const toleranceMm = ownToleranceMm(callout, feature, material, earlier);
      boundaries.push(await boundaryOf(callout, toleranced, start, { material, toleranceMm, limit: Limit.Zero }));
      const sizeMm = Number(virtualSizeMm(feature, material, toleranceMm).toFixed(6));
      callout.logbook.conventions.add(`Datum ${feature.name} may shift within its boundary of ${sizeMm} mm.`);
    }
    for (const move of before.moves) {
      const released = minus(
        minus(move, within(move, after.moves)),
        within(minus(move, within(move, after.moves)), moves),
      );
      if (length(released) > 1e-6) moves = [...moves, unit(released)];
    }
    if (turnCount(before) === turnCount(after) || turns === "all") continue;
    // A turn would move a later datum's contact, which one rigid model cannot follow.
    if (datums.slice(i + 1).some((later) => locates(later, tolerancedFeatures)))
      callout.logbook.remarks.add(
        `Datum ${letters.join("-")} may shift but is not let turn, so the value may be too high.`,
      );
    else [turns, pivot] = [before.turns, after.pivot];
  }
  const laterStopsTurn = turns === "all" && !alignment.turns && !datums.at(-1)!.reference.material;
  if (laterStopsTurn)
    throw unsupported(
      "A datum that stops a turn follows a primary datum that may tilt.",
      "Give it a material requirement too.",
    );
  return { boundaries, mobility: new Alignment(start.toGauge, moves, turns, pivot).mobility };
}

/** How far the datums cross their boundaries wherever those are put. A clearance is negative. */
export async function leastIntrusionMm(
  { logbook }: Callout,
  { boundaries, mobility }: ShiftingDatums,
): Promise<number> {
  const own = boundaries.map(({ member }) => levelled(member));
  return Math.max(...intrusionsOf(own, await clearestFit(logbook.job, own, mobility)));
}
