// Puts a zone where its datums say, and pairs it with what it must hold.
import { GuessKind, Shape } from "../../../protocol/operations.js";
import { GaugeError } from "../../common/errors.js";
import { ZERO, Z_AXIS } from "../../common/geometry/vector.js";
import type { FeatureType } from "../../common/types/plan.js";
import { guess } from "../../device/controller/model-operations.js";
import { FORM, ORIENTATION, PROFILE } from "../../reading/language/vocabulary.js";
import type { Member } from "../association/ideal.js";
import { MOST_OFFSETS } from "../association/model.js";
import type { Callout } from "../callouts/callout.js";
import { ONE_SECTION_SHARE, drawnMember, register } from "../callouts/nominal-shape.js";
import { OWN_SHAPES } from "../callouts/own-shapes.js";
import { doubtPlacing } from "../callouts/plausibility.js";
import { portionOf } from "../callouts/portion.js";
import { noteSide } from "../callouts/side.js";
import type { Alignment, Situation } from "../datums/alignment.js";
import { Drawing, situationOf } from "../datums/drawing.js";
import { startingMember } from "../datums/placing.js";
import { type DatumSystem, completed, establishSystem } from "../datums/system.js";
import { type Feature, titleOf } from "../features/feature.js";
import { holdCloud, settledCloud } from "../samples/hold.js";
import { lacksRadius } from "../samples/samples.js";
import { checkCoverage } from "./all-around.js";
import { relatedToDatums } from "./relations.js";
import type { TolerancedFeature } from "./toleranced-feature.js";
import { drawnSurface, profiledSurface, situatedMember } from "./zone-members.js";

const FORM_TYPES: Partial<Record<string, FeatureType[]>> = {
  straightness: ["line", "cylinder", "cone"],
  flatness: ["plane", "slab"],
  "line-profile": ["line", "circle", "profile", "plane", "cylinder", "cone", "sphere", "torus", "slab", "surface"],
  "surface-profile": ["plane", "cylinder", "cone", "sphere", "torus", "slab", "surface", "profile"],
};

const isDrawnShape = ({ type }: Feature): boolean => type === "profile" || type === "surface";

function checkFeatures(callout: Callout, features: Feature[]): void {
  const { characteristic, datums } = callout.spec;
  const shape = OWN_SHAPES[characteristic];
  const types = shape ? [shape] : FORM_TYPES[characteristic];
  for (const feature of features) {
    if (types ? !types.includes(feature.type) : isDrawnShape(feature))
      throw callout.wrongFeature(feature, types ? `one of: ${types.join(", ")}` : "a profile tolerance");
    if (lacksRadius(feature.samples))
      throw new GaugeError(
        "plan",
        `The readings of ${titleOf(feature)} have no radius.`,
        "Give the feature its radius.",
      );
  }
  if (characteristic === "position" && datums.length === 0 && features.length === 1) {
    throw callout.refusal(
      "A zone with no datum and no other feature to be placed by",
      features[0],
      "Add a datum, or list a pattern and write CZ.",
    );
  }
  const involved = [
    ...datums.flatMap(({ letters }) => letters.map((letter) => callout.part.described(letter))),
    ...features,
  ];
  const isLocated =
    characteristic === "position" ||
    (PROFILE.includes(characteristic) && datums.length > 0) ||
    (callout.spec.projected !== undefined && !ORIENTATION.includes(characteristic));
  if (isLocated || characteristic === "angularity" || callout.spec.between)
    Drawing.require(involved, (isLocated && !callout.spec.orientationOnly) || callout.spec.between !== undefined);
}

/** A line profile in space lies in the plane of its points, unless a datum says otherwise. */
async function placeDrawnShapes(callout: Callout, features: Feature[], alignment: Alignment): Promise<Alignment> {
  const { logbook, spec } = callout;
  const feature = features.find(isDrawnShape);
  if (!feature) return alignment;
  const samples = await settledCloud(logbook.job, feature.samples);
  if (spec.characteristic === "line-profile" && feature.type === "profile" && alignment.turns === "all") {
    const { frame, spreadsMm } = await guess(
      logbook.job,
      await holdCloud(logbook.job, samples, false),
      GuessKind.Plane,
      false,
    );
    const plane: Situation = { kind: "plane", point: ZERO, direction: Z_AXIS };
    if (spreadsMm[2] < ONE_SECTION_SHARE * spreadsMm[1])
      alignment = alignment.lock(plane, { ...plane, point: frame.origin, direction: frame.z });
  }
  return register(logbook, feature, samples, alignment, spec.offsetFree === true);
}

