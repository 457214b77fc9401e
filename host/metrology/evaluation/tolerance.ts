// One indicator on one or several features: which features share a zone, how they are filtered, and who judges them.
import type { DetailOptions } from "../../common/types/gauge.js";
import type { Evaluation } from "../../common/types/results.js";
import type { Specification } from "../../common/types/specification.js";
import { formatSpecification } from "../../reading/language/format.js";
import { FORM, PROFILE, RUNOUT } from "../../reading/language/vocabulary.js";
import { cutDirection, statedNormal } from "../callouts/auxiliary.js";
import { Callout, type ProbedPart } from "../callouts/callout.js";
import type { MeasuredValue } from "../callouts/measured-value.js";
import { doubtOwnDatum, doubtSize } from "../callouts/plausibility.js";
import { cutToPortion } from "../callouts/portion.js";
import { datumFeatureNames } from "../datums/system.js";
import { type Feature, titleOf, unsupported } from "../features/feature.js";
import { Logbook } from "../features/logbook.js";
import { asSections } from "../features/sections.js";
import { type FilterUse, filterFeature } from "../filtering/filter.js";
import { checkCollection } from "../zones/all-around.js";
import { judgeZone } from "../zones/zone.js";
import { judgeCrossSections } from "./cross-sections.js";
import { withDefaults } from "./defaults.js";
import { analysisOf, pictureOf } from "./details.js";
import { judgeForm } from "./form.js";
import { noteIdleTension } from "./idle-options.js";
import { judgeRoundness } from "./roundness.js";
import { judgeRunout } from "./runout.js";
import { type ScannedRing, backOnPoints, gaugeAxisOf, scannedRingOf } from "./scanned-ring.js";
import { united } from "./united.js";
import { DECISION_WORDS, decide, worstResult } from "./verdict.js";

interface Wanted extends DetailOptions {
  uncertainty?: number;
}

/** Such lines go round the axis, and so does their filter. */
async function isCutIntoRings(callout: Callout, { type }: Feature): Promise<boolean> {
  const { characteristic, intersectionPlane, collectionPlane, anyCrossSection } = callout.spec;
  if (characteristic !== "line-profile" || !["cylinder", "cone", "sphere", "torus"].includes(type)) return false;
  const indicator = intersectionPlane ?? collectionPlane;
  return indicator ? (await statedNormal(callout, indicator)) !== undefined : anyCrossSection === true;
}

async function filtered(callout: Callout, feature: Feature, keepsPlace: boolean): Promise<Feature> {
  const { characteristic, zoneShape, lineElement, datums } = callout.spec;
  const filter = callout.take("filter");
  if (!filter) {
    callout.logbook.conventions.add("No filter.");
    return feature;
  }
  if (feature.type === "line" && zoneShape !== "width")
    throw callout.refusal("A filter on a median line", feature, "Filter the surface that it comes from.");
  const use: FilterUse = {
    firstDirection: await cutDirection(callout, feature),
    // A run-out shrinks its datum's set-up error by as much as the filter does the feature's.
    keepsPlace: keepsPlace || (datums.length > 0 && !RUNOUT.includes(characteristic)),
  };
  const onLines =
    zoneShape === "width" &&
    (characteristic === "straightness" || characteristic === "line-profile" || lineElement || use.firstDirection) &&
    !(await isCutIntoRings(callout, feature));
  if (filter.length === 2 && feature.type === "plane") {
    callout.take("intersectionPlane");
    if (!use.firstDirection)
      callout.logbook.conventions.add("With no intersection plane, the filter's first direction is along x.");
    use.firstDirection ??= [1, 0, 0];
  } else if (filter.length === 1 && onLines && feature.type !== "circle") use.only = "along";
  return filterFeature(callout.logbook, feature, filter, use);
}

async function judge(callout: Callout, features: Feature[]): Promise<MeasuredValue> {
  const { characteristic, datums, material, between, endToleranceMm, zoneOffset, anyCrossSection } = callout.spec;
  const [feature] = features;
  const bySections = RUNOUT.includes(characteristic) || characteristic === "roundness";
  if (bySections && features.length > 1)
    throw callout.refusal("CZ", feature, "Use UF to take the features as one, or SZ.");
  if (bySections)
    return (characteristic === "roundness" ? judgeRoundness : judgeRunout)(
      callout,
      await cutToPortion(callout, feature),
    );
  if (
    anyCrossSection &&
    features.length === 1 &&
    feature.type !== "circle" &&
    ["concentricity", "coaxiality"].includes(characteristic)
  )
    return judgeCrossSections(callout, feature);
  const isFlatProfile =
    PROFILE.includes(characteristic) &&
    datums.length === 0 &&
    (feature.type === "plane" || (feature.type === "line" && characteristic === "line-profile"));
  const varies = between || endToleranceMm !== undefined || zoneOffset?.endMm !== undefined;
  if (features.length > 1 || material || varies || !(FORM.includes(characteristic) || isFlatProfile))
    return judgeZone(callout, features);
  if (callout.take("zoneOffset") || callout.take("offsetFree"))
    callout.logbook.remarks.add("With no datum, an offset does not change a flat zone.");
  return judgeForm(callout, feature);
}

