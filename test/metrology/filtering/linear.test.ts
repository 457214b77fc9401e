import { describe, expect, test } from "vitest";
import {
  NM,
  UM,
  centring,
  evenAngles,
  filtered,
  filteredRing,
  gauge,
  gaussianGain,
  misfit,
  most,
  offCentre,
  range,
  seeded,
  times,
  wave,
} from "./harness.js";

const splineGain = (ratio, tension = 0) => 1 / (1 + tension * ratio ** 2 + (1 - tension) * ratio ** 4);
const sampledRatio = (upr, cutoff, count) => Math.sin((Math.PI * upr) / count) / Math.sin((Math.PI * cutoff) / count);
const robustGain = (ratio) => {
  const u = Math.PI * (0.7309134 * ratio) ** 2;
  return (1 + u) * Math.exp(-u);
};
const across = (cutoff, highest) =>
  [...new Set([0.1, 0.3, 0.5, 0.8, 1, 1.3, 2, 3].map((ratio) => Math.max(Math.round(ratio * cutoff), 2)))].filter(
    (upr) => upr <= highest,
  );

/** The worst error over single waves, as a share of their amplitude. */
async function ringError(filter, angle, uprs, gainOf, { eccentricity = 0, ...options } = {}) {
  const errors = [];
  for (const upr of uprs) {
    const form = angle.map((degrees) => UM * wave(degrees, upr, 25));
    const deviation = form.map((mm, i) => mm + eccentricity * wave(angle[i], 1, 70));
    const actual = await filteredRing(filter, { angle, deviation }, options);
    errors.push(
      misfit(
        actual,
        form.map((mm) => mm * gainOf(upr)),
        centring(angle),
      ) / UM,
    );
  }
  return most(errors);
}

/** The same along 40 mm, away from the ends. */
async function lineError(filter, x, wavelengths, gainOf, options = {}) {
  const inner = [...x.keys()].filter((i) => Math.abs(x[i] - 20) < 10);
  const errors = [];
  for (const wavelength of wavelengths) {
    const form = x.map((mm) => UM * Math.cos((2 * Math.PI * mm) / wavelength));
    const { deviation } = await filtered(
      "straightness",
      filter,
      { x, y: form.map((mm, i) => mm + 1e-4 * x[i]) },
      options,
    );
    const at = (values) => inner.map((i) => values[i]);
    errors.push(
      misfit(
        at(deviation),
        at(form).map((mm) => mm * gainOf(wavelength)),
        [at(x)],
      ) / UM,
    );
  }
  return most(errors);
}

const evenLine = times(2001, (i) => i / 50);
const jitter = (places, reach, random = seeded(1)) => places.map((place) => place + reach * (0.001 + random()));
const UNEVEN = {
  jittered: (count) => jitter(evenAngles(count), (0.4 * 360) / count),
  "smoothly uneven": (count) => evenAngles(count).map((angle) => angle + 15 * wave(angle, 1, 90)),
};

