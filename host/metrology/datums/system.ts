// A datum system: its datums in order of precedence, and the freedoms that they leave.
import { firstAxisOn } from "../association/ideal.js";
import { turnCount } from "../association/mobility.js";
import { type Feature, titleOf, unsupported } from "../features/feature.js";
import { Logbook } from "../features/logbook.js";
import { indicesTo } from "../../common/geometry/series.js";
import { Z_AXIS, across, areParallel, dot, length, minus } from "../../common/geometry/vector.js";
import { GaugeError } from "../../common/errors.js";
import type { DatumAssociation } from "../../common/types/plan.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { DatumReference } from "../../common/types/specification.js";
import { settled } from "../samples/hold.js";
import { countOf, isPlanar, pointAt, subsetOf } from "../samples/samples.js";
import { Alignment } from "./alignment.js";
import { type Anchor, establishDatum } from "./datum.js";
import { Drawing, type Named, SPINDLE, situationOf } from "./drawing.js";
import { startingMember } from "./placing.js";

/** The part that a check is about. */
export interface PartFeatures {
  datumAssociation: DatumAssociation;
  all: Named[];
  described(name: string): Named;
  /** The names of a pattern's members, or else just the feature's own. */
  membersOf: (name: string) => string[];
  /** Prepares the feature once, and notes in `logbook` what that took. */
  probed(logbook: Logbook, name: string): Promise<Feature>;
}

export interface Datum {
  reference: DatumReference;
  /** None for the spindle. */
  features: Feature[];
  anchors: Anchor[];
  before: Alignment;
  after: Alignment;
}

export interface DatumSystem {
  datums: Datum[];
  alignment: Alignment;
  drawing: Drawing;
}

/** `orientationOnly` names a further datum that stops a turn but no shift. */
interface Request {
  references: DatumReference[];
  toleranced: Feature[];
  orientationOnly?: string;
}

/** `P-P` is all the members of a pattern. */
export function datumFeatureNames(part: PartFeatures, letters: string[]): string[] {
  const twice = letters.find((letter, i) => letters.indexOf(letter) < i);
  if (twice === undefined || part.described(twice).pattern) return [...new Set(letters)].flatMap(part.membersOf);
  throw new GaugeError("indicator", `Datum ${twice} is named twice, and it is no pattern.`, "Name it once.");
}

async function build(
  logbook: Logbook,
  part: PartFeatures,
  request: Request,
  pick: (feature: Feature) => Promise<Feature>,
): Promise<DatumSystem> {
  const { toleranced, orientationOnly } = request;
  const named = request.references.flatMap(({ letters }) => letters);
  const extra =
    orientationOnly === undefined || named.includes(orientationOnly) ? [] : [{ letters: [orientationOnly] }];
  const references = [...request.references, ...extra];
  const groups: Feature[][] = [];
  for (const { letters } of references) {
    const spindles = letters.filter((letter) => part.described(letter).type === "spindle");
    if (spindles.length > 0 && letters.length > 1)
      throw unsupported("The spindle cannot be part of a common datum.", "Name it alone.");
    const group: Feature[] = [];
    if (spindles.length === 0)
      for (const name of datumFeatureNames(part, letters)) group.push(await pick(await part.probed(logbook, name)));
    groups.push(group);
  }
  const planar =
    [...groups.flat(), ...toleranced].every(({ samples }) => isPlanar(samples)) &&
    groups.every((group) => group.length > 0);
  const drawing = new Drawing(
    [...references.flatMap(({ letters }) => letters.map((letter) => part.described(letter))), ...toleranced],
    planar,
  );
  let alignment = planar ? Alignment.PLANAR : Alignment.OPEN;
  const datums: Datum[] = [];
  for (const [i, reference] of references.entries()) {
    const before = alignment;
    let anchors: Anchor[];
    if (groups[i].length > 0)
      anchors = await establishDatum(logbook, groups[i], before, drawing, part.datumAssociation);
    else {
      logbook.conventions.add("Datum: the spindle's axis.");
      anchors = [
        {
          drawn: drawing.situate({ feature: part.described(reference.letters[0]), actual: SPINDLE }, before),
          actual: SPINDLE,
        },
      ];
    }
    const locates = i < request.references.length;
    for (const { drawn, actual } of anchors)
      alignment = locates ? alignment.lock(drawn, actual) : alignment.orient(drawn, actual);
    if (locates && alignment.moves.length === before.moves.length && turnCount(alignment) === turnCount(before)) {
      logbook.remarks.add(`Datum ${reference.letters.join("-")} stops no motion that earlier datums leave.`);
    }
    datums.push({ reference, features: groups[i], anchors, before, after: alignment });
  }
  return { datums, alignment, drawing };
}

