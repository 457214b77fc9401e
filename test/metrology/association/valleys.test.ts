// Cylinders whose contacts barely hold them.
import { afterAll, describe, expect, it } from "vitest";
import { connect } from "../../../host/index.js";
import {
  TWO_NANOMETRES,
  circlePoints,
  columnsOf,
  cylinderPoints,
  forAnySeed,
  near,
  randomFrom,
  traceOf,
} from "./shapes.js";

const gauge = await connect();
afterAll(() => gauge.close());

it("warns when a cylinder's circumscribed feature rests on one section", async () => {
  const warningsWith = async (growthMm, shiftMm) => {
    const ring = (radius, offsetMm, z) =>
      circlePoints(randomFrom(1), { count: 36, radius, formMm: 0 }).map(([x, y]) => [x + offsetMm, y, z]);
    return (
      await gauge.evaluate(
        "cylindricity | 1 N",
        columnsOf([...ring(10, 0, 0), ...ring(10 + growthMm, shiftMm, 10), ...ring(10, 0, 20)]),
      )
    ).warnings.join();
  };
  expect(await warningsWith(0.002, 0)).toMatch(/one section/);
  expect(await warningsWith(0, 0.002)).toBe("");
});

describe("a cylinder whose optimum lies down a curved valley", () => {
  it.each(["N", "X"])("settles with %s on a clean taper, at the size of its extreme section", (goal) =>
    forAnySeed(async (random) => {
      const size = {
        rings: random.pick([2, 3, 5]),
        perRing: random.pick([12, 36, 72]),
        radius: 10,
        length: random.scale(5, 200),
        formMm: 0,
      };
      const taperMm = random.scale(1e-3, 0.05);
      const { angle, z } = traceOf(cylinderPoints(random, size));
      const { reference } = await gauge.evaluate(`cylindricity | 1 ${goal}`, {
        angle,
        z,
        radius: z.map((mm) => 10 + (taperMm * mm) / size.length),
      });
      // A polygon of points lets a tilted cylinder gain a little on the circle through them.
      near(
        reference.diameter / 2,
        goal === "N" ? 10 + taperMm : 10,
        10 * (taperMm / size.length) ** 2 + TWO_NANOMETRES,
      );
    }),
  );

  it("settles with one reading far out, at about that reading's height", () =>
    forAnySeed(async (random) => {
      const size = {
        rings: random.pick([3, 5]),
        perRing: random.pick([36, 120]),
        radius: 10,
        length: random.scale(10, 100),
        formMm: 0.003,
      };
      const trace = traceOf(cylinderPoints(random, size));
      const heightMm = random.scale(0.05, 2);
      trace.radius[Math.floor(random.between(0, trace.radius.length))] += random.pick([-1, 1]) * heightMm;
      const { value } = await gauge.evaluate("cylindricity | 1", trace);
      expect(value).toBeLessThanOrEqual(heightMm + 0.006);
      expect(0.5 * heightMm).toBeLessThanOrEqual(value);
    }));
});
