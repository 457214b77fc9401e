// Set-ups and probes that would make any part look good. test/factory/station.test.ts has them in numbers.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { DEGREE, seeded } from "../../support/parts.js";
import { scratchFolder } from "../store/fixtures.js";
import { exportedRows, formgauge, ovalLines, ringPlan, station, stationArgs, until } from "./harness.js";
import { ringStation } from "./instruments.js";
import { PART_PRESENT, STANDING, moreBits, readBlock } from "./plc.js";

const random = seeded(13);
const noise = () => 1e-4 * (random() - 0.5);
const shape = (degrees) => 0.003 * Math.cos(degrees * DEGREE) + 0.001 * Math.sin(3 * degrees * DEGREE);
const HALF_DEGREES = Array.from({ length: 720 }, (_, at) => at / 2);
const turnOf = (read, { angles = HALF_DEGREES, decimals = 5 } = {}) =>
  angles.map((degrees) => `${degrees};${read(degrees).toFixed(decimals)}\n`).join("");
const outcome = ({ verdict, error }) => (error ? `${verdict}: ${error.reason}` : verdict);

describe("with angles in the data", () => {
  test("each probe fault gives no result, and names the channel and the cause", async () => {
    const { measure } = await ringStation({ source: { absolute: true } });
    expect(outcome(await measure(turnOf(shape)))).toBe("pass");
    for (const [text, cause] of [
      [turnOf(() => 0.002), /repeats one reading for the whole turn/],
      [
        turnOf((degrees) => shape(degrees > 90 && degrees < 270 ? 90 : degrees)),
        /repeats one reading for 1[78]\d° from (89|90)°/,
      ],
      [turnOf((degrees) => Math.max(shape(degrees), -0.002)), /repeats one reading for \d+° .* at its stop/],
      [turnOf(() => 1.5 + noise()), /reads 1.5 mm, outside -0.5 to 0.5/],
      [turnOf(() => 0.002 + noise()), /reads only noise/],
      [turnOf((degrees) => shape(Math.min(degrees, 170)) + noise()), /only noise from \d+° on/],
      [
        turnOf(shape, { angles: HALF_DEGREES.filter((degrees) => degrees <= 100 || degrees >= 112) }),
        /no reading for 12° after 100°/,
      ],
      [turnOf((degrees) => (15 * shape(2 * degrees)) / 25.4, { decimals: 7 }), /sends 7 decimals in place of 5/],
    ]) {
      const reason = outcome(await measure(text));
      expect(reason).toMatch(/^no-result: Probe head channel 1 /);
      expect(reason).toMatch(cause);
    }
    const fourSteps = turnOf((degrees) => 0.002 * Math.cos(degrees * DEGREE));
    expect(outcome(await measure(fourSteps.replace(/;(.*)/g, (_, mm) => `;${Number(mm).toFixed(3)}00`)))).toBe("pass");
  });

  test("a stated range and the part-present signal each stop an empty gauge", async () => {
    const { measure, plc, running, send } = await ringStation({
      source: { range: [-0.1, 0.1] },
      settings: { partPresent: { from: "plc" } },
    });
    expect(outcome(await measure(turnOf(shape)))).toMatch(/part-present signal is off/);
    await plc.writeCoil(PART_PRESENT, true);
    expect(outcome(await measure(turnOf((degrees) => 0.2 + shape(degrees))))).toMatch(/outside -0.1 to 0.1/);
    expect(outcome(await measure(turnOf(shape)))).toBe("pass");
    await plc.pulse();
    for (const level of [false, true]) await plc.writeCoil(PART_PRESENT, level);
    send(turnOf(shape));
    await until(() => running.lines.length === 4);
    expect(outcome(running.parts()[3])).toMatch(/fell during the cycle/);
  });
});

test("two index marks a turn, or an instrument in inches from its first part, give no pass", async () => {
  const probes = { head: { stdin: true, format: "sylvac", index: "Z" } };
  const running = await station(...ringPlan(scratchFolder(), { probe: "head" }, { probes }));
  const line = (mm, decimals) => `${mm < 0 ? "" : "+"}${mm.toFixed(decimals)}=\n`;
  const marked = (angles, scale = 1, decimals = 4) =>
    `Z\n${angles.map((degrees) => line(scale * shape(degrees), decimals)).join("")}`;
  const halves = [HALF_DEGREES.slice(0, 360), HALF_DEGREES.slice(360)].map((angles) => marked(angles));
  running.child.stdin.end(`${marked(HALF_DEGREES, 15 / 25.4, 5)}${halves.join("")}${marked(HALF_DEGREES)}Z\n`);
  await running.closed;
  const halfTurn = expect.stringMatching(/head channel 1 does not end its turn where it began/);
  expect(running.parts().map(outcome)).toEqual([
    expect.stringMatching(/switched to inches/),
    halfTurn,
    halfTurn,
    "pass",
  ]);
});

