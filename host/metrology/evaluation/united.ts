// UF: several features taken as one.
import { projectOnto } from "../datums/drawing.js";
import type { Feature } from "../features/feature.js";
import { ZERO, areParallel, dot, length, minus } from "../../common/geometry/vector.js";
import { PROFILE } from "../../reading/language/vocabulary.js";
import { settledCloud } from "../samples/hold.js";
import { type Cloud, joinClouds, lacksRadius } from "../samples/samples.js";
import { DRAWN_MM } from "../zones/relations.js";
import type { Callout } from "../callouts/callout.js";

/** Whether nothing that the plan draws tells the two features' ideal shapes apart. */
function shareShape({ type, nominal: first }: Feature, { nominal: second }: Feature): boolean {
  if (!first || !second) return true;
  const sizes = ["diameter", "tubeDiameter", "angle", "width", "shape"] as const;
  if (sizes.some((key) => first[key] !== undefined && second[key] !== undefined && first[key] !== second[key]))
    return false;
  const { point, direction } = first;
  if (direction && second.direction) {
    if (!areParallel(direction, second.direction)) return false;
    if (type === "plane" && dot(direction, second.direction) < 0) return false;
  }
  if (!point || !second.point) return true;
  const slides = direction && ["plane", "slab", "line", "cylinder"].includes(type);
  const kind = !slides ? "point" : type === "plane" || type === "slab" ? "plane" : "line";
  return (
    length(minus(projectOnto({ kind, point, direction: direction ?? ZERO }, second.point), second.point)) <= DRAWN_MM
  );
}

/** One feature if they are pieces of one shape. Otherwise a profile holds them in one zone, each on its own shape. */
export async function united(callout: Callout, features: Feature[]): Promise<Feature[]> {
  const [first] = features;
  const odd = features.find(
    (feature) =>
      feature.type !== first.type ||
      !feature.internal !== !first.internal ||
      feature.tipMm !== first.tipMm ||
      lacksRadius(feature.samples) ||
      !shareShape(first, feature),
  );
  if (odd && PROFILE.includes(callout.spec.characteristic)) return features;
  if (odd)
    throw callout.refusal(
      "UF on unlike features, or on readings without a radius,",
      odd,
      "Use CZ, or make them alike.",
    );
  const clouds: Cloud[] = [];
  for (const { samples } of features) clouds.push(await settledCloud(callout.logbook.job, samples));
  callout.logbook.conventions.add("The features' points are taken together as one feature.");
  return [{ ...first, name: features.map(({ name }) => name).join("+"), samples: joinClouds(clouds) }];
}
