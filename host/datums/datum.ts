// One datum of ISO 5459: its features associated together, outside the material, in the orientation that earlier
// datums have fixed.
import { Shape } from "../../protocol/operations.js";
import { associate } from "../association/associate.js";
import { type Part, centredOn, idealOf, partOf, referenceOf } from "../association/ideal.js";
import { type Mobility, ALL_MOVES } from "../association/mobility.js";
import { type Feature, type Work, titleOf, unsupported } from "../features/feature.js";
import { axisThrough, isOfSize, leastSquaresPart } from "../features/fit.js";
import { frameAlong } from "../geometry/frame.js";
import { areParallel, cross, facing, length, minus, unit } from "../geometry/vector.js";
import { GaugeError } from "../model/errors.js";
import type { DatumAssociation } from "../model/plan.js";
import type { Association } from "../model/specification.js";
import { settledCloud } from "../samples/hold.js";
import { boundsOf, cloudFrom, isPlanar, lacksRadius } from "../samples/samples.js";
import type { Alignment, Situation } from "./alignment.js";
import { type Drawing, situationOf } from "./drawing.js";

/** A drawn situation and where the part has it. */
export interface Anchor {
  drawn: Situation;
  actual: Situation;
}

const MOST_SIZES = 8;

/** A later plane may have too few points for a fit of its own: two, or one. */
export async function startingPart(work: Work, feature: Feature, alignment: Alignment): Promise<Part> {
  if (lacksRadius(feature.samples)) {
    throw new GaugeError(
      "plan",
      `The readings of ${titleOf(feature)} have no radius, and a datum needs one.`,
      "Give the feature its radius.",
    );
  }
  if (feature.type === "line" && !isPlanar(feature.samples) && !feature.outward) {
    return axisThrough(work, await settledCloud(work.job, feature.samples), feature.nominal?.direction);
  }
  try {
    return await leastSquaresPart(work, feature);
  } catch (error) {
    const direction = feature.nominal?.direction;
    const sparse = error instanceof GaugeError && error.code === "degenerate" && feature.type === "plane";
    if (!sparse || !direction || alignment.turns === "all") throw error;
    const frame = frameAlong(boundsOf(feature.samples).centre, alignment.direction(direction));
    return partOf(feature.samples, idealOf(Shape.Plane, frame), { tipMm: feature.tipMm, offsetIndex: 0 });
  }
}

/** The fitted shape, turned to the drawn direction and put on the drawn situation. */
export function placedAt(part: Part, feature: Feature, drawn: Situation, alignment: Alignment): Part {
  const ideal = referenceOf(part);
  const [point, direction] = [alignment.point(drawn.point), alignment.direction(drawn.direction)];
  if (feature.type === "line" && ideal.shape === Shape.Plane) {
    const normal = facing(cross(ideal.frame.y, direction), ideal.frame.z);
    return { ...part, biasMm: 0, ideal: { ...ideal, frame: frameAlong(point, normal, direction) } };
  }
  const frame = frameAlong(point, facing(direction, ideal.frame.z));
  const sizeMm =
    drawn.kind === "axis-point" && ideal.shape === Shape.Cone ? feature.nominal!.diameter! / 2 : ideal.sizeMm;
  return { ...part, biasMm: 0, ideal: centredOn({ ...ideal, frame, sizeMm }, part.samples) };
}

async function axisThroughCircles(work: Work, features: Feature[], parts: Part[]): Promise<Situation> {
  const centres = parts.map((part) => part.ideal.frame.origin);
  const towards = minus(centres.at(-1)!, centres[0]);
  if (length(towards) < 0.1 * referenceOf(parts[0]).sizeMm) {
    const reason = `The circles ${features.map(({ name }) => name).join(" and ")} lie at one height, so they give no axis.`;
    throw new GaugeError("degenerate", reason, "Give each its height, as a z column or as its nominal point.");
  }
  if (centres.length === 2)
    return { kind: "line", point: centres[0], direction: facing(unit(towards), parts[0].ideal.frame.z) };
  const { frame } = (await axisThrough(work, cloudFrom(centres), parts[0].ideal.frame.z)).ideal;
  return { kind: "line", point: frame.origin, direction: frame.z };
}

