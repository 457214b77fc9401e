// Where each feature of a pattern or a list lies against its located zone, for the person who must correct the machine.
import { Shape } from "../../../protocol/operations.js";
import { directionToLocal, directionToWorld, toLocal } from "../../common/geometry/frame.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { MemberResult } from "../../common/types/results.js";
import { LOCATION } from "../../reading/language/vocabulary.js";
import { type Member, referenceOf } from "../association/ideal.js";
import { extentOf } from "../features/derived.js";
import { isOfSize } from "../features/fit.js";
import { boundsOf } from "../samples/samples.js";
import type { Callout } from "../callouts/callout.js";
import type { MeasuredValue } from "../callouts/measured-value.js";
import type { PlacedZone } from "./zone-placing.js";

/** `placed` are the zones or boundaries before they moved in the freedoms that the datums leave. */
export function memberResultsOf(
  { spec, part }: Callout,
  { anchoring, tolerancedFeatures, start }: PlacedZone,
  placed: Member[],
  { shares }: MeasuredValue,
): MemberResult[] | undefined {
  if (!shares || !part.isListed || anchoring !== "located" || !LOCATION.includes(spec.characteristic)) return undefined;
  return tolerancedFeatures.map(({ feature, ownShape }, i) => {
    const { frame, value, bonus } = shares[i];
    const { shape, frame: drawn } = placed[i].ideal;
    const [x, y, z] = toLocal(frame, boundsOf(extentOf(ownShape, feature)).centroid);
    const local: Vector = shape === Shape.Sphere ? [x, y, z] : shape === Shape.Cylinder ? [x, y, 0] : [0, 0, z];
    return {
      name: feature.name,
      offset: directionToLocal(start.toGauge, directionToWorld(drawn, local)),
      ...(isOfSize(feature) && { size: 2 * referenceOf(ownShape).sizeMm }),
      ...(bonus !== undefined && { bonus }),
      value,
      tolerance: spec.toleranceMm + (bonus ?? 0),
    };
  });
}
