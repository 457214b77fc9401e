import jStat from "jstat";
import { describe, expect, test } from "vitest";
import { fittedCapability } from "../../../host/production/quality/capability.js";
import { findSignals } from "../../../host/production/quality/control-chart.js";
import { fitDistribution } from "../../../host/production/quality/distributions.js";
import { andersonDarling } from "../../../host/production/quality/goodness-of-fit.js";
import { describeTrends } from "../../../host/production/quality/trends.js";
import { savePart } from "../../../host/production/store/parts.js";
import { readLatestParts } from "../../../host/production/store/history.js";
import { selectCharacteristics } from "../../../host/production/store/series.js";
import { check, part, scratchStore } from "../store/fixtures.js";

/** A sample with no sampling error: the quantiles at evenly spaced probabilities. */
const ideal = (quantile, count = 20_000) => Array.from({ length: count }, (_, at) => quantile((at + 0.5) / count));
const normal = (p) => jStat.normal.inv(p, 0, 1);

const capability = (fitted, upperLimit, lowerLimit) => fittedCapability(fitted, 100, { upperLimit, lowerLimit });
/** An order without a drift. 37 shares no factor with the counts here. */
const mixed = (values) => values.map((_, at) => values[(37 * at) % values.length]);

function trendOf(values, { kind = "circular-runout", tolerance = 10, lowerLimit = null, ...options } = {}) {
  const parts = values.map((value) => ({
    verdict: "pass",
    values: [{ characteristic: 1, value, tolerance, lowerLimit }],
  }));
  return describeTrends(parts, [{ id: 1, kind }], options)[0];
}

describe("an index that would flatter", () => {
  test("a half-normal run-out with a true index of 1 is not fitted as a radial one", () => {
    for (const count of [50, 200, 1000]) {
      const found = trendOf(
        ideal((p) => normal((1 + p) / 2), count),
        { tolerance: 3.205133 },
      ).capability;
      expect(found).toMatchObject({ distribution: "folded normal", ppk: expect.closeTo(1, 1) });
      expect([found.interval.lower < 1, found.interval.upper > 1]).toEqual([true, true]);
    }
  });

  test("N(2, 0.2) µm has an index of 1 against 2.6 µm, and none once it is rounded to 1 µm", () => {
    const rounded = (stepUm) => mixed(ideal((p) => (stepUm * Math.round((2 + 0.2 * normal(p)) / stepUm)) / 1000, 200));
    expect(trendOf(rounded(0.1), { tolerance: 0.0026 }).capability.ppk).toBeCloseTo(1, 1);
    const coarse = trendOf(rounded(1), { tolerance: 0.0026 });
    expect(coarse).toMatchObject({ withheld: "coarse", chart: { signals: [] } });
    expect(coarse.capability).toBeUndefined();
  });

  test("three rejects in 200 give the sample's own index, which is below 1", () => {
    const values = [...ideal((p) => 4 + 0.5 * normal(p), 197), 7.6, 7.8, 8];
    const found = trendOf(values, { tolerance: 7.5 }).capability;
    expect(found).toMatchObject({ distribution: "sample", ppk: expect.closeTo(3.5 / 4, 2) });
    expect([found.interval.lower, found.cpk]).toEqual([undefined, undefined]);
  });

  test("a long tail within the limit has no index until the sample reaches its quantile", () => {
    const logNormal = (count) => ideal((p) => Math.exp(0.4 * normal(p)), count);
    expect(trendOf(logNormal(200)).withheld).toBe("poor-fit");
    const { ppk, interval } = trendOf(logNormal(5000)).capability;
    const truth = 9 / (Math.exp(1.2) - 1);
    expect(ppk / truth).toBeCloseTo(1, 1);
    expect([interval.lower < truth, interval.upper > truth]).toEqual([true, true]);
  });
});

