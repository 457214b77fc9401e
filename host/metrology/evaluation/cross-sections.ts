// Concentricity in any cross-section: each section's centre against the datum's own centre in that section.
import { Shape } from "../../../protocol/operations.js";
import { measureMembers } from "../association/associate.js";
import { idealOf, memberOf } from "../association/ideal.js";
import { sectionCircles } from "../features/median-line.js";
import type { Feature } from "../features/feature.js";
import { toLocal } from "../../common/geometry/frame.js";
import { largest } from "../../common/geometry/series.js";
import { cloudFrom } from "../samples/samples.js";
import { type MeasuredValue, measuredValueOf, worstOf } from "../callouts/measured-value.js";
import type { Callout } from "../callouts/callout.js";

/** Sections this close along the axis are one cross-section. */
const SAME_SECTION_MM = 0.5;

export async function judgeCrossSections(callout: Callout, feature: Feature): Promise<MeasuredValue> {
  const { logbook, part, spec } = callout;
  const [{ letters, material }, ...others] = spec.datums;
  const isRound = ({ type }: Pick<Feature, "type">): boolean => type === "cylinder" || type === "cone";
  if (
    letters.length > 1 ||
    material ||
    others.length > 0 ||
    !isRound(feature) ||
    !isRound(part.described(letters[0]))
  ) {
    throw callout.refusal("ACS", feature, "It needs a cylinder or a cone, and one other as the only datum.");
  }
  callout.take("anyCrossSection");
  callout.take("derived");
  const datumFrames = (await sectionCircles(logbook, await part.probed(logbook, letters[0]))).map(
    ({ ideal }) => ideal.frame,
  );
  const centres = (await sectionCircles(logbook, feature)).map(({ ideal }) => ideal.frame.origin);
  logbook.conventions.add("ACS: each section's least-squares centre, against the datum's in the same section.");
  return worstOf(
    centres,
    (centre) => toLocal(datumFrames[0], centre)[2],
    async (centre) => {
      const frame = largest(datumFrames, (candidate) => -Math.abs(toLocal(candidate, centre)[2]));
      if (Math.abs(toLocal(frame, centre)[2]) > SAME_SECTION_MM) {
        throw callout.refusal(
          "ACS, where the datum was not probed in the same sections,",
          feature,
          "Probe both at the same heights.",
        );
      }
      return measuredValueOf(
        callout,
        await measureMembers(logbook.job, [memberOf(cloudFrom([centre]), idealOf(Shape.Cylinder, frame))]),
        "point",
      );
    },
  );
}
