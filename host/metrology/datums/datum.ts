// One datum of ISO 5459: its features associated together, outside the material, in the orientation that earlier
// datums have fixed.
import { Shape } from "../../../protocol/operations.js";
import { type Fit, associate } from "../association/associate.js";
import { unlessUnsolved } from "../association/solve.js";
import { balancedFit } from "../association/balance.js";
import { type Member, isRoundZone, referenceOf } from "../association/ideal.js";
import { ALL_MOVES, type Mobility } from "../association/mobility.js";
import { MOST_OFFSETS } from "../association/model.js";
import type { Feature } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";
import { axisThrough, isOfSize, outsideOf, requireSide } from "../features/fit.js";
import { startOf } from "../features/start.js";
import { areParallel, cross, facing, length, mean, minus, unit } from "../../common/geometry/vector.js";
import { GaugeError } from "../../common/errors.js";
import type { DatumAssociation } from "../../common/types/plan.js";
import type { Association } from "../../common/types/specification.js";
import { cloudFrom, countOf, isPlanar } from "../samples/samples.js";
import type { Alignment, Situation } from "./alignment.js";
import { type Drawing, situationOf } from "./drawing.js";
import { withPatternFilled } from "./pattern.js";
import { placedAt, startingMember } from "./placing.js";

/** sin 20°, which no form error turns a datum by. */
const STRAYED_SINE = 0.34;

/** A drawn situation and where the part has it. */
export interface Anchor {
  drawn: Situation;
  actual: Situation;
}

const lettersOf = (features: Feature[]): string =>
  features.length > 4 ? `${features[0].name} to ${features.at(-1)!.name}` : features.map(({ name }) => name).join("-");

async function axisThroughCircles(logbook: Logbook, features: Feature[], members: Member[]): Promise<Situation> {
  const centres = members.map((member) => member.ideal.frame.origin);
  const towards = minus(centres.at(-1)!, centres[0]);
  if (length(towards) < 0.1 * referenceOf(members[0]).sizeMm) {
    const reason = `The circles ${features.map(({ name }) => name).join(" and ")} lie at one height, so they give no axis.`;
    throw new GaugeError("degenerate", reason, "Give each its height, as a z column or as its nominal point.");
  }
  if (centres.length === 2)
    return { kind: "line", point: centres[0], direction: facing(unit(towards), members[0].ideal.frame.z) };
  const { frame } = (await axisThrough(logbook, cloudFrom(centres), members[0].ideal.frame.z)).ideal;
  return { kind: "line", point: frame.origin, direction: frame.z };
}

/** Two centres give an axis, and the point midway between them. */
function axisBetween([from, to]: Situation[], letters: string): Situation {
  const way = minus(to.point, from.point);
  if (length(way) > 1e-3) return { kind: "axis-point", point: mean([from.point, to.point]), direction: unit(way) };
  throw new GaugeError("degenerate", `The centres of datum ${letters} coincide, so they give no axis.`, "Name one.");
}

function associationFor(features: Feature[], members: Member[], mode: DatumAssociation): [Association, string] {
  if (features[0].type === "point") return ["G", "least squares"];
  const hasNoSides = isRoundZone(members[0].ideal);
  if (mode === "least-squares")
    return hasNoSides ? ["G", "least squares"] : ["GE", "least squares, outside the material"];
  if (hasNoSides) return ["C", "minimax"];
  if (features.length > 1 || !isOfSize(features[0])) return ["CE", "minimax, outside the material"];
  return features[0].internal ? ["X", "largest inscribed"] : ["N", "smallest circumscribed"];
}

/** A line or a plane whose side the plan does not state gets the usual one, and the result says which. */
async function noteAssumedSide(logbook: Logbook, feature: Feature, mode: DatumAssociation): Promise<void> {
  const { type, outward, nominal, samples } = feature;
  if (outward || !(type === "plane" ? !nominal?.direction : type === "line" && isPlanar(samples))) return;
  // A minimax datum has the same direction from either side, and only drawn points make its place count.
  if (mode === "minimax" && !nominal?.point) return;
  const start = await startOf(logbook, feature);
  requireSide(start, feature, `Datum ${feature.name}`);
  logbook.conventions.add(`Datum ${feature.name}: the outside of the material is towards ${outsideOf(start)}.`);
}

const hasStrayed = ({ ideal }: Member, start: Member): boolean =>
  ideal.shape === Shape.Cylinder && length(cross(ideal.frame.z, start.ideal.frame.z)) > STRAYED_SINE;