describe("capability", () => {
  test("has SciPy's Anderson-Darling statistic and Rice distribution", () => {
    // scipy.stats.anderson(numpy.sqrt(numpy.arange(1, 41))), and scipy.stats.rice.cdf(x / σ, ν / σ) for the moments' fit.
    const values = Array.from({ length: 40 }, (_, at) => Math.sqrt(at + 1));
    expect(andersonDarling(values, fitDistribution(values, "normal"))).toBeCloseTo(0.5597112, 5);
    expect([2, 5, 9].map(fitDistribution(values, "Rice").cdf)).toEqual(
      [0.036178575, 0.695409566, 0.999776073].map((p) => expect.closeTo(p, 7)),
    );
  });

  test("has Bissell's interval, and a Cpk from the moving ranges, which a drift leaves high", () => {
    const values = ideal((p) => 5 + normal(p), 100);
    const { ppk, cpk, cp, interval } = trendOf(values, { kind: "size", lowerLimit: 1 }).capability;
    expect(ppk).toBeCloseTo(4 / (3 * jStat.stdev(values, true)), 4);
    expect(interval.upper - ppk).toBeCloseTo(1.96 * Math.sqrt(1 / 900 + ppk ** 2 / 198), 6);
    const sigma = (values[99] - values[0]) / 99 / 1.128379;
    expect([cpk, cp]).toEqual([4 / (3 * sigma), 9 / (6 * sigma)].map((index) => expect.closeTo(index, 2)));
  });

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
    const values = Array.from({ length: 30 }, (_, at) => 1.1 + (at % 2));
    const near = (value) => expect.closeTo(value, 2);
    const limits = { centre: near(1.6), upperLimit: near(4.26), lowerLimit: near(-1.06), rangeLimit: near(3.267) };
    expect(trendOf(values, { lowerLimit: -5 }).chart).toMatchObject({ ...limits, signals: [] });
    expect(trendOf(values).chart.lowerLimit).toBeUndefined();
  });

  test.each([
    [5, 1.427, undefined, 2.089],
    [10, 0.975, 0.284, 1.716],
  ])("of subgroups of %i has the tabulated A3, B3 and B4", (size, a3, b3, b4) => {
    const group = ideal((p) => 5 + normal(p), size);
    const { means, chart } = trendOf([9, ...new Array(6).fill(group).flat()], { subgroup: size }).subgroups;
    const s = jStat.stdev(group, true);
    expect(means).toEqual(new Array(6).fill(expect.closeTo(5, 9)));
    const factors = [chart.upperLimit - 5, chart.lowerRangeLimit, chart.rangeLimit].map((limit) => limit && limit / s);
    expect(factors).toEqual([a3, b3, b4].map((factor) => factor && expect.closeTo(factor, 3)));
  });

  test("raises no signal from rounding alone, but does for a jump of several steps", () => {
    const steady = (at) => (at % 3 ? 0.3 : 0.1 + 0.2) / 100;
    const values = Array.from({ length: 60 }, (_, at) => steady(at));
    expect(trendOf(values).chart).toBeUndefined();
    for (const subgroup of [1, 5]) {
      const signals = (value) => {
        const { chart, subgroups } = trendOf(values.with(40, value), { subgroup });
        return (subgroups?.chart ?? chart).signals;
      };
      expect(signals(0.004)).toEqual([]);
      expect(signals(0.01).map(({ rule }) => rule)).toEqual(["beyond-limits"]);
    }
  });

  test("keeps frozen limits when the process moves", () => {
    const frozen = new Map([[1, { centre: 2, sigma: 0.1, unit: "mm" }]]);
    const { chart } = trendOf([2.01, 1.97, 2.5], { frozen });
    expect(chart).toMatchObject({ upperLimit: expect.closeTo(2.3, 9), signals: [{ index: 2, rule: "beyond-limits" }] });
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

test("a trend leaves out other indicators and missing results, and is in percent where a bonus varies the limit", async () => {
  const store = scratchStore();
  savePart(store, part(0, { results: [check(0.5, { spec: "roundness | 1" })] }));
  savePart(store, part(1, { results: [check(0.005)] }));
  savePart(store, part(2, { results: [check(0.005, { tolerance: 0.02 })] }));
  savePart(store, part(3, { verdict: "no-result", results: [] }));
  const [trend, ...others] = describeTrends(
    (await readLatestParts(store, { series: 1, count: 10 })).parts,
    store.perform(selectCharacteristics()),
  );
  expect(trend).toMatchObject({ unit: "%", upperLimit: 100, values: [50, 25], partIndices: [1, 2] });
  expect(trend.histogram.counts.flatMap((count, bin) => (count ? [bin] : []))).toEqual([7, 15]);
  expect(others).toEqual([]);
});