/** Uses the plan's other drawn features to settle what the datums leave open. It only finds where drawn points are. */
export async function completed(logbook: Logbook, part: PartFeatures, alignment: Alignment): Promise<Alignment> {
  for (const { name, type, nominal } of part.all) {
    if (alignment.moves.length === 0 && !alignment.turns) break;
    const { turns } = alignment;
    const turnsAboutZ = turns !== undefined && turns !== "all" && areParallel(turns, Z_AXIS);
    const needsNoDirection = type === "point" || type === "sphere" || (type === "circle" && turnsAboutZ);
    const direction = nominal?.direction ?? (needsNoDirection ? Z_AXIS : undefined);
    if (type === "spindle" || !nominal?.point || !direction || nominal.shape) continue;
    const feature = await part.probed(logbook, name);
    const actual = situationOf(feature, await startingMember(logbook, feature, alignment));
    alignment = alignment.lock({ kind: actual.kind, point: nominal.point, direction }, actual);
  }
  return alignment;
}

/** The drawing's first axis on a plane, if the plan's drawn planes say how the part lies. */
export async function drawnAxisOn({ job }: Logbook, part: PartFeatures, normal: Vector): Promise<Vector | undefined> {
  const all = part.all.filter(({ type, nominal }) => type === "plane" && nominal?.direction);
  if (all.length < 2) return undefined;
  const { turns, toGauge } = await completed(new Logbook(job), { ...part, all }, Alignment.OPEN).catch((error) => {
    if (error instanceof GaugeError && error.code === "degenerate") return Alignment.OPEN;
    throw error;
  });
  return turns ? undefined : firstAxisOn(toGauge, normal);
}

async function withinTargets(logbook: Logbook, feature: Feature, alignment: Alignment): Promise<Feature> {
  if (!feature.targets) return feature;
  if (alignment.moves.length > 0 || alignment.turns) {
    const reason = `The plan's drawn features do not fix where the datum targets of ${titleOf(feature)} lie.`;
    throw new GaugeError("plan", reason, "Give more features a nominal, or put only the targets' points in the file.");
  }
  const samples = await settled(logbook.job, feature.samples);
  const normal =
    feature.type === "plane" && feature.nominal?.direction ? alignment.direction(feature.nominal.direction) : undefined;
  const [first] = feature.targets;
  if (
    normal &&
    feature.targets.some(({ point }) => Math.abs(dot(minus(point, first.point), feature.nominal!.direction!)) > 1e-3)
  )
    throw unsupported(
      `The datum targets of ${titleOf(feature)} are not in one plane.`,
      "Make each step a feature, and name them as a common datum.",
    );
  const hits = feature.targets.map(({ point, diameter }, target) => {
    const inside = indicesTo(countOf(samples)).filter((i) => {
      const gap = minus(pointAt(samples, i), alignment.point(point));
      return length(normal ? across(gap, normal) : gap) <= diameter / 2;
    });
    if (inside.length > 0) return inside;
    throw new GaugeError(
      "degenerate",
      `No point of ${titleOf(feature)} lies in its datum target ${target + 1}.`,
      "Probe it, or check its place.",
    );
  });
  logbook.conventions.add(`Datum ${feature.name}: only the points in its ${hits.length} targets count.`);
  return { ...feature, samples: subsetOf(samples, [...new Set(hits.flat())]) };
}

export async function establishSystem(logbook: Logbook, part: PartFeatures, request: Request): Promise<DatumSystem> {
  const whole = await build(logbook, part, request, async (feature) => feature);
  const targeted = whole.datums.flatMap(({ features }) => features).filter(({ targets }) => targets);
  if (targeted.length === 0) return whole;
  Drawing.require(
    whole.datums.flatMap(({ features }) => features),
    true,
  );
  Drawing.require(request.toleranced, false);
  const placement = await completed(logbook, part, whole.alignment);
  return build(logbook, part, request, (feature) => withinTargets(logbook, feature, placement));
}
