// The material requirements of ISO 2692, as boundaries of perfect form that the surfaces must not cross.
import { Limit } from "../../protocol/operations.js";
import { oneSided, solveLevel } from "../association/associate.js";
import { type Part, referenceOf } from "../association/ideal.js";
import { type Mobility, within } from "../association/mobility.js";
import { UNLIMITED } from "../association/model.js";
import { Alignment } from "../datums/alignment.js";
import { placedAt } from "../datums/datum.js";
import type { DatumSystem } from "../datums/system.js";
import { type Feature, titleOf, unsupported } from "../features/feature.js";
import { fitFeature, leastSquaresPart, requireSize } from "../features/fit.js";
import { largest } from "../geometry/series.js";
import { length, minus, unit } from "../geometry/vector.js";
import { GaugeError } from "../model/errors.js";
import type { Vector } from "../model/probe-data.js";
import type { MaterialCondition } from "../model/specification.js";
import { type Finding, contactsOf, referenceIn } from "./finding.js";
import type { Task } from "./task.js";
import type { Subject } from "./toleranced.js";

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

function boundary(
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
export async function bonusMm(task: Task, feature: Feature, material: MaterialCondition): Promise<number> {
  const [least, greatest] = sizeLimits(feature);
  const outer = boundsOuter(feature, material);
  const sizeMm = 2 * referenceOf((await fitFeature(task.work, feature, outer ? "N" : "X")).parts[0]).sizeMm;
  if (task.take("reciprocity"))
    task.work.conventions.add("Ⓡ: a size check of this feature allows up to its virtual size.");
  return Math.min(Math.max(outer ? greatest - sizeMm : sizeMm - least, 0), greatest - least);
}

export interface Float {
  /** The boundaries of the datums that may shift, and the freedoms that this gives back. */
  parts: Part[];
  alignment: Alignment;
}

/** A datum's own tolerance counts in its boundary if it has the same requirement, to just the datums before it. */
function ownToleranceMm(task: Task, feature: Feature, material: MaterialCondition, earlier: string): number {
  const specifications = task.scene.plan.checks.flatMap((check) =>
    check.kind === "tolerance" && check.features.includes(feature.name) ? check.specifications : [],
  );
  const own = specifications.filter(
    (spec) => spec.material === material && spec.datums.map(({ letters }) => letters).join("|") === earlier,
  );
  return own.length > 0 ? Math.min(...own.map(({ toleranceMm }) => toleranceMm)) : 0;
}

export async function floatingDatums(task: Task, { datums, alignment }: DatumSystem, start: Alignment): Promise<Float> {
  const parts: Part[] = [];
  let moves: Vector[] = alignment.moves;
  let { turns, pivot } = alignment;
  for (const [i, { reference, features, anchors, before, after }] of datums.entries()) {
    const { material, letters } = reference;
    const clocks = before.turns !== after.turns && anchors[0].drawn.kind !== "plane";
    if (!material && clocks && parts.length > 0) {
      throw unsupported(
        `Datum ${letters.join("-")} stops a turn after a datum that may shift.`,
        "Give it the same material requirement.",
      );
    }
    if (!material) continue;
    if (features.length !== anchors.length)
      throw unsupported(`Datum ${letters.join("-")} has no boundary for Ⓜ or Ⓛ.`, "Use cylinders or slabs.");
    const earlier = datums
      .slice(0, i)
      .map((datum) => datum.reference.letters)
      .join("|");
    for (const [k, feature] of features.entries()) {
      const subject = { feature, fit: await leastSquaresPart(task.work, feature), drawn: anchors[k].drawn };
      const toleranceMm = ownToleranceMm(task, feature, material, earlier);
      parts.push(boundary(subject, start, material, toleranceMm, Limit.Zero));
      const sizeMm = Number(virtualSizeMm(feature, material, toleranceMm).toFixed(6));
      task.work.conventions.add(`Datum ${feature.name} may shift within its boundary of ${sizeMm} mm.`);
    }
    for (const move of before.moves) {
      const released = minus(
        minus(move, within(move, after.moves)),
        within(minus(move, within(move, after.moves)), moves),
      );
      if (length(released) > 1e-6) moves = [...moves, unit(released)];
    }
    if (before.turns !== after.turns && turns !== "all") {
      turns = before.turns;
      pivot = after.pivot;
    }
  }
  const laterStopsTurn = turns === "all" && !alignment.turns && !datums.at(-1)!.reference.material;
  if (laterStopsTurn)
    throw unsupported(
      "A datum that stops a turn follows a primary datum that may tilt.",
      "Give it a material requirement too.",
    );
  return { parts, alignment: new Alignment(start.toGauge, moves, turns, pivot) };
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
  const solution = await solveLevel(work.job, [...parts, ...datumParts], mobility, () => UNLIMITED, {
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
