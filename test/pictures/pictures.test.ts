import { SaxesParser } from "saxes";
import { describe, expect, test } from "vitest";
import { drawIndicator } from "../../host/pictures/indicator.js";
import { valueAndLimit } from "../../host/pictures/numbers.js";
import { HEIGHT_COLOURS } from "../../host/pictures/palette.js";
import { drawDeviations, drawEvaluation, drawSpectrum } from "../../host/pictures/plot.js";
import { drawReport } from "../../host/pictures/report.js";
import { parseSpecification } from "../../host/reading/language/parse.js";
import { CHARACTERISTICS } from "../../host/reading/language/vocabulary.js";
import { harmonics, inspection, plots, roundness, series } from "./results.js";

/** Throws unless the picture is well-formed XML with finite coordinates. */
function textsOf(svg) {
  expect(svg).not.toMatch(/NaN|Infinity|undefined/);
  const texts = [];
  const parser = new SaxesParser();
  parser.on("text", (text) => text.trim() && texts.push(text));
  parser.write(svg).close();
  return texts;
}

/** The unbroken lines of a trace, as points. */
function traceOf(svg) {
  const runs = /class="trace"><path d="M([^"]*)"/.exec(svg)[1].split("M");
  return runs.map((run) => run.split("L").map((point) => point.split(" ").map(Number)));
}