describe("the Gaussian filter is within 0.1 % of its formula", () => {
  test.each([
    [3600, 2],
    [3600, 15],
    [3600, 50],
    [3600, 150],
    [3600, 500],
    [3600, 900],
    [997, 50],
    [1024, 150],
    [101, 15],
    [37, 5],
    [13, 2],
    [60, 25],
  ])("%i samples at %i UPR", async (count, cutoff) => {
    const uprs = across(cutoff, 0.45 * count);
    const gain = (upr) => gaussianGain(upr / cutoff);
    expect(await ringError(`G${cutoff}-`, evenAngles(count), uprs, gain)).toBeLessThan(1e-3);
    expect(await ringError(`G-${cutoff}`, evenAngles(count), uprs, (upr) => 1 - gain(upr))).toBeLessThan(1e-3);
  });

  test.each(["G150-15", "G15-150"])("the band %s", async (filter) => {
    const gain = (upr) => gaussianGain(upr / 150) * (1 - gaussianGain(upr / 15));
    expect(await ringError(filter, evenAngles(1801), [3, 15, 50, 150, 300], gain)).toBeLessThan(1e-3);
  });

  test.each(Object.keys(UNEVEN).flatMap((kind) => [15, 50].map((cutoff) => [kind, cutoff])))(
    "%s angles at %i UPR",
    async (kind, cutoff) => {
      const gain = (upr) => gaussianGain(upr / cutoff);
      const options = { eccentricity: 0.02 };
      expect(await ringError(`G${cutoff}-`, UNEVEN[kind](1800), across(cutoff, 500), gain, options)).toBeLessThan(1e-3);
    },
  );

  test.each([5, 15, 150])("under an eccentricity of 200 times the form, at %i UPR", async (cutoff) => {
    const gain = (upr) => gaussianGain(upr / cutoff);
    expect(await ringError(`G${cutoff}-`, evenAngles(3600), [2, cutoff], gain, { eccentricity: 0.2 })).toBeLessThan(
      1e-3,
    );
  });

  test.each([0.14, 0.8, 2.5, 8])("along a line at %d mm", async (cutoff) => {
    const wavelengths = [0.4, 0.7, 1, 2, 4].map((ratio) => ratio * cutoff);
    const gain = (wavelength) => gaussianGain(cutoff / wavelength);
    expect(await lineError(`G${cutoff}-`, evenLine, wavelengths, gain)).toBeLessThan(1e-3);
    expect(await lineError(`G-${cutoff}`, evenLine, wavelengths, (mm) => 1 - gain(mm))).toBeLessThan(1e-3);
  });

  test("along an uneven line, as a band", async () => {
    const gain = (mm) => gaussianGain(0.8 / mm) * (1 - gaussianGain(2.5 / mm));
    expect(await lineError("G0.8-2.5", jitter(evenLine, 0.008), [0.5, 0.8, 2.5, 8], gain)).toBeLessThan(1e-3);
  });
});

describe("the other linear filters follow their formulae", () => {
  test.each([
    [720, 50, 0],
    [720, 50, 1],
    [3600, 15, 0],
    [997, 2, 0],
    [997, 150, 0.625],
    [31, 4, 0.3],
  ])("S on %i samples at %i UPR, tension %d", async (count, cutoff, tension) => {
    const gain = (upr) => splineGain(sampledRatio(upr, cutoff, count), tension);
    const [angle, uprs] = [evenAngles(count), across(cutoff, 0.45 * count)];
    expect(await ringError(`S${cutoff}-`, angle, uprs, gain, { tension, eccentricity: 0.1 })).toBeLessThan(2e-4);
    expect(await ringError(`S-${cutoff}`, angle, uprs, (upr) => 1 - gain(upr), { tension })).toBeLessThan(2e-4);
  });

  // A sine has no outliers, but the reweighting favours its flanks a little.
  test.each([
    ["S", splineGain, 0.002],
    ["RS", splineGain, 0.002],
    ["RG", robustGain, 0.03],
  ])("%s, closed and open, even or not", async (type, gain, limit) => {
    for (const angle of [evenAngles(1801), UNEVEN.jittered(1800)]) {
      const error = await ringError(`${type}30-`, angle, across(30, 90), (upr) => gain(upr / 30), {
        eccentricity: 0.1,
      });
      expect(error).toBeLessThan(limit);
    }
    expect(await lineError(`${type}2-`, evenLine, [0.7, 1, 2, 4], (mm) => gain(2 / mm))).toBeLessThan(limit);
  });

  test.each([360, 997, 37])("F on %i samples includes its limits and nothing beyond", async (count) => {
    const uprs = [2, 3, 4, 14, 15, 16];
    for (const [filter, least, greatest] of [
      ["F15-", 0, 15],
      ["F-15", 15, 99],
      ["F15-3", 3, 15],
      ["F3", 3, 3],
    ]) {
      const gain = (upr) => Number(upr >= least && upr <= greatest);
      expect(await ringError(filter, evenAngles(count), uprs, gain, { eccentricity: 0.1 }), filter).toBeLessThan(2e-4);
    }
  });

  test("F along a line", async () => {
    expect(await lineError("F2-", evenLine, [1, 40 / 21, 2, 5], (mm) => Number(mm >= 2))).toBeLessThan(1e-3);
    expect(await lineError("F2", evenLine, [1, 2, 5], (mm) => Number(mm === 2))).toBeLessThan(2e-2);
  });

  test("SW is the cubic lifting transform without its details", async () => {
    const random = seeded(5);
    const deviation = times(512, () => UM * random());
    const around = (list, first) =>
      [-1, 9, 9, -1].reduce((total, weight, k) => total + weight * list.at((first + k) % list.length), 0);
    const smooth = (values, levels) => {
      if (levels === 0) return values;
      const evens = values.filter((_, i) => i % 2 === 0);
      const details = evens.map((_, i) => values[2 * i + 1] - around(evens, i - 1) / 16);
      const coarse = smooth(
        evens.map((value, i) => value + around(details, i - 2) / 32),
        levels - 1,
      );
      return coarse.flatMap((value, i) => [value, around(coarse, i - 1) / 16]);
    };
    for (const [cutoff, levels] of [
      [64, 2],
      [30, 3],
      [8, 5],
    ]) {
      const actual = await filteredRing(`SW${cutoff}-`, { deviation });
      expect(misfit(actual, smooth(deviation, levels), centring(evenAngles(512)))).toBeLessThan(0.3 * NM);
    }
    const x = times(512, (i) => i / 10);
    const line = await filtered("straightness", "SW1.6-", { x, y: deviation });
    const inner = (values) => values.slice(100, -100);
    expect(misfit(inner(line.deviation), inner(smooth(deviation, 3)), [inner(x)])).toBeLessThan(0.3 * NM);
  });

  test("a band of two types is the product of their gains", async () => {
    const gain = (upr) => splineGain(sampledRatio(upr, 150, 1800)) * (1 - gaussianGain(upr / 15));
    expect(await ringError("S150-G-15", evenAngles(1800), [3, 15, 50, 150, 300], gain)).toBeLessThan(1e-3);
  });
});

