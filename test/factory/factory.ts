// Parts whose truth is known by construction. A part is a function of its seed: odd ones are bad.
import { planOf, poseOf, seeded } from "../support/parts.js";
import { DATUM_RECIPES } from "./datum-recipes.js";
import { DRAWING_RECIPES } from "./drawing-recipes.js";
import { FORM_RECIPES } from "./form-recipes.js";
import { SIZE_RECIPES } from "./size-recipes.js";
import { Workshop } from "./workshop.js";

export const RECIPES = Object.entries({ ...FORM_RECIPES, ...DATUM_RECIPES });
export const DRAWN_RECIPES = Object.entries(DRAWING_RECIPES);
export const GAUGING_RECIPES = Object.entries(SIZE_RECIPES);

export function makePart(seed, recipes = RECIPES) {
  const [kind, recipe] = recipes[(seed >> 1) % recipes.length];
  const shop = new Workshop(seed, seed % 2 === 1);
  const { spec, features, bonusMm = 0, onlyVerdict, readValue = ({ value }) => value, ...options } = recipe(shop);
  const { isBad, toleranceMm, defectMm, sizeMm, sampling } = shop;
  const indicator = spec.kind ? spec : spec.replace(/(?<=[ ⌀])T(?=$|[ /])/, toleranceMm);
  const shuffled = (points, random) =>
    points
      .map((point) => [random(), point])
      .sort(([a], [b]) => a - b)
      .map(([, point]) => point);
  return {
    ...{ kind, isBad, toleranceMm, bonusMm, onlyVerdict, valueMm: defectMm },
    readValue,
    name: `seed ${seed}, ${kind}: ${spec.kind ? (spec.rule ?? spec.kind) : indicator}, size ${sizeMm}, ${sampling ?? "even"}`,
    /** The same part lies otherwise on the gauge for each `posing`, and after the first its points are in no order. */
    plan(posing = 0) {
      const random = seeded(seed + posing);
      const probed = Object.entries(features).map(([name, feature]) => [
        name,
        posing > 0 && feature.points ? { ...feature, points: shuffled(feature.points, random) } : feature,
      ]);
      return planOf(indicator, Object.fromEntries(probed), {
        ...options,
        pose: poseOf(2 * seed + posing, options.planar),
      });
    },
  };
}
