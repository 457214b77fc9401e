// "All around" and "all over" on one feature.
import { Shape } from "../../../protocol/operations.js";
import type { Member } from "../association/ideal.js";
import { valuesOf } from "../association/model.js";
import { type Feature, titleOf } from "../features/feature.js";
import { rangeOf, spanOf } from "../../common/geometry/series.js";
import { GaugeError } from "../../common/errors.js";
import { LocalPlaces, toCloud } from "../samples/samples.js";
import { takeIfSquare } from "./auxiliary.js";
import { perimeterOf } from "./nominal-shape.js";
import type { Callout } from "./callout.js";

/** "All over" is refused where the points stop further than these together short of an end of the mesh. */
const UNPROBED_END_SHARE = 0.1;
const UNPROBED_END_MM = 0.1;
/** "All around" is refused where this share of the way round has no points. */
const WIDEST_UNPROBED_SHARE = 0.25;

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
  const round = member.ideal.shape === Shape.Cylinder;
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