describe("the robust filters", () => {
  const angle = evenAngles(1800);
  const lobes = angle.map((degrees) => 2 * UM * wave(degrees, 3));

  test.each(
    [
      ["RG", 0.03],
      ["RS", 0.06],
    ].flatMap((row) => [0, 0.05].map((noise) => [...row, noise])),
  )("%s ignores a scratch and a speck, within %d µm, with noise of %d µm", async (type, limit, noise) => {
    const random = seeded(2);
    const faults = (i) => (i >= 300 && i < 303 ? 0.02 : i >= 1000 && i < 1002 ? -0.03 : 0);
    const deviation = lobes.map((mm, i) => mm + faults(i) + noise * UM * (random() - 0.5) + 0.1 * wave(angle[i], 1));
    expect(misfit(await filteredRing(`${type}50-`, { deviation }), lobes, centring(angle))).toBeLessThan(limit * UM);
  });

  test.each(["RG", "RS"])(
    "%s settles on steps, coarse rounding and wide plateaus, and stays near them",
    async (type) => {
      const random = seeded(3);
      const shapes = [
        lobes.map((mm) => UM * Math.round(mm / UM)),
        angle.map((degrees) => (degrees > 100 && degrees < 130 ? -0.01 : 0)),
        angle.map((degrees) => (degrees > 100 && degrees < 108 ? -1 : 0) + 1e-4 * random()),
        angle.map((degrees) => UM * Math.sign(wave(degrees, 7))),
        angle.map(() => UM * Math.tan(3.1 * (random() - 0.5))),
        angle.map(() => 0),
      ];
      for (const [i, deviation] of shapes.entries()) {
        for (const cutoff of [5, 15, 50, 150]) {
          const { value } = await gauge.evaluate(`runout | 1 ${type}${cutoff}- | A`, { deviation });
          expect(value, `shape ${i} at ${cutoff}`).toBeLessThanOrEqual(1.3 * range(deviation) + NM);
        }
      }
    },
  );
});

