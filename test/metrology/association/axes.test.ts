// The search for an axis, on parts whose axis is known by construction.
import { afterAll, describe, expect, it } from "vitest";
import { connect } from "../../../host/index.js";
import { ORDINARY, SPARSE, cylinderOf, isOwnAxis, seedsFrom } from "./cylinders.js";
import { columnsOf, dot, near } from "./shapes.js";

const gauge = await connect();
afterAll(() => gauge.close());

const AMBIGUOUS = /different axes/;
/** Seeds on which a wrong axis fits well, or the right one is hard to reach. */
const HARD = {
  "touch points": [5, 10, 46, 86, 115, 121, 209, 215],
  sections: [34, 46, 135],
  "few touch points": [274, 4033],
  "few scattered": [209],
  "two arcs": [25, 61, 145],
  "short helix": [61, 144, 145, 278, 456, 478, 487],
};
const seedsFor = (name, count) => [...seedsFrom(count), ...(HARD[name] ?? [])];

async function expectOwnAxis(part, seed) {
  const { value, reference } = await gauge.evaluate("cylindricity | 1 G", part.data, part.options);
  expect(isOwnAxis(part, reference), `seed ${seed}`).toBe(true);
  // No deviation from the least-squares cylinder exceeds the root of their sum of squares about the true one.
  expect(value, `seed ${seed}`).toBeLessThanOrEqual(Math.sqrt(part.points.length / 2) * part.formMm);
}

describe.each(Object.keys(ORDINARY))("a cylinder probed by %s", (name) => {
  it.each([false, true])("gets its own axis, with a stray point: %s", async (stray) => {
    for (const seed of seedsFor(name, 12)) await expectOwnAxis(cylinderOf(seed, ORDINARY[name], { stray }), seed);
  });
});

it.each(Object.keys(SPARSE))("a cylinder probed by %s gets its own axis or none", async (name) => {
  const seeds = seedsFor(name, 20);
  let refused = 0;
  for (const seed of seeds) {
    await expectOwnAxis(cylinderOf(seed, SPARSE[name]), seed).catch((error) => {
      if (!AMBIGUOUS.test(error.reason)) throw error;
      refused++;
    });
  }
  expect(refused).toBeLessThan(seeds.length / 3);
});

/** Points at the given angles and heights about the z axis. */
const placed = (degrees, heightsMm, radiusAt) =>
  columnsOf(
    heightsMm.flatMap((z) =>
      degrees
        .map((angle) => (angle * Math.PI) / 180)
        .map((angle) => [radiusAt(angle) * Math.cos(angle), radiusAt(angle) * Math.sin(angle), z]),
    ),
  );
const evaluate = (data, options?) => gauge.evaluate("cylindricity | 1", data, options);

describe("two rings of a slender, oval pin, which lie closer to a cylinder across it", () => {
  const pin = placed([0, 45, 90, 135, 180, 225, 270, 315], [0, 200], (angle) => 1 + 0.01 * Math.cos(2 * angle));

  it("give the pin's ovality", async () => near((await evaluate(pin)).value, 0.02));

  it("are refused with a hint across the pin", () =>
    expect(evaluate(pin, { axis: [1, 0, 0] })).rejects.toMatchObject({ code: "degenerate" }));
});

describe("a box's corners", () => {
  const box = placed([0, 90, 180, 270], [0, 20], (angle) => 10 + 0.1 * Math.cos(2 * angle));

  it("are ambiguous, however oval the part", () => expect(evaluate(box)).rejects.toThrow(AMBIGUOUS));

  it("take the axis that a rough hint means", async () =>
    near((await evaluate(box, { axis: [0.3, 0.3, 1] })).value, 0.2));
});

it.each([
  ["arcs", [-20, -10, 0, 10, 20, 160, 170, 180, 190, 200], [0, 15, 30]],
  ["pairs of lines", [-10, 10, 170, 190], [0, 20, 40, 60, 80, 100]],
])("a shaft with two flats gets its axis from two opposite %s", async (_, degrees, heightsMm) => {
  const { reference } = await evaluate(placed(degrees, heightsMm, () => 10));
  near(reference.diameter, 20);
  near(Math.abs(dot(reference.direction, [0, 0, 1])), 1);
});
