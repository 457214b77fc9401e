// Every association settles on an ordinarily probed cylinder, also with a stray point.
import { afterAll, expect, it } from "vitest";
import { connect } from "../../../host/index.js";
import { ORDINARY, cylinderOf, seedsFrom } from "./cylinders.js";
import { TWO_NANOMETRES, distancesFrom, greatest, least, near, range } from "./shapes.js";

const gauge = await connect();
afterAll(() => gauge.close());

const PROBES = Object.values(ORDINARY);
/** Seeds whose descent creeps, circles its optimum, or could run out through the wall. */
const HARD = {
  C: [311, 425, 5381, 6001, 6157],
  N: [859, 3237, 3590, 5615],
  X: [74, 251, 485, 811, 861, 2310, 5181, 5221, 5436],
  G: [311, 425],
  GE: [311, 425],
  GI: [557],
};

it.each(Object.keys(HARD))("%s settles, and does no worse than the part's own axis", async (association) => {
  for (const seed of [...seedsFrom(10).map((seed) => 100 + seed), ...HARD[association]]) {
    const part = cylinderOf(seed, PROBES[seed % PROBES.length], { stray: seed % 2 === 1, asTrace: seed % 3 === 0 });
    const { value, reference } = await gauge.evaluate(`cylindricity | 1 ${association}`, part.data, part.options);
    const radiiMm = distancesFrom(reference, part.points);
    const trueMm = distancesFrom({ point: part.foot, direction: part.axis }, part.points);
    // A trace's angles are good to 6 nrad, which shows when the axis leans.
    const withinMm = TWO_NANOMETRES + 1e-8 * part.radiusMm;
    near(value, range(radiiMm), withinMm);
    if (association === "C") expect(value).toBeLessThanOrEqual(range(trueMm) + withinMm);
    if (association === "N") expect(greatest(radiiMm)).toBeLessThanOrEqual(greatest(trueMm) + withinMm);
    if (association === "X") expect(least(radiiMm)).toBeGreaterThanOrEqual(least(trueMm) - withinMm);
    if (association === "GE") near(reference.diameter / 2, greatest(radiiMm), withinMm);
    if (association === "GI") near(reference.diameter / 2, least(radiiMm), withinMm);
  }
});