describe("no filter makes form of a perfect part", () => {
  test.each(["G", "S", "RG", "RS", "SW", "F"])("%s on a tilted line, to its very ends", async (type) => {
    for (const x of [evenLine, jitter(evenLine, 0.01), times(7, (i) => 6 * i)]) {
      for (const filter of [`${type}8-`, `${type}-16`, `${type}30-`]) {
        const { value } = await filtered(
          "straightness",
          filter,
          { x, y: x.map((mm) => 5 + 0.3 * mm) },
          { tension: 0.5 },
        );
        expect(value, filter).toBeLessThan(NM);
      }
    }
  });

  test.each(["G2-", "G15-", "G-15", "S5-", "RG15-", "RS15-", "SW15-", "F2", "F1-", "F-2", "OH2-", "CD2-"])(
    "%s on a circle far off centre",
    async (filter) => {
      const angle = evenAngles(720);
      const radius = angle.map((degrees) => offCentre(degrees, 5, 0.5));
      expect((await filtered("roundness", filter, { angle, radius })).value).toBeLessThan(10 * NM);
    },
  );

  test("few samples at uneven angles, off centre", async () => {
    const angle = UNEVEN.jittered(24);
    const deviation = angle.map((degrees) => 0.3 * wave(degrees, 1));
    expect((await filtered("roundness", "G3-", { angle, deviation })).value).toBeLessThan(NM);
  });

  test("run-out is scaled by the gain at 1 UPR, whichever way the ring is filtered", async () => {
    for (const [angle, offset] of [
      [evenAngles(720), 0.01],
      [evenAngles(720), 0.5],
      [evenAngles(720).filter((a) => a !== 100), 0.01],
    ]) {
      const radius = angle.map((degrees) => offCentre(degrees, 5, offset));
      const { value } = await gauge.evaluate("runout | 1 G5- | A", { angle, radius });
      expect(Math.abs(value - 2 * offset * gaussianGain(1 / 5))).toBeLessThan(3 * NM);
    }
  });

  test("readings that swing over their whole range do not overflow", async () => {
    const random = seeded(4);
    const angle = jitter(evenAngles(400), 0.89);
    const x = angle.map((degrees) => degrees / 9);
    for (const swing of [(i) => (-1) ** i, () => Math.sign(random() - 0.5), (i) => (i < 3 ? 1 : -1)]) {
      const y = times(400, (i) => 0.065 * swing(i));
      for (const type of ["G", "S", "SW", "F", "RG", "RS"]) {
        for (const result of [
          await filtered("roundness", `${type}100-3`, { angle, deviation: y }),
          await filtered("straightness", `${type}0.4-20`, { x, y }),
        ])
          expect(result.value, result.spec).toBeLessThan(2 * range(y));
      }
    }
  });
});

describe("what cannot be filtered is refused, and what is doubtful is said", () => {
  const deviation = evenAngles(350).map((degrees) => UM * wave(degrees, 3));

  test.each([
    ["CW50-", /no public definition/],
    ["F200", /too far apart/],
    ["G-200", /too far apart/],
    ["CD1-", /radius is unknown/],
    ["S15-G-150", /band is empty/],
  ])("%s", (filter, reason) => expect(filtered("roundness", filter, { deviation })).rejects.toThrow(reason));

  test("a cut-off longer than the line", () =>
    expect(filtered("straightness", "G50-", { x: evenLine, y: evenLine }))
      .resolves.toBeDefined()
      .then(() =>
        expect(filtered("straightness", "G60-", { x: evenLine, y: evenLine })).rejects.toThrow(/longer than the line/),
      ));

  test("the warning starts below seven samples a wave", async () => {
    const warnings = async (...args) => (await filtered(...args)).warnings;
    expect(await warnings("roundness", "G50-", { deviation })).toEqual([]);
    expect(await warnings("roundness", "G50-", { deviation }, { exclude: [[100, 160]] })).toEqual([]);
    expect(await warnings("roundness", "G51-", { deviation })).toEqual([expect.stringMatching(/6\.8 samples/)]);
    const line = { x: evenLine, y: evenLine.map(Math.sin).map((mm) => mm * UM) };
    expect(await warnings("straightness", "S0.14-", line)).toEqual([]);
    expect(await warnings("straightness", "S0.12-", line)).toEqual([expect.stringMatching(/6\.0 samples/)]);
  });
});
