// The material requirements of ISO 2692, as boundaries of perfect form that the surfaces must not cross.
import { Limit } from "../../../protocol/operations.js";
import { oneSided, solveLevel } from "../association/associate.js";
import { type Part, referenceOf } from "../association/ideal.js";
import { type Mobility } from "../association/mobility.js";
import { UNLIMITED } from "../association/model.js";
import { Alignment } from "../datums/alignment.js";
import { placedAt } from "../datums/placing.js";
import { type Feature, titleOf } from "../features/feature.js";
import { fitFeature, requireSize } from "../features/fit.js";
import { largest } from "../../common/geometry/series.js";
import { FORM } from "../../reading/language/vocabulary.js";
import { GaugeError } from "../../common/errors.js";
import type { MaterialCondition } from "../../common/types/specification.js";
import { type Finding, contactsOf, referenceIn } from "./measured-value.js";
import type { Task } from "./callout.js";
import type { Subject } from "./toleranced.js";
import { keptInPlane } from "./zone-fit.js";

/** Ⓜ on a shaft and Ⓛ on a bore bound the outer side. */
const boundsOuter = (feature: Feature, material: MaterialCondition): boolean =>
  (material === "M") !== (feature.internal === true);

function sizeLimits(feature: Feature): readonly [number, number] {
  requireSize(feature, "A material requirement");
  if (feature.size) return feature.size;
  throw new GaugeError(
    "plan",
    `A material requirement needs the size limits of ${titleOf(feature)}.`,
    "Give them as its size in a plan.",
  );
}

export function virtualSizeMm(feature: Feature, material: MaterialCondition, toleranceMm: number): number {
  const [least, greatest] = sizeLimits(feature);
  return boundsOuter(feature, material) ? greatest + toleranceMm : least - toleranceMm;
}

export function boundary(
  subject: Subject,
  alignment: Alignment,
  material: MaterialCondition,
  toleranceMm: number,
  limit: Limit,
): Part {
  const { feature, fit, drawn } = subject;
  const placed = placedAt(fit, feature, drawn, alignment);
  const part = {
    ...placed,
    offsetIndex: undefined,
    ideal: { ...placed.ideal, sizeMm: virtualSizeMm(feature, material, toleranceMm) / 2 },
  };
  return { ...part, limits: oneSided(part, boundsOuter(feature, material), limit) };
}

/** How far the feature's envelope has left its material limit, within its size tolerance. */
async function bonusMm(task: Task, feature: Feature, material: MaterialCondition): Promise<number> {
  const [least, greatest] = sizeLimits(feature);
  const outer = boundsOuter(feature, material);
  // An envelope takes in the very bend that a form tolerance is about.
  const association = FORM.includes(task.spec.characteristic) ? "G" : outer ? "N" : "X";
  const sizeMm = 2 * referenceOf((await fitFeature(task.work, feature, association)).parts[0]).sizeMm;
  if (task.take("reciprocity"))
    task.work.conventions.add("Ⓡ: a size check of this feature allows up to its virtual size.");
  return Math.min(Math.max(outer ? greatest - sizeMm : sizeMm - least, 0), greatest - least);
}

/** A projected zone has no surface to bound, so it grows by its bonus. The least is reported, and the rest is in the parts. */
export async function withBonuses(
  task: Task,
  features: Feature[],
  zones: Part[],
): Promise<{ parts: Part[]; bonus: number }> {
  const material = task.take("material")!;
  if (task.spec.zoneShape !== "diameter")
    throw task.refusal("A material requirement with a projected width", features[0], "Write ⌀ before the tolerance.");
  const bonuses: number[] = [];
  for (const feature of features) bonuses.push(await bonusMm(task, feature, material));
  const bonus = Math.min(...bonuses);
  task.work.conventions.add(
    "With Ⓟ, each zone grows by as much as its feature's envelope has left its material limit.",
  );
  return { parts: zones.map((zone, i) => ({ ...zone, biasMm: (bonuses[i] - bonus) / 2 })), bonus };
}

/** The value is the tolerance with its bonus, less twice the clearance from the boundary: over it, the part fails. */
export async function judgeBoundaries(
  task: Task,
  subjects: Subject[],
  start: Alignment,
  mobility: Mobility,
  datumParts: Part[],
): Promise<Finding> {
  const { spec, work } = task;
  const material = task.take("material")!;
  task.take("derived");
  for (const { feature } of subjects) {
    const shapes = feature.type === "slab" ? ["width"] : feature.type === "sphere" ? ["sphere"] : ["diameter"];
    if (!shapes.includes(spec.zoneShape))
      throw task.refusal(
        "A material requirement with a zone of this shape",
        feature,
        "Give the zone the feature's own shape.",
      );
  }
  const parts = subjects.map((subject) => boundary(subject, start, material, spec.toleranceMm, Limit.Level));
  const kept = keptInPlane(
    mobility,
    subjects.map(({ feature }) => feature),
    parts[0],
  );
  const solution = await solveLevel(work.job, [...parts, ...datumParts], kept, () => UNLIMITED, {
    sensitive: false,
  });
  const intrusions = parts.map(({ limits }, i) =>
    limits!.above === Limit.Level ? solution.measurements![i].peakMm : -solution.measurements![i].valleyMm,
  );
  const worst = largest([...subjects.keys()], (i) => intrusions[i]);
  const { feature } = subjects[worst];
  const bonus = await bonusMm(task, feature, material);
  const sizeMm = Number(virtualSizeMm(feature, material, spec.toleranceMm).toFixed(6));
  work.conventions.add(
    `${material === "M" ? "Ⓜ" : "Ⓛ"}: the surface must keep clear of its virtual condition of ${sizeMm} mm.`,
  );
  const shown = { ...solution, parts: [solution.parts[worst]], proof: undefined, ...solution.measurements![worst] };
  const value = Math.max(spec.toleranceMm + bonus + 2 * intrusions[worst], 0);
  return {
    value,
    bonus,
    contacts: contactsOf(solution),
    reference: referenceIn(feature.type, shown),
    solution: shown,
    layout: feature.type,
  };
}
