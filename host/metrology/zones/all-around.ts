// "All around" and "all over": whether the features and their points go all the way.
import { Shape } from "../../../protocol/operations.js";
import type { Member } from "../association/ideal.js";
import { valuesOf } from "../association/model.js";
import { type Feature, titleOf } from "../features/feature.js";
import { indicesTo, rangeOf, spanOf } from "../../common/geometry/series.js";
import { GaugeError } from "../../common/errors.js";
import { directionToLocal, frameAlong } from "../../common/geometry/frame.js";
import { across, bearingDegrees, cross, facing, mean, minus } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import { situationOf } from "../datums/drawing.js";
import { startingMember } from "../datums/placing.js";
import { LocalPlaces, boundsOf, countOf, pointAt, toCloud } from "../samples/samples.js";
import { unseenDegrees } from "../samples/sections.js";
import {
  areRoughlyParallel,
  areRoughlySquare,
  roughSituation,
  statedNormal,
  takeIfSquare,
} from "../callouts/auxiliary.js";
import { perimeterOf } from "../callouts/nominal-shape.js";
import type { Callout } from "../callouts/callout.js";

/** "All over" is refused where the points stop further than these together short of an end of the mesh. */
const UNPROBED_END_SHARE = 0.1;
const UNPROBED_END_MM = 0.1;
/** "All around" is refused where this share of the way round has no points. */
const WIDEST_UNPROBED_SHARE = 0.25;

/** The normals of a closed ring leave less than half a turn out. */
const OPEN_RING_DEG = 175;

function unprobed(what: string, feature: Feature): GaugeError {
  return new GaugeError(
    "degenerate",
    `The indicator says "${what}", but much of ${titleOf(feature)} has no points.`,
    "Probe all of it.",
  );
}

/** "All around" and "all over" promise the whole feature, so the points must cover it. */
export async function checkCoverage(callout: Callout, feature: Feature, member: Member): Promise<void> {
  const { coverage } = callout.spec;
  const shape = feature.nominal?.shape;
  const { frame, pieces } = member.ideal;
  if (coverage === "all-over" && shape?.kind === "mesh") {
    const { u, v, w } = new LocalPlaces(member.samples, frame);
    const { x, y, z } = toCloud(pieces!);
    const fallsShort = (drawn: Float64Array, axis: number): boolean => {
      const [whole, probed] = [rangeOf(drawn), rangeOf([u, v, w][axis])];
      const shortMm = Math.max(probed.least - whole.least, whole.greatest - probed.greatest);
      return shortMm > UNPROBED_END_SHARE * spanOf(drawn) + UNPROBED_END_MM;
    };
    if ([x, y, z!].some(fallsShort)) throw unprobed("all over", feature);
    callout.take("coverage");
  }
  // In a list an arc is only one of the faces that go round.
  const round = member.ideal.shape === Shape.Cylinder && !callout.part.isListed;
  if (coverage !== "all-around" || !(round || (shape?.kind === "outline" && shape.closed))) return;
  const turn = shape?.kind === "outline" ? perimeterOf(shape) : 360;
  const places = (
    round
      ? new LocalPlaces(member.samples, frame).angles()
      : await valuesOf(callout.logbook.job, [member], "along", turn)
  ).sort();
  if (places.some((place, i) => (places[i + 1] ?? places[0] + turn) - place > WIDEST_UNPROBED_SHARE * turn))
    throw unprobed("all around", feature);
  callout.take("coverage");
  await takeIfSquare(callout, "collectionPlane", frame.z);
}

/** The ways that a feature of a ring faces, or nothing if its type does not say. */
async function normalsOf(
  { logbook }: Callout,
  feature: Feature,
  ring: { point: Vector; direction: Vector },
  letter: string,
): Promise<Vector[] | undefined> {
  const { type, samples } = feature;
  if (!["plane", "line", "cylinder", "circle"].includes(type)) return undefined;
  const { point, direction } = situationOf(feature, await startingMember(logbook, feature));
  const isCut =
    type === "plane"
      ? !areRoughlyParallel(direction, ring.direction)
      : type === "cylinder" || (type === "line" ? areRoughlySquare : areRoughlyParallel)(direction, ring.direction);
  if (!isCut) {
    const text = `The collection plane of datum ${letter} cuts no line from ${titleOf(feature)}, so it is not part of "all around".`;
    logbook.doubt("wrong-direction", text);
    return undefined;
  }
  if (type === "cylinder" || type === "circle")
    return indicesTo(countOf(samples)).map((i) => across(minus(pointAt(samples, i), point), direction));
  const normal = type === "plane" ? direction : cross(direction, ring.direction);
  return [facing(normal, minus(boundsOf(samples).centroid, ring.point))];
}

/** "All around" a list of features: the collection plane must cut each of them, and together they must close. */
export async function checkCollection(callout: Callout, features: Feature[]): Promise<void> {
  const { logbook, spec } = callout;
  const indicator = spec.collectionPlane;
  if (!indicator) {
    const assumed =
      features.length > 1
        ? "the listed features are assumed to be the whole ring"
        : "it is assumed to be square to the feature";
    logbook.conventions.add(`ISO 1101:2017 asks for a collection plane here. With none, ${assumed}.`);
    return;
  }
  if (features.length === 1) return;
  const direction = await statedNormal(callout, indicator);
  if (!direction) {
    const { kind } = await roughSituation(callout, indicator.datum);
    logbook.remarks.add(
      `The collection plane is not checked, since the ${kind} of datum ${indicator.datum} does not fix it.`,
    );
    return;
  }
  const ring = { point: mean(features.map(({ samples }) => boundsOf(samples).centroid)), direction };
  const normals: (Vector[] | undefined)[] = [];
  for (const feature of features) normals.push(await normalsOf(callout, feature, ring, indicator.datum));
  logbook.conventions.add(`All around: the listed features, as planes parallel to the collection plane cut them.`);
  if (normals.includes(undefined)) return;
  const frame = frameAlong(ring.point, direction);
  const bearings = normals.flatMap((own) => own!.map((normal) => directionToLocal(frame, normal)));
  if (unseenDegrees(Float64Array.from(bearings, ([x, y]) => bearingDegrees(x, y))) > OPEN_RING_DEG)
    logbook.doubt("unprobed-arc", 'The indicator says "all around", but the listed features leave one side open.');
}