async function situateFeatures(
  callout: Callout,
  features: Feature[],
  system: DatumSystem,
  open: Alignment,
): Promise<{ tolerancedFeatures: TolerancedFeature[]; start: Alignment }> {
  const ownShapes: Member[] = [];
  for (const feature of features)
    ownShapes.push(await startingMember(callout.logbook, feature, system.drawing.complete ? open : undefined));
  const placed = features.map((feature, i) => ({ feature, actual: situationOf(feature, ownShapes[i]) }));
  const { drawn } = system.drawing.arrange(placed, open);
  const tolerancedFeatures = features.map((feature, i) => ({
    feature,
    ownShape: ownShapes[i],
    drawn: relatedToDatums(callout, feature, drawn[i], system),
  }));
  const locked = tolerancedFeatures.reduce(
    (alignment, toleranced, i) => alignment.lock(toleranced.drawn, placed[i].actual),
    open,
  );
  return { tolerancedFeatures, start: open.at(locked.toGauge) };
}

export async function zoneMembers(
  callout: Callout,
  { features, tolerancedFeatures, system, start }: PlacedZone,
): Promise<Member[]> {
  const { characteristic, zoneShape } = callout.spec;
  const isProfile = PROFILE.includes(characteristic) && zoneShape === "width";
  const biasMm = callout.take("zoneOffset")?.startMm ?? 0;
  const offsetFree = callout.take("offsetFree");
  if (OWN_SHAPES[characteristic] && features.length > MOST_OFFSETS)
    throw callout.refusal(`CZ on more than ${MOST_OFFSETS}`, features[0], "List fewer.");
  const members: Member[] = [];
  for (const [i, feature] of features.entries()) {
    const toleranced = tolerancedFeatures.find((candidate) => candidate.feature === feature);
    const isFlat = feature.type === "line" || feature.type === "plane";
    const isSurface = isProfile && !(feature.type === "slab" && callout.spec.derived);
    let member: Member;
    if (!toleranced)
      member = drawnMember(feature, await settledCloud(callout.logbook.job, feature.samples), start.toGauge);
    else if (OWN_SHAPES[characteristic]) member = { ...drawnSurface(callout, toleranced, start, true), offsetIndex: i };
    else if (isSurface && !isFlat) member = await profiledSurface(callout, toleranced, start, offsetFree === true);
    else member = await situatedMember(callout, toleranced, system, start);
    const hasSide = isFlat ? toleranced!.ownShape.ideal.shape === Shape.Plane : isSurface;
    if ((biasMm !== 0 || offsetFree) && !hasSide) {
      throw callout.refusal("An offset, which needs a side of the material,", feature, "Remove UZ or OZ.");
    }
    if (hasSide) await noteSide(callout, feature);
    await checkCoverage(callout, feature, member);
    const placement =
      callout.spec.between && toleranced ? await completed(callout.logbook, callout.part, system.alignment) : start;
    members.push(
      ...(await portionOf(callout, feature, { ...member, biasMm, ...(offsetFree && { offsetIndex: 0 }) }, placement)),
    );
  }
  return members;
}

/** A zone where its datums put it. An oriented one may shift as it likes. */
export interface PlacedZone {
  anchoring: "located" | "oriented";
  features: Feature[];
  system: DatumSystem;
  start: Alignment;
  tolerancedFeatures: TolerancedFeature[];
}

function anchoringOf(callout: Callout): PlacedZone["anchoring"] {
  const { characteristic } = callout.spec;
  const isOriented =
    callout.take("orientationOnly") || ORIENTATION.includes(characteristic) || FORM.includes(characteristic);
  return isOriented ? "oriented" : "located";
}

export async function placeZone(callout: Callout, features: Feature[]): Promise<PlacedZone> {
  const { spec, logbook, part } = callout;
  checkFeatures(callout, features);
  const orientationOnly = ["plane", "slab"].includes(features[0].type) ? undefined : spec.orientationPlane?.datum;
  const system = await establishSystem(logbook, part, {
    references: spec.datums,
    toleranced: features,
    orientationOnly,
  });
  const anchoring = anchoringOf(callout);
  const open = await placeDrawnShapes(
    callout,
    features,
    anchoring === "oriented" ? system.alignment.withFreeMoves() : system.alignment,
  );
  const shaped = features.filter((feature) => !isDrawnShape(feature));
  const movesAlone = part.isListed && !spec.combination && !spec.united && (open.turns || open.moves.length > 0);
  if (movesAlone && spec.characteristic === "position")
    logbook.remarks.add(
      "Without CZ the zones move apart in the freedoms that the datums leave. For a pattern, write CZ.",
    );
  const { tolerancedFeatures, start } = await situateFeatures(callout, shaped, system, open);
  await doubtPlacing(callout, system, start, tolerancedFeatures);
  return { anchoring, features, system, tolerancedFeatures, start };
}
