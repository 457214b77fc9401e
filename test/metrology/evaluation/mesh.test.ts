import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { countedLine } from "../../bench/counted-line.mjs";
import { MESHES, meshPlan } from "../../bench/mesh.mjs";
import { BLOCK, grid, planOf, seeded, steps, useGauge } from "../../support/parts.js";

const bench = useGauge();
const SAME_MM = 2e-6;
const FIXED = "surface-profile | 0.1 | A | B | C";
const meshOf = (facets) => ({ kind: "mesh", corners: Float64Array.from(facets.flat(2)) });

/** A prism about z, of slivers in a shuffled order, with points near its faces and corners, inside and out. */
function prism(sides, radiusMm, seed) {
  const random = seeded(seed);
  const step = (2 * Math.PI) / sides;
  const at = (radians, mm, z) => [30 + mm * Math.cos(radians), 20 + mm * Math.sin(radians), z];
  const facets = steps(0, sides - 1, sides).flatMap((i) => {
    const [a, b, d, c] = grid([0, 60], [i, i + 1], (z, k) => at(k * step, radiusMm, z));
    return [
      [a, b, c],
      [a, c, d],
    ];
  });
  const shuffled = facets.map((facet) => [random(), facet]).sort(([a], [b]) => a - b);
  const places = steps(1, 59, 600).map((z) => [2 * Math.PI * random(), radiusMm + 0.6 * (random() - 0.5), z]);
  const distancesMm = places.map(([radians, mm]) => {
    const aside = (radians % step) - step / 2;
    const outMm = mm * Math.cos(aside) - radiusMm * Math.cos(step / 2);
    const beyondMm = mm * Math.abs(Math.sin(aside)) - radiusMm * Math.sin(step / 2);
    return beyondMm > 0 ? Math.hypot(outMm, beyondMm) : outMm;
  });
  const shape = meshOf(shuffled.map(([, facet]) => facet));
  return { feature: { type: "surface", nominal: { shape }, points: places.map((place) => at(...place)) }, distancesMm };
}

const widthOf = (distancesMm, biasMm = 0) => 2 * Math.max(...distancesMm.map((mm) => Math.abs(mm - biasMm)));

it.each([7, 50, 3001])("finds every point's distance from a prism of %i sides", async (sides) => {
  const { feature, distancesMm } = prism(sides, 15, sides);
  const { value, plot } = await bench.inspect(FIXED, { ...BLOCK, f: feature }, { plot: true });
  expect(Math.abs(value - widthOf(distancesMm))).toBeLessThan(SAME_MM);
  expect(Math.max(...distancesMm.map((mm, i) => Math.abs(mm - plot.deviation[i])))).toBeLessThan(SAME_MM);
});

it.each([-0.5, -0.1, 0.1, 0.5])("finds the worst point of a zone that is offset by %f", async (biasMm) => {
  const { feature, distancesMm } = prism(50, 15, 1);
  const spec = `surface-profile | 0.1 UZ${biasMm > 0 ? "+" : ""}${biasMm} | A | B | C`;
  await bench.value(spec, { ...BLOCK, f: feature }, widthOf(distancesMm, biasMm), { withinMm: SAME_MM });
});

it("does not take one mesh's tree for another of its size", async () => {
  const [f, g] = [prism(50, 15, 1), prism(50, 9, 2)];
  const plan = planOf(FIXED, { ...BLOCK, f: f.feature, g: g.feature }, { also: { g: FIXED, f: FIXED } });
  const { results } = await bench.gauge.inspect(plan);
  expect(results.map(({ value }) => value)).toEqual(
    [f, g, f].map((one) => expect.closeTo(widthOf(one.distancesMm), 5)),
  );
});

it.each(Object.keys(MESHES))("finds the one highest of 5,000 points on a %s", async (name) => {
  const { results } = await bench.gauge.inspect(meshPlan(MESHES[name](4000), 5000, FIXED));
  expect(results[0].value).toBeCloseTo(0.02, 5);
});

it("fits a dense scan with no datums as the released module does, whose search shares nothing", async () => {
  const module = gunzipSync(readFileSync(new URL("../../device/version-1/full.wasm.gz", import.meta.url)));
  const { gauge } = await countedLine({ module, pageLimit: 32 });
  const plan = meshPlan(MESHES["free form"](200), 4100, "surface-profile | 0.1");
  const [[theirs], [ours]] = [(await gauge.inspect(plan)).results, (await bench.gauge.inspect(plan)).results];
  expect(Math.abs(ours.value - theirs.value)).toBeLessThan(SAME_MM);
});
