// A pattern's members as features of their own. One that is missing, or a feature too many, gives no result.
import { GaugeError } from "../../common/errors.js";
import { memberName, memberPoint } from "../../common/geometry/pattern.js";
import { indicesTo, largest } from "../../common/geometry/series.js";
import { across, length, minus } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import { measureMembers } from "../association/associate.js";
import { referenceOf } from "../association/ideal.js";
import { unlessUnsolved } from "../association/solve.js";
import type { Named } from "../datums/drawing.js";
import type { Feature } from "../features/feature.js";
import { leastSquaresMember } from "../features/fit.js";
import { Logbook } from "../features/logbook.js";
import { prepareFeature } from "../preparation/prepare.js";
import { boundsOf, countOf, pointAt, subsetOf } from "../samples/samples.js";
import { type ProbedPattern, rowDirection } from "./numbering.js";

/** Points that miss their own shape by this share of its size are of more than one. */
const FORM_SHARE = 0.2;
/** Two sparsely touched holes come near one cylinder across them, so a member with more points than others has less room. */
const CROWDED_FORM_SHARE = 0.05;
/** Touches of one point lie within this of their middle. */
const POINT_MM = 1;
/** Fitted members this share of a step apart are two halves of one. */
const SAME_MEMBER_SHARE = 0.2;
const MOST_NAMED = 6;

const placeText = (point: Vector): string => point.map((mm) => Number(mm.toFixed(1)) + 0).join(", ");

export function describedMembers(whole: Named): Named[] {
  const { name, pattern, nominal } = whole;
  return indicesTo(pattern!.count).map((i) => ({
    ...whole,
    ...{ name: memberName(name, i), pattern: undefined, data: undefined },
    nominal: { ...nominal, point: memberPoint(nominal!, pattern!, i) },
  }));
}

function mismatch({ name, pattern }: Named, finding: string): GaugeError {
  const reason = `The pattern "${name}" should have ${pattern!.count} members, and ${finding}.`;
  return new GaugeError(
    "input",
    reason,
    "Check the part, that each member was probed, and the plan's pattern and unit.",
  );
}

/** Whether the points are those of one feature of their type. */
async function areOneFeature(logbook: Logbook, feature: Feature, formShare: number): Promise<boolean> {
  if (feature.type === "point") return boundsOf(feature.samples).radiusMm <= POINT_MM;
  const own = await leastSquaresMember(logbook, feature);
  if (feature.type === "plane") return true;
  const { peakMm, valleyMm } = await measureMembers(logbook.job, [own]);
  return peakMm - valleyMm <= formShare * referenceOf(own).sizeMm;
}

async function middleOf(logbook: Logbook, feature: Feature): Promise<Vector> {
  return (await leastSquaresMember(logbook, feature)).ideal.frame.origin;
}

export async function probedMembers(logbook: Logbook, whole: ProbedPattern, groups: number[][]): Promise<Feature[]> {
  const described = describedMembers(whole);
  const missing = described.filter((_, i) => groups[i].length === 0);
  if (missing.length > 0) {
    const named = missing
      .slice(0, MOST_NAMED)
      .map(({ name, nominal }) => `${name} (drawn at ${placeText(nominal!.point!)})`);
    const more = missing.length > MOST_NAMED ? ` and ${missing.length - MOST_NAMED} more` : "";
    throw mismatch(whole, `${named.join(", ")}${more} ${missing.length > 1 ? "are" : "is"} missing`);
  }
  const members: Feature[] = [];
  for (const [i, member] of described.entries()) {
    const { x, y, z } = subsetOf(whole.samples, groups[i]);
    members.push(await prepareFeature(logbook, member.name, member, { x, y, z }));
  }
  // What a fit has to say belongs to the checks that use it.
  const aside = new Logbook(logbook.job);
  const fewest = Math.min(...groups.map((group) => group.length));
  for (const member of members) {
    const { samples, name } = member;
    const isCrowded = countOf(samples) > fewest;
    const isOne = await areOneFeature(aside, member, isCrowded ? CROWDED_FORM_SHARE : FORM_SHARE).catch((error) => {
      unlessUnsolved(error);
      if (isCrowded) return false;
      const { reason, remedy, code } = error as GaugeError;
      throw new GaugeError(code, `A member may be missing or extra, since ${name} cannot be fitted. ${reason}`, remedy);
    });
    if (isOne) continue;
    const points = indicesTo(countOf(samples)).map((i) => pointAt(samples, i));
    const stray = largest(points, (point) => length(minus(point, boundsOf(samples).centroid)));
    throw mismatch(
      whole,
      `there is an extra feature beside ${name}, or stray points, near ${placeText(stray)} on the gauge`,
    );
  }
  await requireDistinct(aside, whole, members);
  return members;
}

async function requireDistinct(logbook: Logbook, whole: ProbedPattern, members: Feature[]): Promise<void> {
  const [first, second] = members.map(({ nominal }) => nominal!.point!);
  const drawn = minus(second, first);
  const stepMm = whole.pattern!.step ? length(minus(drawn, across(drawn, rowDirection(whole)))) : length(drawn);
  for (let i = 1; i <= members.length; i++) {
    const [one, other] = [members[i - 1], members[i % members.length]];
    const apartMm = length(minus(await middleOf(logbook, one), await middleOf(logbook, other)));
    if (apartMm < SAME_MEMBER_SHARE * stepMm)
      throw mismatch(whole, `${one.name} and ${other.name} are the same ${whole.type}, so one is missing`);
  }
}
