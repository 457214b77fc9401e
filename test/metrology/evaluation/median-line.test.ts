// Probings that cannot show all of a median line. The bore's truth is that of its centres, by construction.
import { expect, it } from "vitest";
import { BLOCK, DEGREE, Z, cylinder, grid, revolved, seeded, steps, turn, useGauge } from "../../support/parts.js";

const { inspect, value, refusal } = useGauge();
const POSITION = "position | ⌀0.1 | A | B | C";
const codesOf = ({ doubts }) => doubts.map(({ code }) => code);
const rings = (heights, angles) => grid(heights, angles, (h, a) => [a, h]);
const bore = (places, centre, radius = () => 5) => ({
  ...BLOCK,
  f: {
    ...cylinder([0, 0, 0], Z, 10),
    points: places.flatMap(([a, h]) => revolved([0, 0, 0], Z, [h], () => radius(a, h), { centre, angles: [a] })),
  },
});

it("one circle that was probed by hand gives none, and under Ⓜ a doubt unless it is a datum", async () => {
  const random = seeded(1);
  const circle = bore(
    turn(12).map((a) => [a, 10 + 0.6 * random()]),
    (h) => [h / 100, 0],
  );
  await refusal("perpendicularity | ⌀0.02 | A", circle, /One section/);
  const sized = { ...circle.f, size: [9.9, 10.1], internal: true };
  expect(codesOf(await inspect("perpendicularity | ⌀0.02 Ⓜ | A", { ...circle, f: sized }))).toEqual(["wrong-type"]);
  const f = cylinder([30, 0, 0], Z, 10);
  expect(codesOf(await inspect("position | ⌀1 | A | D Ⓜ | B", { ...BLOCK, D: sized, f }))).toEqual([]);
});

it("a sparse arc gives a centre, and one that is too short a doubt", async () => {
  const wandering = (arc) =>
    bore([...rings([2, 10], turn(36)), ...rings([18], steps(0, arc, 5))], (h) => [h === 18 ? 0.1 : 0, 0]);
  await value(POSITION, wandering(120), 0.2, { withinMm: 1e-3 });
  expect(codesOf(await inspect(POSITION, wandering(60)))).toEqual(["unprobed-arc"]);
});

it("another section's lobes move no centre into the zone without a doubt", async () => {
  const lobed = (a, h) => 5 + (h === 2 ? 0.02 * Math.cos(3 * a * DEGREE) : 0);
  const part = bore([...rings([2], turn(72)), ...rings([18], turn(4))], (h) => [h === 18 ? 0.06 : 0, 0], lobed);
  expect(codesOf(await inspect(POSITION, part))).toEqual(["unsteady-fit"]);
});

it.each([
  ["a helix of two turns", steps(0, 1, 200).map((share) => [720 * share, 20 * share])],
  ["sixteen scattered points", steps(0, 20, 16).map((h, i) => [137 * i, h])],
])("a bow that %s would smooth draws a doubt only where the verdict turns on it", async (_, places) => {
  const bowed = (mm) => bore(places, (h) => [mm * (1 - (h / 10 - 1) ** 2), 0]);
  expect(codesOf(await inspect(POSITION, bowed(0.055)))).toEqual(["unsteady-fit"]);
  expect(await inspect(POSITION, bowed(0.02))).toMatchObject({ verdict: "pass", doubts: [] });
});