async function associateDatum(
  logbook: Logbook,
  features: Feature[],
  members: Member[],
  mobility: Mobility,
  mode: DatumAssociation,
): Promise<Member[]> {
  const [association, words] = associationFor(features, members, mode);
  const sized = features.filter((feature) => !["point", "line", "plane"].includes(feature.type));
  const growTogether = sized.length > MOST_OFFSETS;
  const offsetOf = (feature: Feature): number | undefined =>
    (features.length === 1 && association !== "C" && association !== "G") || (growTogether && sized.includes(feature))
      ? 0
      : sized.includes(feature)
        ? sized.indexOf(feature)
        : undefined;
  for (const feature of features) await noteAssumedSide(logbook, feature, mode);
  const offsetMembers = members.map((member, i) => ({ ...member, offsetIndex: offsetOf(features[i]) }));
  const letters = lettersOf(features);
  logbook.conventions.add(`Datum ${letters}: ${words}.`);
  if (growTogether)
    logbook.conventions.add(`Datum ${letters}: its features grow alike from their least-squares sizes.`);
  const surfaces = await withPatternFilled(logbook, features, offsetMembers, mobility);
  const fitBy = (criterion: Association): Promise<Fit> =>
    associate(logbook.job, surfaces, mobility, criterion, { roughStart: true });
  const mayWander = features.length > 1 && association === "CE";
  const extreme = mayWander ? await fitBy(association).catch(unlessUnsolved) : await fitBy(association);
  // Among a great many equal fits, as on two barrelled journals, the solver can lose its way.
  if (!extreme || (mayWander && extreme.members.some((member, i) => hasStrayed(member, members[i])))) {
    logbook.conventions.add(
      `Datum ${letters}: minimax does not settle, so least squares outside the material is taken.`,
    );
    return (await fitBy("GE")).members;
  }
  const balanced = await balancedFit(logbook.job, extreme, mobility, association);
  if (balanced) logbook.conventions.add(`Datum ${letters}: other fits are as good, so the balanced one is taken.`);
  return (balanced ?? extreme).members;
}

export async function establishDatum(
  logbook: Logbook,
  features: Feature[],
  alignment: Alignment,
  drawing: Drawing,
  mode: DatumAssociation,
): Promise<Anchor[]> {
  const ownShapes = await logbook.job.together(
    features.reduce((count, { samples }) => count + countOf(samples), 0),
    features.map((feature) => () => startingMember(logbook, feature, drawing.complete ? alignment : undefined)),
  );
  const placed = features.map((feature, i) => ({ feature, actual: situationOf(feature, ownShapes[i]) }));
  const [first] = features;
  const letters = lettersOf(features);
  const normalOf = (member: Member): Situation["direction"] => member.ideal.frame.z;
  const stacked =
    length(cross(unit(minus(placed.at(-1)!.actual.point, placed[0].actual.point)), normalOf(ownShapes[0]))) < 0.5;
  const oneAxis = !isPlanar(first.samples) && (stacked || ownShapes[0].samples.kind === "trace");
  if (features.length > 1 && features.every(({ type }) => type === "circle") && oneAxis) {
    logbook.conventions.add(`Datum ${letters}: the axis through the circles' least-squares centres.`);
    const actual = await axisThroughCircles(logbook, features, ownShapes);
    return [{ drawn: drawing.situate({ feature: first, actual }, alignment), actual }];
  }
  const { drawn, start } = drawing.arrange(placed, alignment.withFreeMoves());
  if (features.length === 1 && first.type === "point") return [{ drawn: drawn[0], actual: placed[0].actual }];

  const mobility: Mobility = {
    ...start.mobility,
    moves: ALL_MOVES,
    extra: features.length === 1 && ["cone", "torus"].includes(first.type),
  };
  const members = ownShapes.map((ownShape, i) => placedAt(ownShape, features[i], drawn[i], start));
  // A lone section or surface line could shrink its deviations by turning out of its own plane.
  if (features.length === 1 && first.type === "circle" && mobility.turns) {
    if (mobility.turns === "all" || !areParallel(mobility.turns, normalOf(members[0]))) mobility.turns = undefined;
  }
  if (features.length > 1 && features.every(({ type }) => type === "circle") && mobility.turns === "all")
    mobility.turns = normalOf(members[0]);
  if (first.type === "line" && members[0].ideal.shape === Shape.Plane && mobility.turns === "all")
    mobility.turns = members[0].ideal.frame.y;
  const solved = await associateDatum(logbook, features, members, mobility, mode);
  const anchors = solved.map((member, i) => ({ drawn: drawn[i], actual: situationOf(features[i], member) }));
  if (anchors.length !== 2 || drawn.some(({ kind }) => kind !== "point")) return anchors;
  const axis = {
    drawn: axisBetween(drawn, letters),
    actual: axisBetween(
      anchors.map(({ actual }) => actual),
      letters,
    ),
  };
  drawing.noteDirection(axis.drawn.direction);
  return [axis];
}
