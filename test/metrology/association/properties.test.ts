import { afterAll, describe, expect, it } from "vitest";
import { connect } from "../../../host/index.js";
import { exhaustiveCircle, exhaustiveWidth, linearProgramOptimum, scoreOf } from "./oracles.js";
import {
  TWO_NANOMETRES,
  circlePoints,
  columnsOf,
  cylinderPoints,
  distancesFrom,
  moved,
  planePoints,
  range,
  forAnySeed,
  near,
  traceOf,
} from "./shapes.js";

const gauge = await connect();
afterAll(() => gauge.close());

/** Each makes a part about the z axis or in the xy plane. `whole` says that its points enclose it. */
const PARTS = {
  roundness(random, whole) {
    const radius = random.scale(0.5, 2500);
    const sweep = whole ? undefined : random.pick([undefined, random.scale(0.2, 6)]);
    const formMm = radius * random.scale(1e-7, 1e-2) * Math.min(sweep ?? 1, 1) ** 2;
    const eccentricity = sweep ? 0 : random.pick([0, radius * random.scale(1e-5, 0.02)]);
    return circlePoints(random, { count: Math.round(random.scale(12, 1500)), radius, formMm, sweep, eccentricity });
  },
  straightness(random) {
    const length = random.scale(1, 5000);
    const points = planePoints(random, {
      count: Math.round(random.scale(9, 1500)),
      length,
      width: 0,
      formMm: length * random.scale(1e-7, 1e-2),
    });
    return points.map(([x, , z]) => [x, z, 0]);
  },
  flatness(random) {
    const length = random.scale(1, 5000);
    const width = length * random.scale(0.01, 1);
    return planePoints(random, {
      count: Math.round(random.scale(9, 1500)),
      length,
      width,
      formMm: width * random.scale(1e-7, 1e-2),
    });
  },
  cylindricity(random, whole) {
    const radius = random.scale(1, 500);
    const length = radius * random.scale(whole ? 0.5 : 0.1, 50);
    const sweep = whole ? undefined : random.pick([undefined, undefined, random.between(1.5, 6)]);
    const formMm = Math.min(radius, length) * random.scale(1e-6, 2e-3);
    const eccentricity = random.pick([0, formMm * random.scale(0.1, 3)]);
    return cylinderPoints(random, {
      rings: random.pick([2, 3, 5, 9]),
      perRing: Math.round(random.scale(9, 200)),
      radius,
      length,
      formMm,
      sweep,
      eccentricity,
    });
  },
};
const ROUND = ["roundness", "cylindricity"];
const isPlanar = (name) => name === "roundness" || name === "straightness";
const evaluate = (name, association, points) =>
  gauge.evaluate(`${name} | 1 ${association}`, columnsOf(points, isPlanar(name)));

describe.each(Object.keys(PARTS))("%s", (name) => {
  it("changes with neither a rigid motion nor the points' order", () =>
    forAnySeed(async (random) => {
      const points = PARTS[name](random);
      const others = random.shuffle(moved(random, [...points, ...points.slice(0, 3)], isPlanar(name)));
      near((await evaluate(name, "C", others)).value, (await evaluate(name, "C", points)).value);
      const shuffled = random.shuffle(moved(random, points, isPlanar(name)));
      near((await evaluate(name, "G", shuffled)).value, (await evaluate(name, "G", points)).value);
    }));

  it("is least with C, and is always the range about the reference that it reports", () =>
    forAnySeed(async (random) => {
      const points = PARTS[name](random, true);
      const zone = await evaluate(name, "C", points);
      for (const association of ["C", "CE", "G", "GE", "GI", ...(ROUND.includes(name) ? ["N", "X"] : [])]) {
        const { value, reference } = await evaluate(name, association, points);
        expect(zone.value).toBeLessThanOrEqual(value + 1e-6);
        near(value, range(distancesFrom(reference, points)), 1e-6);
      }
    }));

  it("agrees with HiGHS, within the bounds that it gives", () =>
    forAnySeed(async (random) => {
      const points = moved(random, PARTS[name](random).slice(0, 450), isPlanar(name));
      const { value, bounds, contacts } = await evaluate(name, "C", points);
      const optimum = linearProgramOptimum((await evaluate(name, "G", points)).reference, points, "C");
      near(value, optimum);
      expect(bounds.lower).toBeLessThanOrEqual(optimum);
      expect(bounds.upper - bounds.lower).toBeLessThanOrEqual(TWO_NANOMETRES);
      near(
        contacts.reduce((sum, { weight }) => sum + weight, 0),
        1,
      );
    }, 0.4));
});

