// Every tolerance whose zone has a place in the drawing's frame: orientation, location, profile, and form that several
// features share. The zone is put where the datums say, and moves in whatever freedoms they leave.
import { Shape } from "../../../protocol/operations.js";
import type { Member } from "../association/ideal.js";
import type { Mobility } from "../association/mobility.js";
import type { Feature } from "../features/feature.js";
import type { Callout } from "../callouts/callout.js";
import { type ShiftingDatums, leastIntrusionMm, shiftingDatums } from "./datum-shift.js";
import { tiltedTogether } from "./datum-tilt.js";
import { doubtFarFace } from "./far-face.js";
import {
  type Boundary,
  growsZone,
  hasLeft,
  judgeBoundaries,
  sizeExcessMm,
  virtualConditions,
  withBonuses,
} from "./material.js";
import type { MeasuredValue } from "../callouts/measured-value.js";
import { memberResultsOf } from "./member-results.js";
import { judgeMembers, keptInPlane } from "./zone-fit.js";
import { type PlacedZone, placeZone, zoneMembers } from "./zone-placing.js";

/** A datum this close to its boundary neither crosses it nor has room to shift. */
const TOUCHING_MM = 1e-6;

/** What must hold: features within zones, within zones that grow by a bonus, or surfaces clear of boundaries. */
type Requirement =
  | { kind: "zones"; members: Member[] }
  | { kind: "grown-zones"; members: Member[]; bonuses: number[] }
  | { kind: "boundaries"; boundaries: Boundary[] };

async function grownZones(callout: Callout, zone: PlacedZone, boundaries: Boundary[]): Promise<Requirement> {
  return { kind: "grown-zones", ...(await withBonuses(callout, boundaries, await zoneMembers(callout, zone))) };
}

async function requirementOf(callout: Callout, zone: PlacedZone): Promise<Requirement> {
  if (!callout.spec.material) return { kind: "zones", members: await zoneMembers(callout, zone) };
  const boundaries = await virtualConditions(callout, zone.tolerancedFeatures, zone.start);
  return zone.features.some((feature) => growsZone(callout, feature))
    ? grownZones(callout, zone, boundaries)
    : { kind: "boundaries", boundaries };
}

async function judge(
  callout: Callout,
  zone: PlacedZone,
  requirement: Requirement,
  mobility: Mobility,
  datumMembers: Member[],
): Promise<MeasuredValue> {
  if (requirement.kind !== "boundaries") {
    const measured = await judgeMembers(callout, zone.features, requirement.members, mobility, datumMembers);
    if (requirement.kind === "zones") return measured;
    const { bonuses } = requirement;
    const shares = measured.shares?.map((share, i) => ({ ...share, bonus: bonuses[i] }));
    return { ...measured, bonus: Math.min(...bonuses), shares };
  }
  const measured = await judgeBoundaries(callout, requirement.boundaries, mobility, datumMembers);
  if (measured) return measured;
  callout.logbook.conventions.add("A boundary lies outside its feature, so the value is that of the median features.");
  return judge(callout, zone, await grownZones(callout, zone, requirement.boundaries), mobility, datumMembers);
}

const membersOf = (requirement: Requirement): Member[] =>
  requirement.kind === "boundaries" ? requirement.boundaries.map(({ member }) => member) : requirement.members;

/** An oriented zone keeps a shift of its own, which one flat zone has as its free offset. Others are first put in place. */
async function underShiftingDatums(
  { logbook }: Callout,
  zone: PlacedZone,
  requirement: Requirement,
  datums: ShiftingDatums,
): Promise<{ shiftable: Requirement; datumMembers: Member[] }> {
  const datumMembers = datums.boundaries.map(({ member }) => member);
  if (zone.anchoring === "located") return { shiftable: requirement, datumMembers };
  const own = membersOf(requirement);
  if (requirement.kind !== "boundaries" && own.length === 1 && own[0].ideal.shape === Shape.Plane)
    return { shiftable: { ...requirement, members: [{ ...own[0], offsetIndex: 0 }] }, datumMembers };
  const mobility = keptInPlane(datums.mobility, zone.features, own[0]);
  const [members, placed] = await tiltedTogether(logbook.job, own, datumMembers, mobility);
  if (requirement.kind !== "boundaries") return { shiftable: { ...requirement, members }, datumMembers: placed };
  const boundaries = requirement.boundaries.map((boundary, i) => ({ ...boundary, member: members[i] }));
  return { shiftable: { ...requirement, boundaries }, datumMembers: placed };
}

const marginMm = ({ value, bonus = 0 }: MeasuredValue): number => bonus - value;

/** A part that breaks another side of a material requirement exceeds its tolerance by at least as much. */
function failedBy({ spec }: Callout, measured: MeasuredValue, excessMm: number): MeasuredValue {
  const value = spec.toleranceMm + (measured.bonus ?? 0) + excessMm;
  return excessMm > 0 && value > measured.value ? { ...measured, value, bounds: undefined } : measured;
}

async function withDatumShift(
  callout: Callout,
  zone: PlacedZone,
  requirement: Requirement,
  fixed: MeasuredValue,
): Promise<MeasuredValue> {
  const datums = await shiftingDatums(callout, zone);
  if (callout.spec.extent)
    throw callout.refusal("A restricted extent under a datum that may shift", zone.features[0], "Remove its Ⓜ or Ⓛ.");
  const unshifted = { ...fixed, datumGain: 0 };
  const intrusionMm = await leastIntrusionMm(callout, datums);
  if (intrusionMm > TOUCHING_MM) {
    const names = datums.boundaries.map(({ feature }) => feature.name).join(" or ");
    const crossing = `crosses its own boundary by ${Number(intrusionMm.toPrecision(3))} mm`;
    callout.logbook.remarks.add(`Datum ${names} ${crossing}, so no gauge would take the part.`);
    return failedBy(callout, unshifted, 2 * intrusionMm);
  }
  const excessMm = Math.max(...datums.boundaries.map((boundary) => sizeExcessMm(callout, boundary)));
  if (excessMm > 0 || intrusionMm > -TOUCHING_MM) return failedBy(callout, unshifted, excessMm);
  const { shiftable, datumMembers } = await underShiftingDatums(callout, zone, requirement, datums);
  const shifted = await judge(callout, zone, shiftable, datums.mobility, datumMembers);
  // A feature that is far out of place can pull a boundary right through its datum's wall.
  if (datums.boundaries.some((boundary, i) => hasLeft(boundary, shifted.datumMembers![i]))) return unshifted;
  if (marginMm(shifted) < marginMm(fixed)) return unshifted;
  return { ...shifted, datumGain: Math.max(fixed.value - shifted.value, 0) };
}

export async function judgeZone(callout: Callout, features: Feature[]): Promise<MeasuredValue> {
  const { material, datums } = callout.spec;
  const zone = await placeZone(callout, features);
  const requirement = await requirementOf(callout, zone);
  let measured = await judge(callout, zone, requirement, zone.start.mobility, []);
  if (datums.some((datum) => datum.material)) measured = await withDatumShift(callout, zone, requirement, measured);
  await doubtFarFace(callout, measured);
  measured = { ...measured, members: memberResultsOf(callout, zone, membersOf(requirement), measured) };
  if (!material) return measured;
  return failedBy(callout, measured, Math.max(...zone.tolerancedFeatures.map((each) => sizeExcessMm(callout, each))));
}
