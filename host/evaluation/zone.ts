// Every tolerance whose zone has a place in the drawing's frame: orientation, location, profile, and form that several
// features share. The zone is put where the datums say, and moves in whatever freedoms they leave.
import { GuessKind, Shape } from "../../protocol/operations.js";
import { type Solution, associate } from "../association/associate.js";
import { type Part, isRoundZone } from "../association/ideal.js";
import { type Mobility, layOut } from "../association/mobility.js";
import { guess } from "../controller/model-operations.js";
import type { Alignment, Situation } from "../datums/alignment.js";
import { startingPart } from "../datums/datum.js";
import { Drawing, situationOf } from "../datums/drawing.js";
import { type DatumSystem, establishSystem } from "../datums/system.js";
import { type Feature, titleOf } from "../features/feature.js";
import { ZERO, Z_AXIS, areParallel } from "../geometry/vector.js";
import { FORM, ORIENTATION, PROFILE } from "../language/vocabulary.js";
import { GaugeError } from "../model/errors.js";
import type { FeatureType } from "../model/plan.js";
import { holdCloud, settledCloud } from "../samples/hold.js";
import { lacksRadius } from "../samples/samples.js";
import { judgeLines } from "./auxiliary.js";
import type { Finding } from "./finding.js";
import { bonusMm, floatingDatums, judgeBoundaries } from "./material.js";
import { drawnPart, register } from "./nominal-shape.js";
import { checkCoverage, portionOf } from "./portion.js";
import { relatedToDatums } from "./relations.js";
import type { Task } from "./task.js";
import { type Subject, drawnSurface, situatedPart } from "./toleranced.js";
import { judgeExtent } from "./windows.js";

const MOST_OFFSETS = 8;
const FORM_TYPES: Partial<Record<string, FeatureType[]>> = {
  straightness: ["line", "cylinder", "cone"],
  flatness: ["plane", "slab"],
  cylindricity: ["cylinder"],
  "line-profile": ["line", "circle", "profile", "plane"],
  "surface-profile": ["plane", "cylinder", "cone", "sphere", "torus", "slab", "surface", "profile"],
};

const isDrawnShape = ({ type }: Feature): boolean => type === "profile" || type === "surface";

function checkFeatures(task: Task, features: Feature[]): void {
  const { characteristic, datums } = task.spec;
  for (const feature of features) {
    const types = FORM_TYPES[characteristic];
    if (types ? !types.includes(feature.type) : isDrawnShape(feature))
      throw task.wrongFeature(feature, types ? `one of: ${types.join(", ")}` : "a profile tolerance");
    if (lacksRadius(feature.samples))
      throw new GaugeError(
        "plan",
        `The readings of ${titleOf(feature)} have no radius.`,
        "Give the feature its radius.",
      );
  }
  if (characteristic === "position" && datums.length === 0 && features.length === 1) {
    throw task.refusal(
      "A zone with no datum and no other feature to be placed by",
      features[0],
      "Add a datum, or list a pattern and write CZ.",
    );
  }
  const involved = [
    ...datums.flatMap(({ letters }) => letters.map((letter) => task.scene.described(letter))),
    ...features,
  ];
  const isLocated = characteristic === "position" || (PROFILE.includes(characteristic) && datums.length > 0);
  if (isLocated || characteristic === "angularity" || task.spec.between)
    Drawing.require(involved, isLocated && !task.spec.orientationOnly);
}

/** A line profile in space lies in the plane of its points, unless a datum says otherwise. */
async function placeDrawnShapes(task: Task, features: Feature[], alignment: Alignment): Promise<Alignment> {
  const { work, spec } = task;
  const feature = features.find(isDrawnShape);
  if (!feature) return alignment;
  const samples = await settledCloud(work.job, feature.samples);
  if (spec.characteristic === "line-profile" && alignment.turns === "all") {
    const { frame } = await guess(work.job, await holdCloud(work.job, samples, false), GuessKind.Plane, false);
    const plane: Situation = { kind: "plane", point: ZERO, direction: Z_AXIS };
    alignment = alignment.lock(plane, { ...plane, point: frame.origin, direction: frame.z });
  }
  return register(work, feature, samples, alignment, spec.offsetFree === true);
}