describe.each(ROUND)("%s", (name) => {
  it.each(["N", "X"])("has a %s feature that HiGHS cannot better", (goal) =>
    forAnySeed(async (random) => {
      const all = PARTS[name](random, true);
      const points = all.length > 600 ? all.filter((_, i) => i % 3 === 0) : all;
      const { reference } = await evaluate(name, goal, points);
      const ours = scoreOf(goal, distancesFrom(reference, points));
      near(Math.abs(ours), reference.diameter / 2, 1e-6);
      expect(ours).toBeLessThanOrEqual(
        linearProgramOptimum((await evaluate(name, "G", points)).reference, points, goal) + 1e-6,
      );
    }, 0.25),
  );

  it("is the same from a trace as from its points", () =>
    forAnySeed(async (random) => {
      const points = PARTS[name](random);
      for (const association of ["C", "G"]) {
        near(
          (await gauge.evaluate(`${name} | 1 ${association}`, traceOf(points))).value,
          (await evaluate(name, association, points)).value,
        );
      }
    }));
});

describe("few points with a coarse form, where local optima abound", () => {
  it.each(["C", "N", "X"])("give the %s circle of an exhaustive search", (goal) =>
    forAnySeed(async (random) => {
      const points = circlePoints(random, {
        count: Math.round(random.between(6, 13)),
        radius: 10,
        formMm: random.scale(1e-3, 3),
      });
      const { reference } = await evaluate("roundness", goal, points);
      near(
        scoreOf(goal, distancesFrom(reference, points)),
        exhaustiveCircle(points, goal, reference.point, goal === "X" ? 4 : 7),
      );
    }),
  );

  it.each(["straightness", "flatness"])("give the %s of an exhaustive search", (name) =>
    forAnySeed(async (random) => {
      const scattered = Array.from({ length: Math.round(random.between(5, 11)) }, () => [
        random.between(0, 30),
        random.between(0, 20),
        random.between(0, 1),
      ]);
      const heightMm = random.scale(0.01, 8);
      const points = scattered.map(([x, y, z]) => (isPlanar(name) ? [x, z * heightMm, 0] : [x, y, z * heightMm]));
      near((await evaluate(name, "C", points)).value, exhaustiveWidth(points, isPlanar(name)));
    }),
  );
});

describe("least squares", () => {
  /** At the optimum no small motion of the reference lowers the sum of squares. */
  it.each(ROUND)("leaves the residuals of %s with no mean and no first moment", (name) =>
    forAnySeed(async (random) => {
      const points = PARTS[name](random, true);
      const { reference } = await evaluate(name, "G", points);
      const radii = distancesFrom(reference, points);
      const pull = (weightOf) =>
        radii.reduce((sum, mm, i) => sum + (mm - reference.diameter / 2) * weightOf(i), 0) / radii.length;
      near(
        pull(() => 1),
        0,
        1e-6,
      );
      for (const axis of [0, 1])
        near(
          pull((i) => (points[i][axis] - reference.point[axis]) / radii[i]),
          0,
          1e-6,
        );
    }),
  );
});

describe("perfect data", () => {
  it.each(["C", "G", "GE", "N", "X"])("has no form by %s", (association) =>
    forAnySeed(async (random) => {
      const radius = random.scale(1, 2500);
      const ring = circlePoints(random, { count: Math.round(random.scale(8, 2000)), radius, formMm: 0 });
      const pin = cylinderPoints(random, {
        rings: 4,
        perRing: Math.round(random.scale(8, 300)),
        radius: radius / 10,
        length: radius / 3,
        formMm: 0,
      });
      near((await evaluate("roundness", association, moved(random, ring, true))).value, 0);
      near((await gauge.evaluate(`roundness | 1 ${association}`, traceOf(ring))).value, 0);
      near((await evaluate("cylindricity", association, moved(random, pin, false))).value, 0);
    }, 0.25),
  );
});

