// The material requirements of ISO 2692, as boundaries of perfect form that the surfaces must not cross.
import { Limit } from "../../../protocol/operations.js";
import { oneSided, solveLevel } from "../association/associate.js";
import { type Member, referenceOf } from "../association/ideal.js";
import type { Mobility } from "../association/mobility.js";
import { UNLIMITED } from "../association/model.js";
import { Alignment } from "../datums/alignment.js";
import { placedAt } from "../datums/placing.js";
import { type Feature, titleOf } from "../features/feature.js";
import { fitFeature, requireSize } from "../features/fit.js";
import { largest } from "../../common/geometry/series.js";
import { FORM } from "../../reading/language/vocabulary.js";
import { GaugeError } from "../../common/errors.js";
import type { MaterialCondition } from "../../common/types/specification.js";
import { type MeasuredValue, contactsOf, referenceIn } from "./measured-value.js";
import type { Callout } from "./callout.js";
import type { TolerancedFeature } from "./toleranced-feature.js";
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
  toleranced: TolerancedFeature,
  alignment: Alignment,
  material: MaterialCondition,
  toleranceMm: number,
  limit: Limit,
): Member {
  const { feature, ownShape, drawn } = toleranced;
  const placed = placedAt(ownShape, feature, drawn, alignment);
  const member = {
    ...placed,
    offsetIndex: undefined,
    ideal: { ...placed.ideal, sizeMm: virtualSizeMm(feature, material, toleranceMm) / 2 },
  };
  return { ...member, limits: oneSided(member, boundsOuter(feature, material), limit) };
}

/** How far the feature's envelope has left its material limit, within its size tolerance. */
async function bonusMm(callout: Callout, feature: Feature, material: MaterialCondition): Promise<number> {
  const [least, greatest] = sizeLimits(feature);
  const outer = boundsOuter(feature, material);
  // An envelope takes in the very bend that a form tolerance is about.
  const association = FORM.includes(callout.spec.characteristic) ? "G" : outer ? "N" : "X";
  const sizeMm = 2 * referenceOf((await fitFeature(callout.logbook, feature, association)).members[0]).sizeMm;
  if (callout.take("reciprocity"))
    callout.logbook.conventions.add("Ⓡ: a size check of this feature allows up to its virtual size.");
  return Math.min(Math.max(outer ? greatest - sizeMm : sizeMm - least, 0), greatest - least);
}

/** A projected zone has no surface to bound, so it grows by its bonus. The least is reported, and the rest is in the members. */
export async function withBonuses(
  callout: Callout,
  features: Feature[],
  zones: Member[],
): Promise<{ members: Member[]; bonus: number }> {
  const material = callout.take("material")!;
  if (callout.spec.zoneShape !== "diameter")
    throw callout.refusal(
      "A material requirement with a projected width",
      features[0],
      "Write ⌀ before the tolerance.",
    );
  const bonuses: number[] = [];
  for (const feature of features) bonuses.push(await bonusMm(callout, feature, material));
  const bonus = Math.min(...bonuses);
  callout.logbook.conventions.add(
    "With Ⓟ, each zone grows by as much as its feature's envelope has left its material limit.",
  );
  return { members: zones.map((zone, i) => ({ ...zone, biasMm: (bonuses[i] - bonus) / 2 })), bonus };
}

/** The value is the tolerance with its bonus, less twice the clearance from the boundary: over it, the part fails. */
export async function judgeBoundaries(
  callout: Callout,
  tolerancedFeatures: TolerancedFeature[],
  start: Alignment,
  mobility: Mobility,
  datumMembers: Member[],
): Promise<MeasuredValue> {
  const { spec, logbook } = callout;
  const material = callout.take("material")!;
  callout.take("derived");
  for (const { feature } of tolerancedFeatures) {
    const shapes = feature.type === "slab" ? ["width"] : feature.type === "sphere" ? ["sphere"] : ["diameter"];
    if (!shapes.includes(spec.zoneShape))
      throw callout.refusal(
        "A material requirement with a zone of this shape",
        feature,
        "Give the zone the feature's own shape.",
      );
  }
  const members = tolerancedFeatures.map((toleranced) =>
    boundary(toleranced, start, material, spec.toleranceMm, Limit.Level),
  );
  const kept = keptInPlane(
    mobility,
    tolerancedFeatures.map(({ feature }) => feature),
    members[0],
  );
  const fit = await solveLevel(logbook.job, [...members, ...datumMembers], kept, () => UNLIMITED, {
    sensitive: false,
  });
  const intrusions = members.map(({ limits }, i) =>
    limits!.above === Limit.Level ? fit.measurements![i].peakMm : -fit.measurements![i].valleyMm,
  );
  const worst = largest([...tolerancedFeatures.keys()], (i) => intrusions[i]);
  const { feature } = tolerancedFeatures[worst];
  const bonus = await bonusMm(callout, feature, material);
  const sizeMm = Number(virtualSizeMm(feature, material, spec.toleranceMm).toFixed(6));
  logbook.conventions.add(
    `${material === "M" ? "Ⓜ" : "Ⓛ"}: the surface must keep clear of its virtual condition of ${sizeMm} mm.`,
  );
  const shown = { ...fit, members: [fit.members[worst]], proof: undefined, ...fit.measurements![worst] };
  const value = Math.max(spec.toleranceMm + bonus + 2 * intrusions[worst], 0);
  return {
    value,
    bonus,
    contacts: contactsOf(fit),
    reference: referenceIn(feature.type, shown),
    fit: shown,
    layout: feature.type,
  };
}
