// Problem: a point is compared with the nearest piece of a drawn shape. On a thin wall, a face that has moved past the
// wall's middle is compared with the other face, and reads as better than it is.
// Method: the deviations' gradient tells which way each point's piece faces. Where both faces of a thin wall were really
// probed, one group lies over or among the other, a wall apart. Where one face wanders across, they lie side by side.
// Cost: four passes over a few hundred points, for a part that would pass, and four more where opposed faces lie close.
// A face that lies wholly on the other is missed: only the feature's outward direction can tell them apart.
import { largest, spreadIndices } from "../../common/geometry/series.js";
import { X_AXIS, Y_AXIS, ZERO, Z_AXIS, across, dot, length, minus, plus, unit } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import { type Member, hasPieces } from "../association/ideal.js";
import { valuesOf } from "../association/model.js";
import { boundsOf, cloudFrom, countOf, pointAt } from "../samples/samples.js";
import type { Callout } from "../callouts/callout.js";
import type { MeasuredValue } from "../callouts/measured-value.js";

const MOST_POINTS = 300;
/** A longer nudge could itself cross the middle of a thin wall. */
const MOST_NUDGE_MM = 1e-3;
const NUDGE_SHARE = 0.02;
/** A wall is thin up to this many tolerances, or up to this share of the probed radius, within which sheets bend. */
const THIN_TOLERANCES = 3;
const THIN_SHARE = 0.06;
const ALIKE_COSINE = 0.7;
/** A point lies among others if it is nearer to one than this share of their step. A grid's own next point is not. */
const AMONG_SHARE = 0.8;
/** A step may pass over one point of the other face, as where the two are probed by turns, but not over two. */
const MOST_STEP_RATIO = 2.5;
/** Neighbours on opposite faces that are closer than this share of the wall lie on one surface. */
const LEAST_WALL_SHARE = 0.4;

interface Foot {
  probed: Vector;
  /** On the drawn shape. */
  point: Vector;
  normal: Vector;
}

/** A foot and the nearest one that faces the other way. */
interface Pair {
  foot: Foot;
  opposite: Foot;
  /** How far the opposite face lies along the foot's normal. */
  wallMm: number;
}

async function feetOf({ logbook, spec }: Callout, member: Member, points: Vector[]): Promise<Foot[]> {
  const nudgeMm = Math.min(MOST_NUDGE_MM, NUDGE_SHARE * spec.toleranceMm || Infinity);
  const nudged = cloudFrom(
    [ZERO, X_AXIS, Y_AXIS, Z_AXIS].flatMap((axis) => points.map((point) => plus(point, axis, nudgeMm))),
  );
  const reachMm = 4 * Math.max(spec.toleranceMm, spec.endToleranceMm ?? 0) + 1;
  const deviations = await valuesOf(logbook.job, [{ ...member, samples: nudged }], "deviation", reachMm);
  return points.map((probed, i) => {
    const [x, y, z] = [1, 2, 3].map((axis) => deviations[axis * points.length + i] - deviations[i]);
    const normal = unit([x, y, z]);
    const point = plus(probed, normal, -(deviations[i] + member.biasMm + member.tipMm));
    return { probed: plus(probed, normal, -member.tipMm), point, normal };
  });
}

const areAlike = (a: Foot, b: Foot): boolean => dot(a.normal, b.normal) > ALIKE_COSINE;
const areOpposed = (a: Foot, b: Foot): boolean => dot(a.normal, b.normal) < -ALIKE_COSINE;
const sideways = (from: Foot, to: Foot): Vector => across(minus(to.point, from.point), from.normal);
const stepMm = (from: Foot, among: Foot[]): number => Math.min(...among.map((to) => length(sideways(from, to))));

async function pairsAcrossWalls(callout: Callout, member: Member, feet: Foot[], thinMm: number): Promise<Pair[]> {
  const pairs = feet.flatMap((foot) => {
    const opposed = feet.filter((other) => areOpposed(foot, other));
    if (opposed.length === 0) return [];
    const opposite = largest(opposed, ({ point }) => -length(minus(point, foot.point)));
    const wallMm = dot(minus(opposite.point, foot.point), foot.normal);
    return Math.abs(wallMm) <= thinMm ? { foot, opposite, wallMm } : [];
  });
  if (pairs.length === 0) return [];
  // Opposed faces at one level need not be one wall, as on a step.
  const through = pairs.map(({ foot, wallMm }) => plus(foot.point, foot.normal, wallMm));
  const behind = await feetOf(callout, member, through);
  return pairs.filter(({ foot }, i) => areOpposed(foot, behind[i]));
}

function liesAmongOpposed({ foot, opposite }: Pair, feet: Foot[]): boolean {
  const way = sideways(foot, opposite);
  const others = feet.filter((other) => other !== foot && other !== opposite);
  const [own, opposed] = [foot, opposite].map((side) => others.filter((other) => areAlike(side, other)));
  // Scan lines are dense one way and sparse the other, so the step that counts is the next one in the same direction.
  const stepAlongMm = (among: Foot[], sense: number): number =>
    stepMm(
      opposite,
      among.filter((other) => sense * dot(unit(sideways(opposite, other)), unit(way)) > ALIKE_COSINE),
    );
  const [sameFaceMm, otherFaceMm] = [stepAlongMm(opposed, 1), stepAlongMm(own, 1)];
  const nextMm = sameFaceMm < MOST_STEP_RATIO * otherFaceMm ? sameFaceMm : otherFaceMm;
  if (Number.isFinite(nextMm)) return length(way) < AMONG_SHARE * nextMm;
  // On the rim there is only the step back, which a patch that has crossed the wall would span as well.
  const backMm = [stepAlongMm(opposed, -1), stepMm(opposite, opposed)].find(Number.isFinite) ?? Infinity;
  return length(way) < AMONG_SHARE * Math.min(backMm, stepMm(foot, own));
}

function wandersAcross(pairs: Pair[], feet: Foot[]): boolean {
  const closesUp = ({ foot, opposite, wallMm }: Pair): boolean =>
    dot(minus(opposite.probed, foot.probed), foot.normal) / wallMm < LEAST_WALL_SHARE;
  if (pairs.some(closesUp)) return true;
  const among = new Set(pairs.filter((pair) => liesAmongOpposed(pair, feet)));
  const isMostlyAmong = (face: Pair[]): boolean => 2 * face.filter((pair) => among.has(pair)).length > face.length;
  return pairs.some(({ foot }) =>
    [areAlike, areOpposed].every((relates) => !isMostlyAmong(pairs.filter((pair) => relates(foot, pair.foot)))),
  );
}

export async function doubtFarFace(callout: Callout, { fit, value }: MeasuredValue): Promise<void> {
  const { toleranceMm } = callout.spec;
  for (const member of value <= toleranceMm ? (fit?.members ?? []) : []) {
    const { samples, ideal } = member;
    if (!hasPieces(ideal.shape)) continue;
    const points = Array.from(spreadIndices(countOf(samples), MOST_POINTS), (i) => pointAt(samples, i));
    const feet = await feetOf(callout, member, points);
    const thinMm = Math.max(THIN_TOLERANCES * toleranceMm, THIN_SHARE * boundsOf(samples).radiusMm);
    if (!wandersAcross(await pairsAcrossWalls(callout, member, feet, thinMm), feet)) continue;
    const text =
      "The points are compared with both faces of a thin wall, but seem to lie on one that has moved across it.";
    callout.logbook.doubt("far-face", `${text} Give its outward direction, or draw only the face that was probed.`);
  }
}
