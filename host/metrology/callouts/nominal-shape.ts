// A drawn outline or mesh as the controller's pieces, and its first placement on the probed points.
import { Shape } from "../../../protocol/operations.js";
import { fitMembers, rootMeanSquareMm, unlessUnsettled } from "../association/associate.js";
import { type Member, idealOf, memberOf } from "../association/ideal.js";
import { within } from "../association/mobility.js";
import type { Alignment } from "../datums/alignment.js";
import { missingNominal } from "../datums/drawing.js";
import { type Feature, titleOf } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";
import {
  type Frame,
  directionToLocal,
  frameToLocal,
  frameToWorld,
  shifted,
  toLocal,
  toWorld,
  turnedAbout,
} from "../../common/geometry/frame.js";
import { indicesTo, scatteredIndices, spreadIndices } from "../../common/geometry/series.js";
import {
  RADIANS_PER_DEGREE,
  X_AXIS,
  Y_AXIS,
  Z_AXIS,
  cross,
  dot,
  length,
  minus,
  unit,
} from "../../common/geometry/vector.js";
import { GaugeError } from "../../common/errors.js";
import type { Mesh, Outline, Vector } from "../../common/types/probe-data.js";
import { type Cloud, boundsOf, cloudFrom, cloudOf, countOf, pointAt, subsetOf } from "../samples/samples.js";
import { inSpatialOrder } from "./mesh-order.js";

/** Points are one section when they are thinner than this share of their width. */
export const ONE_SECTION_SHARE = 0.02;
const TRIAL_POINTS = 150;
const TRIAL_DEGREES = [15, -15, 30, -30, 45, -45];

/** Faces further than this from the outward direction were not probed. It spares the walls, in a rough pose too. */
const AWAY_COSINE = -0.7;

interface Piece {
  from: Vector;
  to: Vector;
  bulge: number;
}

function outlinePieces({ x, y, bulge, closed }: Outline): Piece[] {
  return indicesTo(closed ? x.length : x.length - 1).flatMap((i) => {
    const [from, to]: Vector[] = [i, (i + 1) % x.length].map((k) => [x[k], y[k], 0]);
    const [dx, dy] = minus(to, from);
    if (dx === 0 && dy === 0) return [];
    if (Math.abs(bulge[i]) <= 0.5) return [{ from, to, bulge: bulge[i] }];
    // The controller takes arcs of up to half a turn; halving sooner also keeps the arc's bounds near its ends'.
    const middle: Vector = [from[0] + (dx + bulge[i] * dy) / 2, from[1] + (dy - bulge[i] * dx) / 2, 0];
    const half = Math.tan(Math.atan(bulge[i]) / 2);
    return [
      { from, to: middle, bulge: half },
      { from: middle, to, bulge: half },
    ];
  });
}

const pieceLengthMm = ({ from, to, bulge }: Piece): number =>
  length(minus(to, from)) * (bulge === 0 ? 1 : ((1 + bulge * bulge) * Math.atan(bulge)) / bulge);

export const perimeterOf = (outline: Outline): number =>
  outlinePieces(outline).reduce((sum, piece) => sum + pieceLengthMm(piece), 0);

/** The pieces run with the outside on their right: anticlockwise round a closed outline. */
function orientedPieces(outline: Outline, outward: Vector = Y_AXIS): Piece[] {
  const pieces = outlinePieces(outline);
  const share = ({ from, to, bulge }: Piece): number =>
    outline.closed
      ? cross(from, to)[2] + (2 / 3) * bulge * length(minus(to, from)) ** 2
      : cross(outward, minus(to, from))[2];
  if (pieces.reduce((sum, piece) => sum + share(piece), 0) >= 0) return pieces;
  return pieces.map(({ from, to, bulge }) => ({ from: to, to: from, bulge: -bulge })).reverse();
}

const facesAway = (normal: Vector, outward?: Vector): boolean =>
  outward !== undefined && dot(unit(normal), unit(outward)) < AWAY_COSINE;

/** The pieces that do not face away. They start after a gap, so that the way along them is unbroken. */
function piecesFacing(pieces: Piece[], outward?: Vector): Piece[] {
  const isAway = ({ from, to }: Piece): boolean => facesAway(cross(minus(to, from), Z_AXIS), outward);
  const first = pieces.findIndex(isAway) + 1;
  return [...pieces.slice(first), ...pieces.slice(0, first)].filter((piece) => !isAway(piece));
}