async function subjectsOf(
  task: Task,
  features: Feature[],
  system: DatumSystem,
  open: Alignment,
): Promise<{ subjects: Subject[]; start: Alignment }> {
  const fits: Part[] = [];
  for (const feature of features) fits.push(await startingPart(task.work, feature, open));
  const placed = features.map((feature, i) => ({ feature, actual: situationOf(feature, fits[i]) }));
  const { drawn } = system.drawing.arrange(placed, open);
  const subjects = features.map((feature, i) => ({
    feature,
    fit: fits[i],
    drawn: relatedToDatums(task, feature, drawn[i], system),
  }));
  const locked = subjects.reduce((alignment, subject, i) => alignment.lock(subject.drawn, placed[i].actual), open);
  return { subjects, start: open.at(locked.toGauge) };
}

/** A lone section or surface line must not turn out of its own plane, where its zone would hold anything. */
function keptInPlane(mobility: Mobility, features: Feature[], { ideal }: Part): Mobility {
  const { turns } = mobility;
  if (features.every(({ type }) => type === "circle") && turns === "all" && !isRoundZone(ideal))
    return { ...mobility, turns: ideal.frame.z };
  if (!features.every(({ type }) => type === "line") || ideal.shape !== Shape.Plane || !turns) return mobility;
  if (turns === "all") return { ...mobility, turns: ideal.frame.y };
  return areParallel(turns, ideal.frame.x) ? { ...mobility, turns: undefined } : mobility;
}

function layoutOf(feature: Feature, { ideal }: Part): FeatureType {
  if (ideal.sizeMm > 0 || ideal.pieces) return feature.type;
  if (feature.type === "plane" || feature.type === "slab") return "plane";
  return ["line", "cylinder", "cone"].includes(feature.type) ? "line" : "point";
}

async function zoneParts(
  task: Task,
  features: Feature[],
  subjects: Subject[],
  system: DatumSystem,
  start: Alignment,
): Promise<Part[]> {
  const { characteristic, zoneShape } = task.spec;
  const isProfile = PROFILE.includes(characteristic) && zoneShape === "width";
  const biasMm = task.take("zoneOffset")?.startMm ?? 0;
  const offsetFree = task.take("offsetFree");
  if (characteristic === "cylindricity" && features.length > MOST_OFFSETS)
    throw task.refusal(`CZ on more than ${MOST_OFFSETS}`, features[0], "List fewer.");
  const parts: Part[] = [];
  for (const [i, feature] of features.entries()) {
    const subject = subjects.find((candidate) => candidate.feature === feature);
    let part: Part;
    if (!subject) part = drawnPart(feature, await settledCloud(task.work.job, feature.samples), start.toGauge);
    else if (characteristic === "cylindricity") part = { ...drawnSurface(task, subject, start, true), offsetIndex: i };
    else if (isProfile && feature.type !== "line") part = drawnSurface(task, subject, start, offsetFree === true);
    else part = await situatedPart(task, subject, system, start);
    if ((biasMm !== 0 || offsetFree) && !isProfile && feature.type !== "plane" && feature.type !== "line") {
      throw task.refusal("An offset, which needs a side of the material,", feature, "Remove UZ or OZ.");
    }
    await checkCoverage(task, feature, part);
    parts.push(...(await portionOf(task, feature, { ...part, biasMm, ...(offsetFree && { offsetIndex: 0 }) }, start)));
  }
  return parts;
}