function checkThread(callout: Callout, feature: Feature): void {
  const wanted = callout.take("threadDiameter");
  const probed = feature.threadDiameter;
  if (wanted === undefined && probed !== undefined && probed !== "PD")
    callout.logbook.doubt(
      "wrong-diameter",
      `A thread's tolerance means its pitch diameter, and ${titleOf(feature)} was probed on ${probed}.`,
    );
  if (wanted === undefined || wanted === probed) return;
  const reason = `The indicator asks for the diameter ${wanted}, and the points of ${titleOf(feature)} are not marked as lying on it.`;
  throw unsupported(reason, `Probe that diameter, and give the feature threadDiameter: ${wanted} in a plan.`);
}

/** Round a list of faces, a line profile's lines lie in the collection plane. */
function withCollectedLines(spec: Specification, { isListed }: ProbedPart, group: Feature[]): Specification {
  const areSurfaces = group.every(({ type }) => !["line", "circle", "profile"].includes(type));
  const isMeant = isListed && areSurfaces && spec.characteristic === "line-profile" && spec.collectionPlane;
  return isMeant ? { intersectionPlane: spec.collectionPlane, ...spec } : spec;
}

async function evaluateGroup(
  parent: Logbook,
  part: ProbedPart,
  spec: Specification,
  group: Feature[],
  wanted: Wanted,
): Promise<Evaluation> {
  const logbook = new Logbook(parent.job);
  logbook.adopt(parent);
  const callout = new Callout(logbook, part, withCollectedLines(spec, part, group));
  for (const element of ["featureCount", "combination", "united", "freeState"] as const) callout.take(element);
  if (part.isListed && spec.coverage)
    for (const element of ["coverage", "collectionPlane"] as const) callout.take(element);
  let features: Feature[] = [];
  let scan: ScannedRing | undefined;
  for (const feature of group) {
    checkThread(callout, feature);
    const typed = spec.characteristic === "roundness" ? await asSections(logbook, feature) : feature;
    await doubtSize(callout, typed);
    await doubtOwnDatum(callout, feature);
    scan = group.length === 1 ? scannedRingOf(spec, typed) : undefined;
    features.push(await filtered(callout, scan?.feature ?? typed, group.length > 1 || scan !== undefined));
  }
  if (spec.united && features.length > 1) features = await united(callout, features);
  const measured = await judge(callout, features);
  callout.refuseLeftovers(features[0]);

  const { value, bonus, datumGain, bounds, reference, sections, members } = measured;
  const { uncertainty } = wanted;
  const tolerance = spec.toleranceMm + (bonus ?? 0);
  logbook.doubtPlay(Math.abs(tolerance - value));
  const { plot, contacts = measured.contacts } = wanted.plot ? await pictureOf(callout, measured) : {};
  const analysis = wanted.analysis
    ? await analysisOf(logbook, features[0], scan ? { ...measured, axis: gaugeAxisOf(scan) } : measured)
    : undefined;
  if (uncertainty) logbook.conventions.add(DECISION_WORDS);
  if (spec.freeState) logbook.conventions.add("Ⓕ: the value holds only if the part was probed unclamped.");
  const { conventions, warnings, doubts } = logbook.entries();
  const result: Evaluation = {
    spec: formatSpecification(spec),
    characteristic: spec.characteristic,
    value,
    tolerance,
    verdict: decide(value, tolerance, uncertainty),
    bonus,
    datumGain,
    uncertainty,
    bounds,
    contacts,
    reference,
    sections,
    members,
    freeState: spec.freeState,
    conditioning: features[0].conditioning,
    conventions,
    warnings,
    doubts,
    plot,
    analysis,
  };
  return scan ? backOnPoints(result, scan) : result;
}

/** The worst of several results, with each of them under `parts` by its name. */
export function worstEvaluation(results: Evaluation[], nameOf: (index: number) => string): Evaluation {
  if (results.length === 1) return results[0];
  const worst = worstResult(results);
  const parts = results.map((result, i) => ({ name: nameOf(i), ...result }));
  const doubts = new Map(parts.flatMap((each) => each.doubts ?? []).map((doubt) => [doubt.text, doubt]));
  return {
    ...worst,
    parts,
    warnings: [...new Set(parts.flatMap(({ warnings }) => warnings))],
    doubts: [...doubts.values()],
  };
}

export async function evaluateTolerance(
  logbook: Logbook,
  part: ProbedPart,
  given: Specification,
  features: Feature[],
  wanted: Wanted,
): Promise<Evaluation> {
  const spec = withDefaults(given, part.plan.defaults, features);
  if (spec.featureCount !== undefined && spec.featureCount !== features.length) {
    throw unsupported(
      `The indicator says ${spec.featureCount}×, and there is data for ${features.length}.`,
      "List every feature in a plan's check.",
    );
  }
  for (const { letters } of spec.datums)
    for (const name of datumFeatureNames(part, letters)) noteIdleTension(logbook, part, part.described(name));
  for (const feature of features) noteIdleTension(logbook, part, feature, [spec]);
  const listed = features.length > 1 ? { ...part, isListed: true } : part;
  if (spec.coverage === "all-around") await checkCollection(new Callout(logbook, listed, spec), features);
  if (spec.united || spec.combination === "CZ" || features.length === 1)
    return evaluateGroup(logbook, listed, spec, features, wanted);
  logbook.conventions.add("Each feature gets its own zone, and the worst counts.");
  const results: Evaluation[] = [];
  for (const feature of features) results.push(await evaluateGroup(logbook, listed, spec, [feature], wanted));
  const members = results.flatMap((each) => each.members ?? []);
  return { ...worstEvaluation(results, (i) => features[i].name), ...(members.length > 0 && { members }) };
}
