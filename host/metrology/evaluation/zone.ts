// Every tolerance whose zone has a place in the drawing's frame: orientation, location, profile, and form that several
// features share. The zone is put where the datums say, and moves in whatever freedoms they leave.
import { GuessKind, Shape } from "../../../protocol/operations.js";
import type { Member } from "../association/ideal.js";
import type { Mobility } from "../association/mobility.js";
import { MOST_OFFSETS } from "../association/model.js";
import { guess } from "../../device/controller/model-operations.js";
import type { Alignment, Situation } from "../datums/alignment.js";
import { Drawing, situationOf } from "../datums/drawing.js";
import { startingMember } from "../datums/placing.js";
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
import type { MeasuredValue } from "./measured-value.js";
import { noteSide } from "./form.js";
import { judgeBoundaries, withBonuses } from "./material.js";
import { ONE_SECTION_SHARE, drawnMember, register } from "./nominal-shape.js";
import { portionOf } from "./portion.js";
import { relatedToDatums } from "./relations.js";
import type { Callout } from "./callout.js";
import type { TolerancedFeature } from "./toleranced-feature.js";
import { drawnSurface, situatedMember } from "./zone-members.js";
import { judgeMembers } from "./zone-fit.js";

const FORM_TYPES: Partial<Record<string, FeatureType[]>> = {
  straightness: ["line", "cylinder", "cone"],
  flatness: ["plane", "slab"],
  cylindricity: ["cylinder"],
  "line-profile": ["line", "circle", "profile", "plane", "cylinder"],
  "surface-profile": ["plane", "cylinder", "cone", "sphere", "torus", "slab", "surface", "profile"],
};

const isDrawnShape = ({ type }: Feature): boolean => type === "profile" || type === "surface";

function checkFeatures(callout: Callout, features: Feature[]): void {
  const { characteristic, datums } = callout.spec;
  for (const feature of features) {
    const types = FORM_TYPES[characteristic];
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
  if (spec.characteristic === "line-profile" && alignment.turns === "all") {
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

async function zoneMembers(
  callout: Callout,
  features: Feature[],
  tolerancedFeatures: TolerancedFeature[],
  system: DatumSystem,
  start: Alignment,
): Promise<Member[]> {
  const { characteristic, zoneShape } = callout.spec;
  const isProfile = PROFILE.includes(characteristic) && zoneShape === "width";
  const biasMm = callout.take("zoneOffset")?.startMm ?? 0;
  const offsetFree = callout.take("offsetFree");
  if (characteristic === "cylindricity" && features.length > MOST_OFFSETS)
    throw callout.refusal(`CZ on more than ${MOST_OFFSETS}`, features[0], "List fewer.");
  const members: Member[] = [];
  for (const [i, feature] of features.entries()) {
    const toleranced = tolerancedFeatures.find((candidate) => candidate.feature === feature);
    const isFlat = feature.type === "line" || feature.type === "plane";
    let member: Member;
    if (!toleranced)
      member = drawnMember(feature, await settledCloud(callout.logbook.job, feature.samples), start.toGauge);
    else if (characteristic === "cylindricity")
      member = { ...drawnSurface(callout, toleranced, start, true), offsetIndex: i };
    else if (isProfile && !isFlat) member = drawnSurface(callout, toleranced, start, offsetFree === true);
    else member = await situatedMember(callout, toleranced, system, start);
    const hasSide = isFlat ? toleranced!.ownShape.ideal.shape === Shape.Plane : isProfile;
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
interface PlacedZone {
  anchoring: "located" | "oriented";
  system: DatumSystem;
  start: Alignment;
  tolerancedFeatures: TolerancedFeature[];
}

/** What must hold: features within zones, within projected zones that grow by a bonus, or surfaces clear of boundaries. */
type Requirement =
  | { kind: "zones"; members: Member[] }
  | { kind: "grown-zones"; members: Member[]; bonus: number }
  | { kind: "boundaries" };

function anchoringOf(callout: Callout): PlacedZone["anchoring"] {
  const { characteristic } = callout.spec;
  const isOriented =
    callout.take("orientationOnly") || ORIENTATION.includes(characteristic) || FORM.includes(characteristic);
  return isOriented ? "oriented" : "located";
}

async function placeZone(callout: Callout, features: Feature[]): Promise<PlacedZone> {
  const { spec, logbook, part } = callout;
  const turnsWidth = spec.zoneShape === "width" && !["plane", "slab"].includes(features[0].type);
  const orientationOnly = turnsWidth ? spec.orientationPlane?.datum : undefined;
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
    logbook.warnings.add(
      "Without CZ the zones move apart in the freedoms that the datums leave. For a pattern, write CZ.",
    );
  return { anchoring, system, ...(await situateFeatures(callout, shaped, system, open)) };
}

async function requirementOf(callout: Callout, features: Feature[], zone: PlacedZone): Promise<Requirement> {
  const { material, projected } = callout.spec;
  if (material && !projected) return { kind: "boundaries" };
  const members = await zoneMembers(callout, features, zone.tolerancedFeatures, zone.system, zone.start);
  return material
    ? { kind: "grown-zones", ...(await withBonuses(callout, features, members)) }
    : { kind: "zones", members };
}

/** Under a datum that may shift, an oriented zone keeps its own shift as a free offset, which only one flat zone has. */
function underShiftingDatum(
  callout: Callout,
  features: Feature[],
  zone: PlacedZone,
  requirement: Requirement,
): Requirement {
  if (!callout.spec.extent) {
    if (zone.anchoring === "located") return requirement;
    const [only, ...others] = requirement.kind === "boundaries" ? [] : requirement.members;
    if (only?.ideal.shape === Shape.Plane && others.length === 0)
      return { kind: "zones", members: [{ ...only, offsetIndex: 0 }] };
  }
  throw callout.refusal(
    "A datum that may shift, under a zone that is free to shift by itself,",
    features[0],
    "Remove its Ⓜ or Ⓛ, or use position.",
  );
}

export async function judgeZone(callout: Callout, features: Feature[]): Promise<MeasuredValue> {
  const { spec } = callout;
  checkFeatures(callout, features);
  const zone = await placeZone(callout, features);
  const { system, start, tolerancedFeatures } = zone;
  const judge = async (
    requirement: Requirement,
    mobility: Mobility,
    datumMembers: Member[],
  ): Promise<MeasuredValue> => {
    switch (requirement.kind) {
      case "boundaries":
        return judgeBoundaries(callout, tolerancedFeatures, start, mobility, datumMembers);
      case "zones":
        return judgeMembers(callout, features, requirement.members, mobility, datumMembers);
      case "grown-zones":
        return {
          ...(await judgeMembers(callout, features, requirement.members, mobility, datumMembers)),
          bonus: requirement.bonus,
        };
    }
  };
  const requirement = await requirementOf(callout, features, zone);
  const fixed = await judge(requirement, start.mobility, []);
  if (!spec.datums.some(({ material }) => material)) return fixed;

  const float = await floatingDatums(callout, system, start, tolerancedFeatures);
  const shifting = underShiftingDatum(callout, features, zone, requirement);
  const floated = await judge(shifting, float.alignment.mobility, float.members).catch((error) => {
    if (!(error instanceof GaugeError && error.code === "degenerate")) throw error;
    const letters = spec.datums.flatMap(({ letters, material }) => (material ? letters : [])).join(" or ");
    throw new GaugeError(
      "degenerate",
      `Datum ${letters} crosses its own boundary, so no gauge would take the part.`,
      "Check that feature's size and its own tolerance.",
    );
  });
  return { ...floated, datumGain: Math.max(fixed.value - floated.value, 0) };
}
