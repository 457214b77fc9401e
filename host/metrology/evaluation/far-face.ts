// Problem: a point is compared with the nearest piece of a drawn shape. On a thin wall, a face that has moved past the
// wall's middle is compared with the other face, and reads as better than it is.
// Method: the deviations' gradient tells which way each point's piece faces. Where both faces of a thin wall were really
// probed, points on one have neighbours on the other; where one face wanders across, the two groups lie side by side.
// Cost: four passes over a few hundred points, for a part that would pass. A face that lies wholly on the other is missed.
import { indicesTo, largest, spreadIndices } from "../../common/geometry/series.js";
import { X_AXIS, Y_AXIS, ZERO, Z_AXIS, across, dot, length, minus, plus, unit } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import { type Member, hasPieces } from "../association/ideal.js";
import { valuesOf } from "../association/model.js";
import { cloudFrom, countOf, pointAt } from "../samples/samples.js";
import type { Callout } from "./callout.js";
import type { MeasuredValue } from "./measured-value.js";

const MOST_POINTS = 300;
const NUDGE_MM = 1e-3;
/** A face that crosses a thicker wall than this many tolerances leaves the zone on its way. */
const THIN_TOLERANCES = 3;
const OPPOSED_COSINE = -0.7;
const ALIKE_COSINE = 0.7;
/** A point is alone on its face if the other's nearest is this many times as far off as its own nearest. */
const ALONE_RATIO = 1.5;
const ALONE_SHARE = 0.25;

interface Foot {
  point: Vector;
  normal: Vector;
}

async function feetOf({ logbook, spec }: Callout, member: Member): Promise<Foot[]> {
  const points = Array.from(spreadIndices(countOf(member.samples), MOST_POINTS), (i) => pointAt(member.samples, i));
  const nudged = cloudFrom(
    [ZERO, X_AXIS, Y_AXIS, Z_AXIS].flatMap((axis) => points.map((point) => plus(point, axis, NUDGE_MM))),
  );
  const reachMm = 4 * Math.max(spec.toleranceMm, spec.endToleranceMm ?? 0) + 1;
  const deviations = await valuesOf(logbook.job, [{ ...member, samples: nudged }], "deviation", reachMm);
  return points.map((point, i) => {
    const [x, y, z] = [1, 2, 3].map((axis) => deviations[axis * points.length + i] - deviations[i]);
    const normal = unit([x, y, z]);
    return { point: plus(point, normal, -(deviations[i] + member.biasMm + member.tipMm)), normal };
  });
}

function wandersAcross(feet: Foot[], thinMm: number): boolean {
  const sidewaysMm = (from: Foot, to: Foot): number => length(across(minus(to.point, from.point), from.normal));
  const nearest = (from: Foot, among: Foot[]): Foot | undefined =>
    among.length > 0 ? largest(among, (to) => -length(minus(to.point, from.point))) : undefined;
  const onThinWall = indicesTo(feet.length).flatMap((i) => {
    const foot = feet[i];
    const opposed = nearest(
      foot,
      feet.filter(({ normal }) => dot(normal, foot.normal) < OPPOSED_COSINE),
    );
    if (!opposed || Math.abs(dot(minus(opposed.point, foot.point), foot.normal)) > thinMm) return [];
    const alike = nearest(
      foot,
      feet.filter(({ normal }, k) => k !== i && dot(normal, foot.normal) > ALIKE_COSINE),
    );
    return { isAlone: !alike || sidewaysMm(foot, opposed) > ALONE_RATIO * sidewaysMm(foot, alike) };
  });
  return onThinWall.filter(({ isAlone }) => isAlone).length > ALONE_SHARE * onThinWall.length;
}

export async function doubtFarFace(callout: Callout, { fit, value }: MeasuredValue): Promise<void> {
  const { toleranceMm } = callout.spec;
  for (const member of value <= toleranceMm ? (fit?.members ?? []) : []) {
    if (!hasPieces(member.ideal.shape) || !wandersAcross(await feetOf(callout, member), THIN_TOLERANCES * toleranceMm))
      continue;
    const text =
      "The points are compared with both faces of a thin wall, but seem to lie on one that has moved across it.";
    callout.logbook.doubt("far-face", `${text} Draw only the face that was probed.`);
  }
}
