import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { GaugeError } from "../../../host/common/errors.js";
import { repeatabilityStudy, typeOneStudy } from "../../../host/production/quality/studies.js";
import { readStudyFile } from "../../../host/production/quality/study-file.js";
import { scratchFolder } from "../store/fixtures.js";

const PUBLISHED = new URL("../../../../shared/facts/shop-floor.md", import.meta.url);

async function read(content, byPart = true, options = {}, folder = scratchFolder()) {
  writeFileSync(join(folder, "study.csv"), content);
  return (await readStudyFile(join(folder, "study.csv"), byPart, options)).readings;
}

/** Two parts, two operators and two trials, each effect ± its size. */
function constructed(part, operator, interaction, error) {
  const signs = [-1, 1];
  return signs.flatMap((p) =>
    signs.flatMap((o) =>
      signs.map((t) => ({
        part: `${p}`,
        operator: `${o}`,
        value: 7 + p * part + o * operator + p * o * interaction + t * error,
      })),
    ),
  );
}

describe("R&R", () => {
  // The data's terms of reuse are unknown, so it is not kept here.
  test.skipIf(!existsSync(PUBLISHED))("gives the AIAG manual's figures, where its example is at hand", async () => {
    const rows = [...readFileSync(PUBLISHED, "utf8").matchAll(/^ +([ABC])(\d) +(.+)$/gm)];
    const lines = rows.map(([, operator, trial, values]) => [operator, trial, ...values.split(/ +/)].join());
    const study = repeatabilityStudy(await read(["appraiser,trial,1,2,3,4,5,6,7,8,9,10", ...lines, ""].join("\n")));
    expect(study.percentGrr.toFixed(2)).toBe("27.86");
    expect(study).toMatchObject({ ndc: 4, pooled: true, rating: "marginal", interactionP: expect.closeTo(0.974, 3) });
    const published = { ev: 0.199933, av: 0.226838, grr: 0.302372, pv: 1.042327, tv: 1.0853 };
    for (const [name, value] of Object.entries(published)) expect(study[name]).toBeCloseTo(value, 5);
  });

  test("keeps an interaction that is there", () => {
    // Mean squares: part 8·10², operator 8·2², interaction 8·1², error 2·0.1².
    const study = repeatabilityStudy(constructed(10, 2, 1, 0.1), 100);
    const variances = { ev: 0.02, interaction: (8 - 0.02) / 2, av: (32 - 8) / 4, pv: (800 - 8) / 4, grr: 10.01 };
    for (const [name, variance] of Object.entries(variances)) expect(study[name] ** 2).toBeCloseTo(variance, 9);
    expect(study).toMatchObject({ pooled: false, ndc: 6, percentTolerance: expect.closeTo(6 * Math.sqrt(10.01), 9) });
  });

  test("pools one that is not, takes a negative variance as zero, and works with one operator", () => {
    expect(repeatabilityStudy(constructed(10, 0, 0, 1))).toMatchObject({ pooled: true, av: 0, ev: Math.sqrt(8 / 5) });
    const alone = constructed(10, 0, 0, 1).filter(({ operator }) => operator === "1");
    expect(repeatabilityStudy(alone)).toMatchObject({ av: 0, ev: Math.SQRT2, pv: Math.sqrt((400 - 2) / 2) });
  });

  test("refuses a missing reading, and a gauge that shows no scatter", () => {
    expect(() => repeatabilityStudy(constructed(10, 2, 1, 1).slice(1))).toThrow(
      /Part -1 has 1 readings by operator -1/,
    );
    expect(() => repeatabilityStudy(constructed(10, 2, 1, 0))).toThrow(/never differ/);
  });
});

test("type 1 follows its formulae, and a bias alone can fail it", () => {
  const values = Array.from({ length: 26 }, (_, at) => 5.002 + (at % 2 ? 0.001 : -0.001));
  const s = 0.001 * Math.sqrt(26 / 25);
  const indices = { cg: expect.closeTo(0.01 / (6 * s), 6), cgk: expect.closeTo(0.003 / (3 * s), 6) };
  expect(typeOneStudy(values, 0.05, 5)).toMatchObject({ ...indices, capable: false });
  expect(typeOneStudy(values, 0.05, 5.002).capable).toBe(true);
});

test("a step above 5 % of the tolerance fails either study, however small the scatter", () => {
  const values = Array.from({ length: 50 }, (_, at) => (at === 7 ? 10.001 : 10));
  const warnings = [expect.stringMatching(/resolution of 0.001 mm is 16.7 %/)];
  expect(typeOneStudy(values, 0.006, 10)).toMatchObject({ capable: false, warnings });
  expect(typeOneStudy(values, 0.02, 10)).toMatchObject({ capable: true, percentResolution: 5, warnings: [] });
  expect(typeOneStudy(values, 0.006, 10, 0.0001).capable).toBe(true);
  const readings = values.map((value, at) => ({ part: `${at % 5}`, operator: "", value: value + (at % 5) / 1000 }));
  expect(repeatabilityStudy(readings, 0.006)).toMatchObject({ rating: "unacceptable", warnings });
  expect(repeatabilityStudy(readings, 0.02).rating).toBe("good");
});