function associationFor(features: Feature[], parts: Part[], mode: DatumAssociation): [Association, string] {
  const { sizeMm, shape } = parts[0].ideal;
  const hasNoSides = sizeMm === 0 && shape === Shape.Cylinder;
  if (mode === "least-squares")
    return hasNoSides ? ["G", "least squares"] : ["GE", "least squares, outside the material"];
  if (hasNoSides) return ["C", "minimax"];
  if (features.length > 1 || !isOfSize(features[0])) return ["CE", "minimax, outside the material"];
  return features[0].internal ? ["X", "largest inscribed"] : ["N", "smallest circumscribed"];
}

async function associateDatum(
  work: Work,
  features: Feature[],
  parts: Part[],
  mobility: Mobility,
  mode: DatumAssociation,
): Promise<Part[]> {
  const [association, words] = associationFor(features, parts, mode);
  const sized = features.filter((feature) => feature.type !== "plane" && feature.type !== "line");
  if (sized.length > MOST_SIZES)
    throw unsupported(`A common datum may have ${MOST_SIZES} features of size.`, "Name fewer.");
  const offsetOf = (feature: Feature): number | undefined =>
    features.length === 1 && association !== "C" && association !== "G"
      ? 0
      : sized.includes(feature)
        ? sized.indexOf(feature)
        : undefined;
  const offsetParts = parts.map((part, i) => ({ ...part, offsetIndex: offsetOf(features[i]) }));
  work.conventions.add(`Datum ${features.map(({ name }) => name).join("-")}: ${words}.`);
  return (await associate(work.job, offsetParts, mobility, association, { roughStart: true })).parts;
}

export async function establishDatum(
  work: Work,
  features: Feature[],
  alignment: Alignment,
  drawing: Drawing,
  mode: DatumAssociation,
): Promise<Anchor[]> {
  const fits: Part[] = [];
  for (const feature of features) fits.push(await startingPart(work, feature, alignment));
  const placed = features.map((feature, i) => ({ feature, actual: situationOf(feature, fits[i]) }));
  const [first] = features;
  const letters = features.map(({ name }) => name).join("-");
  const normalOf = (part: Part): Situation["direction"] => part.ideal.frame.z;
  const stacked =
    length(cross(unit(minus(placed.at(-1)!.actual.point, placed[0].actual.point)), normalOf(fits[0]))) < 0.5;
  const oneAxis = !isPlanar(first.samples) && (stacked || fits[0].samples.kind === "trace");
  if (features.length > 1 && features.every(({ type }) => type === "circle") && oneAxis) {
    work.conventions.add(`Datum ${letters}: the axis through the circles' least-squares centres.`);
    const actual = await axisThroughCircles(work, features, fits);
    return [{ drawn: drawing.situate({ feature: first, actual }, alignment), actual }];
  }
  const { drawn, start } = drawing.arrange(placed, alignment.withFreeMoves());
  if (features.every(({ type }) => type === "point"))
    return placed.map(({ actual }, i) => ({ drawn: drawn[i], actual }));

  const mobility: Mobility = {
    ...start.mobility,
    moves: ALL_MOVES,
    extra: features.length === 1 && ["cone", "torus"].includes(first.type),
  };
  const parts = fits.map((fit, i) => placedAt(fit, features[i], drawn[i], start));
  // A lone section or surface line could shrink its deviations by turning out of its own plane.
  if (features.length === 1 && first.type === "circle" && mobility.turns) {
    if (mobility.turns === "all" || !areParallel(mobility.turns, normalOf(parts[0]))) mobility.turns = undefined;
  }
  if (first.type === "line" && parts[0].ideal.shape === Shape.Plane && mobility.turns === "all")
    mobility.turns = parts[0].ideal.frame.y;
  const solved = await associateDatum(work, features, parts, mobility, mode);
  return solved.map((part, i) => ({ drawn: drawn[i], actual: situationOf(features[i], part) }));
}