function meshCorners({ corners }: Mesh, outward?: Vector): Cloud {
  const cornerOf = (triangle: number, k: number): Vector => {
    const at = 9 * triangle + 3 * k;
    return [corners[at], corners[at + 1], corners[at + 2]];
  };
  const isUsed = (t: number): boolean => {
    const normal = cross(minus(cornerOf(t, 1), cornerOf(t, 0)), minus(cornerOf(t, 2), cornerOf(t, 0)));
    return length(normal) > 1e-12 && !facesAway(normal, outward);
  };
  return inSpatialOrder(corners, indicesTo(corners.length / 9).filter(isUsed));
}

export function drawnMember(feature: Feature, samples: Cloud, toGauge: Frame): Member {
  const shape = feature.nominal?.shape;
  if (!shape) throw missingNominal(feature, "file");
  const outward = feature.outward && directionToLocal(toGauge, feature.outward);
  const pieces =
    shape.kind === "mesh"
      ? meshCorners(shape, outward)
      : cloudFrom(
          piecesFacing(orientedPieces(shape, feature.outward), shape.closed ? outward : undefined).flatMap(
            ({ from, to, bulge }): Vector[] => [[from[0], from[1], bulge], to],
          ),
        );
  if (countOf(pieces) === 0) {
    const reason = `The whole nominal shape of ${titleOf(feature)} faces away from its outward direction.`;
    throw new GaugeError("input", reason, "Turn the direction round, or leave it out.");
  }
  const frame =
    shape.kind === "outline" ? shifted(toGauge, toGauge.z, toLocal(toGauge, boundsOf(samples).centre)[2]) : toGauge;
  const ideal = {
    ...idealOf(shape.kind === "mesh" ? Shape.Mesh : Shape.Outline, frame, 0, 0, feature.internal),
    pieces,
  };
  return memberOf(samples, ideal, { tipMm: feature.tipMm });
}

function trialPoses(member: Member, alignment: Alignment): Frame[] {
  const { moves, turns, pivot } = alignment.mobility;
  const axes = turns === "all" ? [X_AXIS, Y_AXIS, Z_AXIS] : turns ? [turns] : [];
  const turnedPoses = axes.flatMap((axis) =>
    TRIAL_DEGREES.map((degrees) => turnedAbout(member.ideal.frame, pivot, axis, degrees * RADIANS_PER_DEGREE)),
  );
  const drawnCentre = boundsOf(member.ideal.pieces!).centre;
  const centred = [member.ideal.frame, ...turnedPoses].map((frame) => {
    const probedCentre = boundsOf(
      cloudOf(countOf(member.samples), (i) => toLocal(frame, pointAt(member.samples, i))),
    ).centre;
    const drawn: Vector =
      member.ideal.shape === Shape.Outline ? [drawnCentre[0], drawnCentre[1], probedCentre[2]] : drawnCentre;
    return shifted(frame, within(minus(toWorld(frame, probedCentre), toWorld(frame, drawn)), moves));
  });
  return [member.ideal.frame, ...centred];
}

/** Tries least-squares fits from several poses, since the data may be shifted anywhere and turned by up to 45°. */
export async function register(
  logbook: Logbook,
  feature: Feature,
  samples: Cloud,
  alignment: Alignment,
  offsetFree: boolean,
): Promise<Alignment> {
  if (alignment.moves.length === 0 && !alignment.turns) return alignment;
  const choose = feature.nominal?.shape?.kind === "mesh" ? scatteredIndices : spreadIndices;
  const few = subsetOf(samples, choose(countOf(samples), TRIAL_POINTS));
  const member = { ...drawnMember(feature, few, alignment.toGauge), offsetIndex: offsetFree ? 0 : undefined };
  let best: { frame: Frame; rmsMm: number } | undefined;
  for (const frame of trialPoses(member, alignment)) {
    const trial = { ...member, ideal: { ...member.ideal, frame } };
    const [fitted] = await fitMembers(logbook.job, [trial], alignment.mobility, { onlyStarts: true }).catch(
      unlessUnsettled,
    );
    const rmsMm = fitted ? await rootMeanSquareMm(logbook.job, [fitted]) : Infinity;
    if (rmsMm < (best?.rmsMm ?? Infinity) * 0.999) best = { frame: fitted.ideal.frame, rmsMm };
  }
  if (!best || best.rmsMm > 0.05 * boundsOf(samples).radiusMm) {
    const reason = `The points of ${titleOf(feature)} match its nominal shape in no pose that was tried.`;
    throw new GaugeError("not-converged", reason, "Check the nominal file and its units, or add datums that place it.");
  }
  return alignment.at(frameToWorld(best.frame, frameToLocal(member.ideal.frame, alignment.toGauge)));
}
