// The material requirements of ISO 2692, as boundaries of perfect form that the surfaces must not cross.
import { Limit, Shape } from "../../../protocol/operations.js";
import { indicesTo, largest } from "../../common/geometry/series.js";
import type { MaterialCondition } from "../../common/types/specification.js";
import { FORM } from "../../reading/language/vocabulary.js";
import { associate, oneSided } from "../association/associate.js";
import { clearestFit, intrusionsOf } from "../association/clearance.js";
import { type Member, fromMiddleMm, referenceOf } from "../association/ideal.js";
import { FREE, type Mobility, SHIFTING } from "../association/mobility.js";
import { unlessUnsolved } from "../association/solve.js";
import type { Callout } from "../callouts/callout.js";
import { type MeasuredValue, contactsOf, referenceIn } from "../callouts/measured-value.js";
import type { Alignment } from "../datums/alignment.js";
import { placedAt } from "../datums/placing.js";
import { extentOf } from "../features/derived.js";
import { type Feature, titleOf } from "../features/feature.js";
import { filledSurface } from "../features/filled-surface.js";
import { countOf, pointAt } from "../samples/samples.js";
import { allowedSizes, boundsOuter, statedSizes, virtualSizeMm } from "./size-limits.js";
import type { TolerancedFeature } from "./toleranced-feature.js";
import { keptInPlane } from "./zone-fit.js";

/** A boundary whose middle is this share of the way to the feature's wall is about to leave the feature. */
const LEAVING_SHARE = 0.95;
/** A least-squares size is known to this. */
const SIZE_ROUNDING_MM = 2e-6;

/** A boundary as a member, and the feature that must keep clear of it. */
export interface Boundary extends TolerancedFeature {
  member: Member;
}

const symbolOf = (material: MaterialCondition): string => (material === "M" ? "Ⓜ" : "Ⓛ");

export async function boundaryOf(
  { logbook }: Callout,
  toleranced: TolerancedFeature,
  alignment: Alignment,
  { material, toleranceMm, limit }: { material: MaterialCondition; toleranceMm: number; limit: Limit },
): Promise<Boundary> {
  const { feature, ownShape, drawn } = toleranced;
  const sizeMm = virtualSizeMm(feature, material, toleranceMm) / 2;
  if (feature.internal === undefined)
    logbook.remarks.add(
      `${symbolOf(material)} takes ${titleOf(feature)} as external. Say which it is, with internal: true or false.`,
    );
  const placed = placedAt(ownShape, feature, drawn, alignment);
  const samples = await filledSurface(logbook, feature, placed.ideal.frame, ({ message }) => {
    // A datum's boundary has its direction from the datums before it.
    if (limit === Limit.Level) logbook.doubt("wrong-type", message);
  });
  const member = { ...placed, samples, offsetIndex: undefined, ideal: { ...placed.ideal, sizeMm } };
  return { ...toleranced, member: { ...member, limits: oneSided(member, boundsOuter(feature, material), limit) } };
}

/** Beyond the feature's wall a boundary is clear of the surface again, though no gauge could be there. */
export function hasLeft({ feature, ownShape }: Boundary, { ideal }: Member): boolean {
  const middles = extentOf(ownShape, feature);
  return indicesTo(countOf(middles)).some(
    (i) => fromMiddleMm(ideal, pointAt(middles, i)) > LEAVING_SHARE * referenceOf(ownShape).sizeMm,
  );
}

/** By how much the feature's size is outside its limits, which a material requirement includes. */
export function sizeExcessMm({ part, logbook }: Callout, { feature, ownShape }: TolerancedFeature): number {
  const [least, greatest] = allowedSizes(part, feature);
  const sizeMm = 2 * referenceOf(ownShape).sizeMm;
  const excessMm = Math.max(least - sizeMm, sizeMm - greatest);
  if (excessMm <= SIZE_ROUNDING_MM) return 0;
  const sizes = `${Number(sizeMm.toFixed(6))} mm, is outside ${feature.size!.join(" to ")}`;
  logbook.remarks.add(
    `The size of ${titleOf(feature)}, ${sizes}, so the material requirement fails by at least that much.`,
  );
  return excessMm;
}

/** How far the feature's envelope has left its material limit, within its size tolerance. */
async function bonusMm(
  callout: Callout,
  { feature, ownShape, member }: Boundary,
  material: MaterialCondition,
  decidesVerdict = false,
): Promise<number> {
  const [least, greatest] = statedSizes(feature);
  const outer = boundsOuter(feature, material);
  let envelope = ownShape;
  // An envelope takes in the very bend that a form tolerance is about.
  if (!FORM.includes(callout.spec.characteristic)) {
    const mobility = feature.type === "circle" || feature.type === "sphere" ? SHIFTING : FREE;
    const fitting = associate(
      callout.logbook.job,
      [{ ...ownShape, samples: member.samples }],
      mobility,
      outer ? "N" : "X",
    );
    const fit = await (decidesVerdict ? fitting : fitting.catch(unlessUnsolved));
    if (fit) [envelope] = fit.members;
    else
      callout.logbook.conventions.add("The points give no envelope, so the bonus comes from the least-squares size.");
  }
  const sizeMm = 2 * referenceOf(envelope).sizeMm;
  if (callout.take("reciprocity"))
    callout.logbook.conventions.add("Ⓡ: a size check of this feature allows up to its virtual size.");
  return Math.min(Math.max(outer ? greatest - sizeMm : sizeMm - least, 0), greatest - least);
}