async function judgeParts(
  task: Task,
  features: Feature[],
  parts: Part[],
  open: Mobility,
  datumParts: Part[],
): Promise<Finding> {
  const { spec, work } = task;
  const [feature] = features;
  const mobility = { ...keptInPlane(open, features, parts[0]), extra: spec.angleFree && feature.type === "cone" };
  const { association = "C", parameter = "T" } = spec;
  const isFixed = layOut(parts, mobility).freedoms === 0 && parts[0].offsetIndex === undefined;
  if ((association !== "C" || parameter !== "T") && (isFixed || datumParts.length > 0)) {
    throw task.refusal(
      "An association or a parameter, where the datums leave the zone no freedom,",
      feature,
      "Remove it.",
    );
  }
  if (
    (association === "N" || association === "X") &&
    (parts.length > 1 || parts[0].offsetIndex === undefined || parts[0].ideal.sizeMm === 0)
  ) {
    throw task.refusal("N or X, which need one feature whose size is free,", feature, "Add OZ, or use C or G.");
  }
  const byLines =
    spec.lineElement || spec.characteristic === "line-profile" || (spec.intersectionPlane && spec.filter?.length !== 2);
  if (
    feature.type === "plane" &&
    byLines &&
    parts.length === 1 &&
    datumParts.length === 0 &&
    !spec.associatedFeature &&
    !parts[0].variation
  ) {
    return judgeLines(task, feature, parts[0], mobility);
  }
  if (feature.type === "plane" && spec.characteristic === "line-profile")
    throw task.refusal("A shared or varying zone", feature, "Use surface-profile.");
  if (["line", "circle", "profile"].includes(feature.type) && spec.characteristic !== "surface-profile") {
    for (const element of ["intersectionPlane", "lineElement", "anyCrossSection"] as const) task.take(element);
  }
  const roughStart = datumParts.length === 0 && parts.some(({ ideal }) => ideal.shape > Shape.Plane);
  const all = await associate(work.job, [...parts, ...datumParts], mobility, association, { roughStart });
  const solution: Solution = datumParts.length === 0 ? all : withoutDatums(all, parts.length);
  const layout = layoutOf(feature, parts[0]);
  return judgeExtent(task, solution, { feature, layout, mobility });
}

function withoutDatums({ parts, measurements, proof }: Solution, count: number): Solution {
  const own = measurements!.slice(0, count);
  return {
    parts: parts.slice(0, count),
    peakMm: Math.max(...own.map(({ peakMm }) => peakMm)),
    valleyMm: Math.min(...own.map(({ valleyMm }) => valleyMm)),
    proof: proof && { ...proof, contacts: proof.contacts.filter(({ member }) => member < count) },
  };
}

export async function judgeZone(task: Task, features: Feature[]): Promise<Finding> {
  const { spec, work, scene } = task;
  checkFeatures(task, features);
  const orientationOnly = spec.zoneShape === "width" ? spec.orientationPlane?.datum : undefined;
  const system = await establishSystem(work, scene, { references: spec.datums, toleranced: features, orientationOnly });
  const unlocated =
    task.take("orientationOnly") || ORIENTATION.includes(spec.characteristic) || FORM.includes(spec.characteristic);
  const open = await placeDrawnShapes(task, features, unlocated ? system.alignment.withFreeMoves() : system.alignment);
  const { subjects, start } = await subjectsOf(
    task,
    features.filter((feature) => !isDrawnShape(feature)),
    system,
    open,
  );
  const byBoundary = spec.material && !spec.projected;
  const parts = byBoundary ? [] : await zoneParts(task, features, subjects, system, start);
  const judge = (mobility: Mobility, datumParts: Part[], offsetIndex?: number): Promise<Finding> =>
    byBoundary
      ? judgeBoundaries(task, subjects, start, mobility, datumParts)
      : judgeParts(
          task,
          features,
          parts.map((part) => ({ ...part, offsetIndex: offsetIndex ?? part.offsetIndex })),
          mobility,
          datumParts,
        );
  const finding = await judge(start.mobility, []);
  if (spec.material && spec.projected && features.length === 1)
    finding.bonus = await bonusMm(task, features[0], task.take("material")!);
  if (!spec.datums.some(({ material }) => material)) return finding;

  const float = await floatingDatums(task, system, start);
  const isPlane = !byBoundary && parts.length === 1 && parts[0].ideal.shape === Shape.Plane;
  if ((unlocated && !isPlane) || spec.extent) {
    throw task.refusal(
      "A datum that may shift, under a zone that is free to shift by itself,",
      features[0],
      "Remove its Ⓜ or Ⓛ, or use position.",
    );
  }
  const floated = await judge(float.alignment.mobility, float.parts, unlocated ? 0 : undefined);
  return { ...floated, bonus: floated.bonus ?? finding.bonus, datumGain: Math.max(finding.value - floated.value, 0) };
}