describe("files", () => {
  test("a checked feature may not have one, and a datum may", () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "old.csv"), `angle;deviation\n${ovalLines(0.0002)}`);
    const features = {
      A: { type: "circle", file: "old.csv", radius: 5 },
      B: { type: "circle", source: { simulate: {}, radius: 5 } },
    };
    const run = (feature, spec) =>
      formgauge(
        ...stationArgs(
          ...ringPlan(folder, {}, {}, { features, checks: [{ name: "c", feature, spec }] }),
          "--simulate",
          "1",
        ),
      );
    expect(run("A", "roundness | 1")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/every part by the same file, old.csv/),
    });
    expect(run("B", "concentricity | ⌀1 | A")).toMatchObject({ status: 0, stdout: expect.stringMatching(/"pass"/) });
  });

  test.each([
    [{}, { 200: /200.csv has no reading for 161° after 199°/, 280: /280.csv has no reading for 81°/, 360: /^pass/ }],
    [{ arc: 279 }, { 200: /200.csv has no reading for 161° after 199°/, 280: /^pass/ }],
  ])("one that was cut off gives no pass, unless the plan means its arc: %j", async (arc, expected) => {
    const folder = scratchFolder();
    const features = { ring: { type: "circle", ...arc, source: { folder: "in" } } };
    const running = await station(...ringPlan(folder, {}, {}, { features }));
    const ends = Object.keys(expected);
    for (const to of ends)
      writeFileSync(join(folder, "in", `${to}.csv`), `angle;deviation\n${ovalLines(0.002, { to })}`);
    await until(() => running.lines.length === ends.length);
    for (const part of running.parts()) expect(outcome(part)).toMatch(expected[part.serial]);
  });
});

describe("doubts", () => {
  const sized = { type: "circle", nominal: { diameter: 80 }, source: { probe: "head", radius: 20 } };

  test("one withholds the pass, unless the plan accepts its code", async () => {
    const plan = { features: { ring: sized } };
    const doubted = await (await ringStation({ plan })).measure(turnOf(shape));
    expect(doubted).toMatchObject({ verdict: "undecided", results: [{ doubts: [{ code: "wrong-size" }] }] });
    const accepting = await ringStation({ plan: { ...plan, accept: ["wrong-size"] } });
    expect(outcome(await accepting.measure(turnOf(shape)))).toBe("pass");
  });

  test("what is true of the whole set-up stands as a notice, and parts pass", async () => {
    const checks = [
      { name: "round", feature: "ring", spec: "roundness | 0.01 G150-" },
      { name: "diameter", feature: "ring", size: true },
    ];
    const features = { ring: { type: "circle", size: [39.9, 40.1], source: sized.source } };
    const { measure, status, plc } = await ringStation({ plan: { features, checks } });
    expect(outcome(await measure(turnOf(shape)))).toBe("pass");
    expect((await status()).notices).toEqual([
      expect.stringMatching(/size of ring .* never mastered/),
      expect.stringMatching(/^round: /),
    ]);
    expect(await moreBits(plc)).toBe("notices");
  });

  test("a check with no result leaves the other checks' values stored, each at its own place", async () => {
    const checks = [
      { name: "impossible", feature: "ring", spec: "cylindricity | 0.01" },
      { name: "round", feature: "ring", spec: "roundness | 0.01" },
    ];
    const features = { ring: { type: "cylinder", source: { ...sized.source, z: 0 } } };
    const { measure, plc, paths } = await ringStation({ plan: { features, checks } });
    expect(await measure(ovalLines(0.002))).toMatchObject({
      verdict: "no-result",
      refusedChecks: [{ name: "impossible" }],
    });
    expect((await readBlock(plc, STANDING)).values).toEqual([2 ** 31 - 1, 400]);
    expect(exportedRows(paths[1])).toMatchObject([
      { verdict: "no-result", "round (mm)": expect.stringMatching(/^0.004/) },
    ]);
  });
});
