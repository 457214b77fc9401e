// Every tolerance whose zone has a place in the drawing's frame: orientation, location, profile, and form that several
// features share. The zone is put where the datums say, and moves in whatever freedoms they leave.
import { GuessKind, Shape } from "../../../protocol/operations.js";
import { type Part } from "../association/ideal.js";
import { type Mobility } from "../association/mobility.js";
import { MOST_OFFSETS } from "../association/model.js";
import { guess } from "../../device/controller/model-operations.js";
import type { Alignment, Situation } from "../datums/alignment.js";
import { Drawing, situationOf } from "../datums/drawing.js";
import { startingPart } from "../datums/placing.js";
import { type DatumSystem, completed, establishSystem } from "../datums/system.js";
import { type Feature, titleOf } from "../features/feature.js";
import { ZERO, Z_AXIS } from "../../common/geometry/vector.js";
import { FORM, ORIENTATION, PROFILE } from "../../reading/language/vocabulary.js";
import { GaugeError } from "../../common/errors.js";
import type { FeatureType } from "../../common/types/plan.js";
import { holdCloud, settledCloud } from "../samples/hold.js";
import { lacksRadius } from "../samples/samples.js";
import { checkCoverage } from "./all-around.js";
import { floatingDatums } from "./datum-shift.js";
import type { Finding } from "./measured-value.js";
import { noteSide } from "./form.js";
import { judgeBoundaries, withBonuses } from "./material.js";
import { ONE_SECTION_SHARE, drawnPart, register } from "./nominal-shape.js";
import { portionOf } from "./portion.js";
import { relatedToDatums } from "./relations.js";
import type { Task } from "./callout.js";
import { type Subject, drawnSurface, situatedPart } from "./toleranced.js";
import { judgeParts } from "./zone-fit.js";

const FORM_TYPES: Partial<Record<string, FeatureType[]>> = {
  straightness: ["line", "cylinder", "cone"],
  flatness: ["plane", "slab"],
  cylindricity: ["cylinder"],
  "line-profile": ["line", "circle", "profile", "plane", "cylinder"],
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
  const isLocated =
    characteristic === "position" ||
    (PROFILE.includes(characteristic) && datums.length > 0) ||
    (task.spec.projected !== undefined && !ORIENTATION.includes(characteristic));
  if (isLocated || characteristic === "angularity" || task.spec.between)
    Drawing.require(involved, (isLocated && !task.spec.orientationOnly) || task.spec.between !== undefined);
}

/** A line profile in space lies in the plane of its points, unless a datum says otherwise. */
async function placeDrawnShapes(task: Task, features: Feature[], alignment: Alignment): Promise<Alignment> {
  const { work, spec } = task;
  const feature = features.find(isDrawnShape);
  if (!feature) return alignment;
  const samples = await settledCloud(work.job, feature.samples);
  if (spec.characteristic === "line-profile" && alignment.turns === "all") {
    const { frame, spreadsMm } = await guess(
      work.job,
      await holdCloud(work.job, samples, false),
      GuessKind.Plane,
      false,
    );
    const plane: Situation = { kind: "plane", point: ZERO, direction: Z_AXIS };
    if (spreadsMm[2] < ONE_SECTION_SHARE * spreadsMm[1])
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
  for (const feature of features)
    fits.push(await startingPart(task.work, feature, system.drawing.complete ? open : undefined));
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
    const isFlat = feature.type === "line" || feature.type === "plane";
    let part: Part;
    if (!subject) part = drawnPart(feature, await settledCloud(task.work.job, feature.samples), start.toGauge);
    else if (characteristic === "cylindricity") part = { ...drawnSurface(task, subject, start, true), offsetIndex: i };
    else if (isProfile && !isFlat) part = drawnSurface(task, subject, start, offsetFree === true);
    else part = await situatedPart(task, subject, system, start);
    const hasSide = isFlat ? subject!.fit.ideal.shape === Shape.Plane : isProfile;
    if ((biasMm !== 0 || offsetFree) && !hasSide) {
      throw task.refusal("An offset, which needs a side of the material,", feature, "Remove UZ or OZ.");
    }
    if (hasSide) await noteSide(task, feature);
    await checkCoverage(task, feature, part);
    const placement = task.spec.between && subject ? await completed(task.work, task.scene, system.alignment) : start;
    parts.push(
      ...(await portionOf(task, feature, { ...part, biasMm, ...(offsetFree && { offsetIndex: 0 }) }, placement)),
    );
  }
  return parts;
}

export async function judgeZone(task: Task, features: Feature[]): Promise<Finding> {
  const { spec, work, scene } = task;
  checkFeatures(task, features);
  const turnsWidth = spec.zoneShape === "width" && !["plane", "slab"].includes(features[0].type);
  const orientationOnly = turnsWidth ? spec.orientationPlane?.datum : undefined;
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
  const movesAlone = scene.isListed && !spec.combination && !spec.united && (open.turns || open.moves.length > 0);
  if (movesAlone && spec.characteristic === "position")
    work.warnings.add(
      "Without CZ the zones move apart in the freedoms that the datums leave. For a pattern, write CZ.",
    );
  const byBoundary = spec.material && !spec.projected;
  const zones = byBoundary ? [] : await zoneParts(task, features, subjects, system, start);
  const { parts, bonus }: { parts: Part[]; bonus?: number } =
    spec.projected && spec.material ? await withBonuses(task, features, zones) : { parts: zones };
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
  const finding = { bonus, ...(await judge(start.mobility, [])) };
  if (!spec.datums.some(({ material }) => material)) return finding;

  const float = await floatingDatums(task, system, start, subjects);
  const isPlane = !byBoundary && parts.length === 1 && parts[0].ideal.shape === Shape.Plane;
  if ((unlocated && !isPlane) || spec.extent) {
    throw task.refusal(
      "A datum that may shift, under a zone that is free to shift by itself,",
      features[0],
      "Remove its Ⓜ or Ⓛ, or use position.",
    );
  }
  const floated = await judge(float.alignment.mobility, float.parts, unlocated ? 0 : undefined).catch((error) => {
    if (!(error instanceof GaugeError && error.code === "degenerate")) throw error;
    const letters = spec.datums.flatMap(({ letters, material }) => (material ? letters : [])).join(" or ");
    throw new GaugeError(
      "degenerate",
      `Datum ${letters} crosses its own boundary, so no gauge would take the part.`,
      "Check that feature's size and its own tolerance.",
    );
  });
  return { bonus, ...floated, datumGain: Math.max(finding.value - floated.value, 0) };
}
