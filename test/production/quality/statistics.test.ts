import jStat from "jstat";
import { describe, expect, test } from "vitest";
import { capability, fitDistribution } from "../../../host/production/quality/capability.js";
import { controlChart, findSignals } from "../../../host/production/quality/control-chart.js";
import { describeTrends } from "../../../host/production/quality/trends.js";
import { savePart } from "../../../host/production/store/parts.js";
import { latestParts, listCharacteristics } from "../../../host/production/store/queries.js";
import { check, part, scratchStore } from "../store/fixtures.js";

/** A sample with no sampling error: the quantiles at evenly spaced probabilities. */
const ideal = (quantile, count = 20_000) => Array.from({ length: count }, (_, at) => quantile((at + 0.5) / count));
const normal = (p) => jStat.normal.inv(p, 0, 1);

describe("capability", () => {
  test.each([
    ["folded normal", (p) => normal((1 + p) / 2), 0.67449, 3.205133],
    ["Rice", (p) => Math.sqrt(-2 * Math.log(1 - p)), 1.17741, 3.635286],
  ])(
    "at a natural zero, the %s fit gives the known quantiles and only an upper index",
    (name, quantile, x50, x99865) => {
      const figures = capability(fitDistribution(ideal(quantile), name), 5);
      expect(figures.median).toBeCloseTo(x50, 2);
      expect(figures.upperQuantile).toBeCloseTo(x99865, 1);
      expect(figures.ppk).toBeCloseTo((5 - x50) / (x99865 - x50), 2);
      expect(figures.pp).toBeUndefined();
    },
  );

  test.each([0.8, 2, 30])("the Rice fit finds the quantiles of a scatter about a point %d sigma away", (offset) => {
    // A sunflower of points whose distance from its middle is Rayleigh's: a normal scatter in two dimensions.
    const lengths = ideal((p) => Math.sqrt(-2 * Math.log(1 - p)), 200_000)
      .map((radius, at) => Math.hypot(offset + radius * Math.cos(2.399963 * at), radius * Math.sin(2.399963 * at)))
      .sort((a, b) => a - b);
    const { median, upperQuantile } = capability(fitDistribution(lengths, "Rice"), 40);
    expect(median).toBeCloseTo(lengths[lengths.length / 2], 1);
    expect(Math.abs(upperQuantile - lengths[Math.floor(0.99865 * lengths.length)])).toBeLessThan(0.02);
  });

  test("far from zero, and between two limits, it is the usual Ppk", () => {
    const values = ideal((p) => 32 + 0.001 * normal(p));
    expect(capability(fitDistribution(values, "folded normal"), 32.006).ppk).toBeCloseTo(2, 3);
    const { pp, ppk } = capability(fitDistribution(values, "normal"), 32.006, 31.997);
    expect([pp, ppk]).toEqual([expect.closeTo(1.5, 3), expect.closeTo(1, 3)]);
  });

  test("is withheld for few values, and for values that never change", () => {
    expect(
      fitDistribution(
        ideal((p) => p, 24),
        "Rice",
      ),
    ).toBeUndefined();
    expect(fitDistribution(new Array(50).fill(0.003), "Rice")).toBeUndefined();
  });
});

describe("the control chart", () => {
  test("has the tabulated limits, 2.66 and 3.267 mean moving ranges, and none below a natural zero", () => {
    const values = Array.from({ length: 30 }, (_, at) => 1 + (at % 2));
    const near = (value) => expect.closeTo(value, 2);
    const limits = { centre: 1.5, upperLimit: near(4.16), lowerLimit: near(-1.16), rangeLimit: near(3.267) };
    expect(controlChart(values, false)).toMatchObject({ ...limits, signals: [] });
    expect(controlChart(values, true).lowerLimit).toBeUndefined();
  });

  test.each([
    ["beyond-limits", [0, 2.9, -1, -1, 3.1]],
    ["two-of-three", [2.1, 0, -2.1, 2.1, 1, 2.1]],
    ["nine-on-one-side", [-1, 1, 0.5, 1, 0.5, 1, 0.5, 1, 0.5, 1]],
    ["six-in-a-trend", [-1, -1, -0.5, 0, 0.5, 1, 1.5]],
  ])("signals %s at the value that completes it, on either side", (rule, scores) => {
    for (const sign of [1, -1]) {
      expect(findSignals(scores.map((score) => sign * score))).toEqual([{ index: scores.length - 1, rule }]);
    }
  });
});

test("a trend leaves out other indicators and missing results, and is in percent where a bonus varies the limit", () => {
  const store = scratchStore();
  savePart(store, part(0, { results: [check(0.5, { spec: "roundness | 1" })] }));
  savePart(store, part(1, { results: [check(0.005)] }));
  savePart(store, part(2, { results: [check(0.005, { tolerance: 0.02 })] }));
  savePart(store, part(3, { verdict: "no-result", results: [] }));
  const [trend, ...others] = describeTrends(latestParts(store, { series: 1, count: 10 }), listCharacteristics(store));
  expect(trend).toMatchObject({ unit: "%", upperLimit: 100, values: [50, 25], partIndices: [1, 2] });
  expect(trend.histogram.counts.flatMap((count, bin) => (count ? [bin] : []))).toEqual([7, 15]);
  expect(others).toEqual([]);
});