/** No boundary can stand for a zone that lies beyond its feature, or that limits a round feature in one direction only. */
export const growsZone = ({ spec }: Callout, { type }: Feature): boolean =>
  spec.projected !== undefined ||
  spec.zoneShape !== (type === "slab" ? "width" : type === "sphere" ? "sphere" : "diameter");

/** Zones that each grow by their feature's bonus. The least is reported, and the rest is in the members. */
export async function withBonuses(
  callout: Callout,
  boundaries: Boundary[],
  zones: Member[],
): Promise<{ members: Member[]; bonuses: number[] }> {
  const bonuses: number[] = [];
  for (const boundary of boundaries)
    bonuses.push(await bonusMm(callout, boundary, callout.spec.material!, growsZone(callout, boundary.feature)));
  callout.logbook.conventions.add("Each zone grows by as much as its feature's envelope has left its material limit.");
  const grown = zones.map((zone, i) => ({ ...zone, biasMm: (bonuses[i] - Math.min(...bonuses)) / 2 }));
  // A bias only moves a flat zone, so each of its sides is a member of its own.
  const isSplit = ({ ideal, biasMm }: Member): boolean => ideal.shape === Shape.Plane && biasMm > 0;
  const uppers = grown.map((zone) => (isSplit(zone) ? { ...zone, limits: oneSided(zone, true, Limit.Level) } : zone));
  const lowers = grown
    .filter(isSplit)
    .map((zone) => ({ ...zone, biasMm: -zone.biasMm, limits: oneSided(zone, false, Limit.Level) }));
  return { members: [...uppers, ...lowers], bonuses };
}

export async function virtualConditions(
  callout: Callout,
  tolerancedFeatures: TolerancedFeature[],
  start: Alignment,
): Promise<Boundary[]> {
  const { toleranceMm } = callout.spec;
  const material = callout.take("material")!;
  callout.take("derived");
  const boundaries: Boundary[] = [];
  for (const toleranced of tolerancedFeatures)
    boundaries.push(await boundaryOf(callout, toleranced, start, { material, toleranceMm, limit: Limit.Level }));
  return boundaries;
}

/**
 * The value is the tolerance with its bonus, less twice the clearance from the boundary: over it, the part fails.
 * There is none if a boundary lies outside its feature.
 */
export async function judgeBoundaries(
  callout: Callout,
  boundaries: Boundary[],
  mobility: Mobility,
  datumMembers: Member[],
): Promise<MeasuredValue | undefined> {
  const { spec, logbook } = callout;
  const material = spec.material!;
  const members = boundaries.map(({ member }) => member);
  const isAnyOutside = (placed: Member[]): boolean => boundaries.some((boundary, i) => hasLeft(boundary, placed[i]));
  if (isAnyOutside(members)) return undefined;
  const kept = keptInPlane(
    mobility,
    boundaries.map(({ feature }) => feature),
    members[0],
  );
  const fit = await clearestFit(logbook.job, [...members, ...datumMembers], kept);
  if (isAnyOutside(fit.members)) return undefined;
  const intrusions = intrusionsOf(members, fit);
  const worst = largest(indicesTo(members.length), (i) => intrusions[i]);
  const { feature } = boundaries[worst];
  const shares: MeasuredValue["shares"] = [];
  for (const [i, boundary] of boundaries.entries()) {
    const bonus = await bonusMm(callout, boundary, material);
    const value = Math.max(spec.toleranceMm + bonus + 2 * intrusions[i], 0);
    shares.push({ frame: fit.members[i].ideal.frame, value, bonus });
  }
  const sizeMm = Number(virtualSizeMm(feature, material, spec.toleranceMm).toFixed(6));
  logbook.conventions.add(
    `${symbolOf(material)}: the surface must keep clear of its virtual condition of ${sizeMm} mm.`,
  );
  const shown = {
    ...fit,
    members: [{ ...fit.members[worst], samples: feature.samples }],
    proof: undefined,
    ...fit.measurements![worst],
  };
  return {
    value: shares[worst].value,
    bonus: shares[worst].bonus,
    shares,
    contacts: contactsOf(fit),
    reference: referenceIn(feature.type, shown),
    fit: shown,
    layout: feature.type,
    datumMembers: fit.members.slice(members.length),
  };
}
