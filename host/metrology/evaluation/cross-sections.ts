// Concentricity in any cross-section: each section's centre against the datum's own centre in that section.
import { Shape } from "../../../protocol/operations.js";
import { measureParts } from "../association/associate.js";
import { idealOf, partOf } from "../association/ideal.js";
import { sectionCircles } from "../features/derived.js";
import type { Feature } from "../features/feature.js";
import { toLocal } from "../../common/geometry/frame.js";
import { largest } from "../../common/geometry/series.js";
import { cloudFrom } from "../samples/samples.js";
import { type Finding, findingOf, worstOf } from "./measured-value.js";
import type { Task } from "./callout.js";

/** Sections this close along the axis are one cross-section. */
const SAME_SECTION_MM = 0.5;

export async function judgeCrossSections(task: Task, feature: Feature): Promise<Finding> {
  const { work, scene, spec } = task;
  const [{ letters, material }, ...others] = spec.datums;
  const isRound = ({ type }: Pick<Feature, "type">): boolean => type === "cylinder" || type === "cone";
  if (
    letters.length > 1 ||
    material ||
    others.length > 0 ||
    !isRound(feature) ||
    !isRound(scene.described(letters[0]))
  ) {
    throw task.refusal("ACS", feature, "It needs a cylinder or a cone, and one other as the only datum.");
  }
  task.take("anyCrossSection");
  task.take("derived");
  const datumFrames = (await sectionCircles(work, await scene.probed(work, letters[0]))).map(
    ({ ideal }) => ideal.frame,
  );
  const centres = (await sectionCircles(work, feature)).map(({ ideal }) => ideal.frame.origin);
  work.conventions.add("ACS: each section's least-squares centre, against the datum's in the same section.");
  return worstOf(
    centres,
    (centre) => toLocal(datumFrames[0], centre)[2],
    async (centre) => {
      const frame = largest(datumFrames, (candidate) => -Math.abs(toLocal(candidate, centre)[2]));
      if (Math.abs(toLocal(frame, centre)[2]) > SAME_SECTION_MM) {
        throw task.refusal(
          "ACS, where the datum was not probed in the same sections,",
          feature,
          "Probe both at the same heights.",
        );
      }
      return findingOf(
        task,
        await measureParts(work.job, [partOf(cloudFrom([centre]), idealOf(Shape.Cylinder, frame))]),
        "point",
      );
    },
  );
}