describe("a probe that reads in coarse steps, so that many points tie", () => {
  it.each(["roundness", "flatness", "cylindricity"])(
    "gives the %s of HiGHS, and settles with every association",
    (name) =>
      forAnySeed(async (random) => {
        const stepMm = random.pick([1e-4, 1e-3, 1e-2]);
        const size = { radius: Math.round(random.scale(3, 200)), formMm: stepMm * random.scale(0.5, 8) };
        const rounded = (mm) => Math.round(mm / stepMm) * stepMm;
        const rings =
          name === "roundness"
            ? circlePoints(random, { ...size, count: random.pick([36, 72, 360]) })
            : cylinderPoints(random, { ...size, rings: 3, perRing: random.pick([12, 36, 120]), length: 40 });
        const trace = traceOf(rings);
        trace.radius = trace.radius.map(rounded);
        const points =
          name === "flatness"
            ? planePoints(random, { count: 400, length: 100, width: 60, formMm: size.formMm }).map(([x, y, z]) => [
                x,
                y,
                rounded(z),
              ])
            : rings.map(([x, y, z], i) => [x, y].map((mm) => (mm * trace.radius[i]) / Math.hypot(x, y)).concat(z));
        const data = name === "flatness" ? columnsOf(points) : trace;
        const zoneMm = (await gauge.evaluate(`${name} | 1`, data)).value;
        near(zoneMm, linearProgramOptimum((await gauge.evaluate(`${name} | 1 G`, data)).reference, points, "C"));
        for (const association of name === "flatness" ? ["GE", "GI"] : ["GE", "GI", "N", "X"]) {
          expect(zoneMm).toBeLessThanOrEqual((await gauge.evaluate(`${name} | 1 ${association}`, data)).value + 1e-6);
        }
      }, 0.4),
  );
});

describe("readings without a radius", () => {
  it.each(ROUND)("give the same %s whatever the eccentricity and lean", (name) =>
    forAnySeed(async (random) => {
      const size = {
        rings: 3,
        perRing: Math.round(random.scale(12, 900)),
        radius: 10,
        length: 50,
        formMm: random.scale(1e-4, 0.02),
      };
      const { angle, radius, z } = traceOf(cylinderPoints(random, size));
      const [eccentricityMm, lean] = [random.scale(1e-3, 0.5), random.between(-0.02, 0.02)];
      const offCentre = radius.map(
        (mm, i) => mm - 10 + eccentricityMm * (1 + lean * z[i]) * Math.cos((angle[i] * Math.PI) / 180 - 1),
      );
      for (const association of ["C", "G"]) {
        const valueOf = async (deviation) =>
          (await gauge.evaluate(`${name} | 1 ${association}`, { angle, z, deviation })).value;
        near(await valueOf(offCentre), await valueOf(radius.map((mm) => mm - 10)));
      }
    }, 0.5),
  );
});

describe("least squares on one side", () => {
  it.each(Object.keys(PARTS))("gives a %s reference that touches, and fits no worse than any other that does", (name) =>
    forAnySeed(async (random) => {
      const points = PARTS[name](random, true);
      const squaresOf = async (association) => {
        const { reference } = await evaluate(name, association, points);
        const outwards = name === "straightness" ? Math.sign(reference.direction[0]) : 1;
        const distances = distancesFrom(reference, points).map((mm) => outwards * mm - (reference.diameter ?? 0) / 2);
        const peakMm = distances.reduce((a, b) => Math.max(a, b));
        if (association === "GE") near(peakMm, 0, 1e-6);
        return Math.sqrt(distances.reduce((sum, mm) => sum + (mm - peakMm) ** 2, 0) / points.length);
      };
      const constrainedMm = await squaresOf("GE");
      for (const other of ["G", "C"]) expect(constrainedMm).toBeLessThanOrEqual((await squaresOf(other)) + 1e-6);
    }, 0.5),
  );
});