const pathOf = (svg, name) => new RegExp(`class="${name}" d="([^"]*)"`).exec(svg)[1];
const radiiOf = (svg, name) => [...pathOf(svg, name).matchAll(/M([\d.]+)/g)].map((match) => Number(match[1]));
const contactsOf = (svg) =>
  [...svg.matchAll(/"contact" transform="translate\((\S+) (\S+)\)/g)].map((match) => [+match[1], +match[2]]);

describe("an indicator", () => {
  test("needs no font for its symbols", () => {
    const svg = drawIndicator(parseSpecification("4× J↔K position | ⌀0.1 >< Ⓟ20 Ⓜ | A-B | C Ⓛ [intersection ∠ D 30°]"));
    expect(textsOf(svg)).toEqual(["4×", "J", "K", "0.1", "><", "20", "A-B", "C", "D", "30°"]);
  });

  test("has fourteen different symbols", () => {
    const frames = Object.keys(CHARACTERISTICS).map((characteristic) =>
      drawIndicator({ characteristic, zoneShape: "width", toleranceMm: 0.1, datums: [] }).replace(
        /aria-label="[^"]*"/,
        "",
      ),
    );
    expect(new Set(frames).size).toBe(14);
  });
});

describe.each(Object.keys(plots))("a %s picture", (kind) => {
  test.each([0, 1, 3, 200_000])("of %i points is sound and small", (count) => {
    const svg = drawDeviations(plots[kind](count));
    expect(textsOf(svg).join()).toContain("µm");
    expect(svg.length).toBeLessThan(200_000);
  });

  test("of a perfect feature still has a scale", () => {
    expect(textsOf(drawDeviations({ ...plots[kind](9), deviation: series(9, () => 0) }))).toContain("0.002");
  });
});

describe("a polar plot", () => {
  const deviation = series(1_000_000, () => 0);
  [deviation[250_000], deviation[500_000]] = [0.003, -0.001];
  const spiked = { kind: "polar", angle: series(1_000_000, (i) => i * 360e-6), deviation, contactIndices: [250_000] };

  test.each([false, true])("keeps one peak and one valley among a million points (internal: %s)", (internal) => {
    const svg = drawDeviations({ ...spiked, internal });
    const [[valley, peak], [reference]] = [radiiOf(svg, "zone"), radiiOf(svg, "reference")];
    expect(peak > valley).toBe(!internal);
    expect((peak - reference) / (reference - valley)).toBeCloseTo(3, 2);
    // 90° is up, and SVG's y runs down.
    expect(traceOf(svg).flat()).toEqual(
      expect.arrayContaining([
        [0, -peak],
        [-valley, 0],
      ]),
    );
    expect(contactsOf(svg)).toEqual([[0, -peak]]);
  });

  test("states the scale that it is drawn to", () => {
    const svg = drawDeviations({
      kind: "polar",
      angle: [0, 120, 240],
      deviation: [0.003, 0, -0.001],
      contactIndices: [],
    });
    expect(textsOf(svg)).toContain("1 µm per division");
    const [, y] = /<text x="4" y="(\S+)" font-size="11"[^>]*>3</.exec(svg);
    expect(-(y - 11 * 0.35)).toBeCloseTo(radiiOf(svg, "zone")[1], 1);
  });

  test("is closed, but draws nothing across a keyway at 0° or anywhere else", () => {
    const drawn = (angle) =>
      traceOf(drawDeviations({ kind: "polar", angle, deviation: angle.map(() => 0), contactIndices: [] }));
    const [whole] = drawn(series(360, (i) => i - 180));
    expect(whole.at(-1)).toEqual(whole[0]);
    expect(drawn(series(330, (i) => i + 15)).map((run) => run.length)).toEqual([330]);
    expect(drawn(series(330, (i) => i + 100))).toHaveLength(2);
  });
});

describe("the tolerance", () => {
  const ring = { kind: "polar", angle: [0, 120, 240], deviation: [0.003, 0, -0.001], contactIndices: [] };
  const drawn = (value, tolerance, notation) => drawDeviations(ring, { ...roundness, value, tolerance }, notation);
  /** The deviations at which the limits are drawn, in µm, by the measured zone's edges at −1 and 3. */
  const limitsOf = (svg) => {
    const [valley, peak] = radiiOf(svg, "zone");
    return radiiOf(svg, "limit").map((radius) => Math.round((40 * (radius - valley)) / (peak - valley) - 10) / 10);
  };

  test("lies about a zone that is free, and about the reference of one that is fixed", () => {
    expect(limitsOf(drawn(0.004, 0.01))).toEqual([-4, 6]);
    expect(limitsOf(drawn(0.004, 0.003))).toEqual([-0.5, 2.5]);
    expect(limitsOf(drawn(0.006, 0.01))).toEqual([-5, 5]);
  });

  test("is only a bar where the value is no zone's width, and has no edges beyond the scale", () => {
    expect(drawn(0.003, 0.01)).not.toContain('class="tolerance"');
    const wide = drawn(0.004, 0.1);
    expect([wide.includes('class="tolerance"'), wide.includes('class="limit"')]).toEqual([true, false]);
    const [measured, allowed] = [.../class="comparison".*/.exec(wide)[0].matchAll(/ width="(\S+)"/g)];
    expect(measured[1] / allowed[1]).toBeCloseTo(0.04, 3);
  });

  test("is stated in the reader's unit and language", () => {
    const texts = textsOf(drawn(0.004, 0.0254, { lengths: "in", language: "de" }));
    expect(texts).toEqual(expect.arrayContaining(["Toleranz", "0,001000 in", "0,000157 in"]));
    expect(texts.join()).not.toMatch(/µm|mm|\d\.\d/);
  });
});

describe("a map", () => {
  /** The area that reaches each colour's level, by the shoelace formula. A hole turns the other way. */
  function areasOf(u, v, deviation) {
    const svg = drawDeviations({ kind: "map", u, v, deviation, contactIndices: [] });
    const surface = /class="surface".*?<\/g>/.exec(svg)[0];
    return HEIGHT_COLOURS.map((colour) => {
      const loops = new RegExp(`d="M([^"]*)z" fill="${colour}"`).exec(surface)?.[1].split("zM") ?? [];
      const terms = loops.flatMap((loop) => {
        const xy = loop.split(" ").map(Number);
        return series(xy.length / 2, (i) => xy.at(2 * i - 2) * xy[2 * i + 1] - xy[2 * i] * xy.at(2 * i - 1));
      });
      return Math.abs(terms.reduce((sum, term) => sum + term, 0)) / 2;
    });
  }

  test("of a slope has bands of equal width, however few its points", () => {
    const { u, v } = plots.map(25);
    const areas = areasOf(u, v, u);
    areas.forEach((area, level) => expect(area / areas[0]).toBeCloseTo(1 - level / areas.length, 2));
  });

  test("keeps one peak among many points, and leaves a hole empty", () => {
    const { u, v } = plots.map(90_000);
    const holed = u.map((x, i) => (Math.hypot(x - 50, v[i] - 30) < 15 ? NaN : i === 12_345 ? 0.01 : 0));
    const [areas, [whole]] = [areasOf(u, v, holed), areasOf(u, v, u)];
    expect(areas[8]).toBeGreaterThan(0);
    expect(areas[1]).toBeLessThan(100);
    expect(1 - areas[0] / whole).toBeCloseTo((Math.PI * 15 ** 2) / (100 * 60), 1);
  });

  test("draws nothing inside a ring of points, and only the rim between two", () => {
    const rings = (radii) =>
      [Math.cos, Math.sin].map((part) => radii.flatMap((r) => series(48, (i) => r * part((i * Math.PI) / 24))));
    const [one, two] = [rings([50]), rings([50, 40])];
    expect(areasOf(...one, one[0])[0]).toBe(0);
    const pixelsPerMm = 400 / 108;
    expect(areasOf(...two, two[0])[0] / pixelsPerMm ** 2 / (Math.PI * (50 ** 2 - 40 ** 2))).toBeCloseTo(1, 1);
  });
});

test("a length beyond a limit never reads as within it, in any unit or language", () => {
  const read = (text) => Number(text.replace(",", ".").replace("−", "-"));
  for (const lengths of ["mm", "um", "in"]) {
    for (const limit of [0.0004, 0.004, 0.05, 0.0254, 32.006, 250.1]) {
      for (const excess of series(9, (i) => 0.4 * 10 ** -(i + 2))) {
        const notation = { lengths, language: "fr" };
        const over = valueAndLimit({ value: limit + excess, tolerance: limit }, notation);
        expect(read(over.value)).toBeGreaterThan(read(over.limit));
        const under = valueAndLimit({ value: limit - excess, lowerLimit: limit, tolerance: limit + 0.01 }, notation);
        expect(read(under.value)).toBeLessThan(read(under.limit.split(" à ")[0]));
      }
    }
  }
});

test("a spectrum's bars are in proportion, and being off-centre does not dwarf them", () => {
  const svg = drawSpectrum(harmonics(5000));
  const heights = [.../class="bars".*?<\/g>/.exec(svg)[0].matchAll(/height="(\S+)"/g)].map((match) => Number(match[1]));
  expect(heights[0]).toBeGreaterThan(100);
  expect(heights[1] / heights[0]).toBeCloseTo(0.0006 / 0.002, 2);
  expect(textsOf(svg)).toEqual(expect.arrayContaining(["3", "7", "43", expect.stringMatching(/^1 UPR.*50\.00 µm/)]));
  expect(textsOf(drawSpectrum([]))).toContain("Harmonics");
});

test("rounding never hides why a value fails", () => {
  expect(valueAndLimit({ value: 0.0500004, tolerance: 0.05 })).toEqual({ value: "0.0500004", limit: "0.0500000" });
  expect(valueAndLimit({ value: 9.99999, tolerance: 10.1, lowerLimit: 10 }).value).toBe("9.99999");
  expect(valueAndLimit({ value: 0.0499996, tolerance: 0.05 }).value).toBe("0.0500");
});

const ODD_TEXT = '<b>"Tom" & Jerry\'s</b>\u0007';

test("a sheet has the value, the verdict, the spectrum and the notes, as text", () => {
  const texts = textsOf(drawEvaluation({ ...roundness, warnings: [ODD_TEXT] }));
  const expected = ["Roundness", "0.00541 mm", "PASS", "Harmonics", "20.0012 mm", ...roundness.conventions];
  expect(texts).toEqual(expect.arrayContaining([...expected, `Warning: ${ODD_TEXT.replace("\u0007", "\ufffd")}`]));
});

test("a median line is shown by its distances from the axis, in a zone of twice the largest", () => {
  const plot = { kind: "profile", position: [0, 0, 10], deviation: [0.01, 0.018, 0.012], contactIndices: [1] };
  const result = {
    ...roundness,
    spec: "position | ⌀0.05 | A",
    value: 0.036,
    tolerance: 0.05,
    plot,
    conventions: ["Ⓜ of ⌀9.9"],
  };
  const expected = ["distance from the zone's axis (µm)", "36.0 µm", "50.0 µm", "(M) of Ø9.9"];
  expect(textsOf(drawEvaluation(result))).toEqual(expect.arrayContaining(expected));
});

describe("a report", () => {
  const date = new Date(2030, 0, 31, 7, 5);
  const html = drawReport(inspection, { date });
  const words = html.replace(/<style>.*?<\/style>/s, "").replace(/(\s*<[^>]*>\s*)+/g, " ");

  test.each([
    "2030-01-31 07:05",
    "5 checks: 3 pass, 1 fail, 1 undecided",
    "0.0425 0.1000 43 % PASS",
    "0.0124 0.0100 124 % FAIL",
    "10.0600 10.0000 to 10.1000 20 % PASS",
    "0.1580 0.1600 0.0600 gained",
    "10.00 mm 4.41 µm",
    "10 to 50 UPR, at most 0.0003 0.000200",
    "Warning: Only three sections",
    "Gaussian long-wave pass at 50 UPR.",
    "module 0123abcd",
  ])("says %j", (text) => expect(words).toContain(text));

  test("needs no other file", () => expect(html).not.toMatch(/src=|href=|url\(|<script|NaN|undefined/));

  test("says which part a convention belongs to", () => {
    const parts = [
      { ...roundness, name: "left" },
      { ...roundness, name: "right", conventions: ["Minimum zone circles."] },
    ];
    const report = drawReport({ ...inspection, results: [{ ...roundness, parts }] }, { date });
    expect(report).toContain("<li>Minimum zone circles.</li><li>left: Gaussian");
  });

  test("keeps people's text as text", () => {
    const odd = { ...roundness, name: ODD_TEXT, spec: ODD_TEXT, warnings: [ODD_TEXT], conventions: [ODD_TEXT] };
    const controller = { ...inspection.controller, runtime: ODD_TEXT, fallback: ODD_TEXT };
    const report = drawReport(
      { ...inspection, part: ODD_TEXT, controller, results: [{ ...odd, parts: [odd] }] },
      { date: ODD_TEXT },
    );
    expect(report).not.toContain('"Tom"');
    expect(report).toContain("<h1>&lt;b&gt;&quot;Tom&quot; &amp; Jerry&#39;s&lt;/b&gt;\ufffd</h1>");
  });
});