describe("a study's columns", () => {
  const table = (headings, row) =>
    [headings, ...[1, 2].flatMap((p) => ["A", "B"].flatMap((o) => [1, 2].map((t) => row(p, o, t))))].join("\n");
  const long = (headings) => table(headings, (p, o, t) => `${p},${o},${t},10.00${p}${t}`);
  const operatorsOf = async (...args) => [...new Set((await read(...args)).map(({ operator }) => operator))];

  test.each(["Parts,Operators,Trials,Values", "Sample,Technician,Repetition,Diameter"])("%s are known", async (line) =>
    expect(await operatorsOf(long(line))).toEqual(["A", "B"]),
  );

  test.each([
    ["Part,Who,Trial,Value", /"Who" may name the operators/, { operatorColumn: "who" }],
    ["Part,Name,Trial,Value", /"Name" may name the operators/, { operatorColumn: "name" }],
    ["Part,Operator,Measurement,Diameter", /"Measurement" counts up/, { column: "Diameter" }],
    ["Shaft,Operator,Trial 1,Trial 2", /no column names the parts/, { partColumn: "Shaft" }],
  ])("%s is refused until it is explained", async (line, message, options) => {
    await expect(read(long(line))).rejects.toThrow(message);
    expect(await operatorsOf(long(line), true, options)).toEqual(["A", "B"]);
  });

  test("each is accounted for, and an unknown one is warned of until it is ignored", async () => {
    const path = join(scratchFolder(), "study.csv");
    writeFileSync(path, long("Part,Operator,Fixture,Value"));
    expect(await readStudyFile(path, true, {})).toMatchObject({
      summary: expect.stringContaining('parts from "Part"; operators from "Operator"; not used: "Fixture"'),
      warnings: [expect.stringContaining('"Fixture" was not used')],
    });
    expect((await readStudyFile(path, true, { ignore: ["fixture"] })).warnings).toEqual([]);
  });

  test("an export's empty column of operators means one operator", async () =>
    expect(await operatorsOf(table("serial,operator,value", (p, _, t) => `${p},,10.00${t}`))).toEqual([""]));
});

describe("a study's file", () => {
  const readings = [0.0011, 0.0012, 0.0023, 0.0024].map((value, at) => ({
    part: `${1 + (at >> 1)}`,
    operator: "A",
    value,
  }));
  const sorted = (found) => found.toSorted((one, other) => one.value - other.value);

  test.each([
    ["a row for each reading", "part,operator,trial,value\n1,A,1,0.0011\n1,a,2,0.0012\n2,A,1,0.0023\n2,A,2,0.0024\n"],
    ["trials across", "Study 7\n\nTeil;Prüfer;Messung 1 [µm];Messung 2 [µm]\r\n1;A;1,1;1,2\r\n2;A;2,3;2,4\r\n"],
    [
      "a row of units",
      "part,operator,run,value\n-,-,-,um\n1,A,Run 1,1.1\n1,A,Run 2,1.2\n2,A,Run 1,2.3\n2,A,Run 2,2.4\n",
    ],
    ["parts across", Buffer.from("\ufeffOperator\tTrial\t1\t2\nA\t1\t.0011\t.0023\nA\t2\t.0012\t.0024\n", "utf16le")],
  ])("is read with %s", async (_, content) => expect(sorted(await read(content))).toEqual(readings));

  test("may be a station's export, or a bare list", async () => {
    const exported = "id,part,serial,round (mm),round limit (mm)\nx,Pin,7,0.001,0.01\ny,Pin,8,0.002,0.01\n";
    expect((await read(exported, true, { column: "round" })).map(({ part, value }) => [part, value])).toEqual([
      ["7", 0.001],
      ["8", 0.002],
    ]);
    await expect(read(exported)).rejects.toThrow(/unclear which column.*--column/);
    expect((await read("1.5\n2.5\n", false, { unit: "um" })).map(({ value }) => value)).toEqual([0.0015, 0.0025]);
  });

  test.each([
    ["part,operator,value\n1,A,0.1\n1,A,ERR\n", true, /line 3: "ERR" is not a number/],
    ["part,operator,value\n1,A,ERR\n1,A,0.1\n", true, /line 2: "ERR" is not a number/],
    ["part,operator,value\n1,A,0.1\n,A,0.2\n", true, /line 3 has no part/],
    ["value,unit\n1.5,um\n1.6,um\n", false, /line 2: the unit is not mm/],
    ["value\nERR\n0.1\n0.2\n", false, /line 2: "ERR" is not a number/],
    ["ERR\n0.1\n0.2\n", false, /line 1: "ERR" is not a number/],
  ])("names a bad row: %j", (content, byPart, message) => expect(read(content, byPart)).rejects.toThrow(message));

  test("never crashes the reader", async () => {
    const folder = scratchFolder();
    const word = fc.constantFrom(
      "part",
      "operator",
      "value",
      "trial 1",
      "1",
      "2,5",
      "0.1",
      ",",
      ";",
      "\n",
      "\n",
      '"',
      "(um)",
      "#",
    );
    const property = fc.asyncProperty(fc.array(word, { size: "medium" }), fc.boolean(), async (words, byPart) => {
      await read(words.join(""), byPart, {}, folder).catch((error) => expect(error).toBeInstanceOf(GaugeError));
    });
    await fc.assert(property, { seed: 6, numRuns: 500 });
  });
});
