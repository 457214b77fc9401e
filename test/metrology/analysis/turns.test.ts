import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { NM, UM, centring, evenAngles, filtered, gauge, misfit, seeded, times, wave } from "../filtering/harness.js";

const part = (angle) => 2 * UM * wave(angle, 3, 20) + 0.4 * UM * wave(angle, 14);
const spindle = (angle) => 0.5 * UM * wave(angle, 2, 70) + 0.2 * UM * wave(angle, 7);

describe("several turns", () => {
  const random = seeded(1);
  // A wave of 13⅓ UPR comes a third of a period later each turn: three turns cancel it, and differ by up to √3 of it.
  const wander = (angle) => 0.1 * UM * wave(angle, 40 / 3);
  const LOGS = {
    "counting on": times(2160, (i) => i / 2),
    backwards: times(2160, (i) => 77 - i / 2),
    uneven: times(2163, (i) => 0.4993 * (i + 0.3 * random())),
    "with a partial turn": times(2500, (i) => i / 2),
  };

  test.each(Object.keys(LOGS))("%s", async (name) => {
    const wound = LOGS[name];
    const deviation = wound.map((angle) => part(angle) + wander(angle) + 0.05 * wave(angle, 1));
    for (const angle of [wound, wound.map((degrees) => ((degrees % 360) + 360) % 360)]) {
      const result = await filtered("roundness", "", { angle, deviation });
      expect(misfit(result.deviation, result.angle.map(part), centring(result.angle))).toBeLessThan(5 * NM);
      expect(result.conditioning.turns).toEqual({ count: 3, nonRepeating: expect.closeTo(0.1 * UM * Math.sqrt(3), 5) });
      expect(result.warnings).toEqual([]);
    }
  });

  test.each([[["auto"]], [[[100, 120]]], [undefined]])("a keyway does not ring into the mean: %j", async (exclude) => {
    const inKeyway = (angle) => angle % 360 > 100 && angle % 360 < 120;
    const angle = LOGS.uneven.filter((degrees) => exclude || !inKeyway(degrees));
    const deviation = angle.map((degrees) => part(degrees) + 0.05 * wave(degrees, 1) - (inKeyway(degrees) ? 2 : 0));
    const result = await filtered("roundness", "", { angle, deviation }, { exclude });
    expect(result.angle.filter(inKeyway)).toEqual([]);
    expect(misfit(result.deviation, result.angle.map(part), centring(result.angle))).toBeLessThan(15 * NM);
    expect(result.conditioning.turns.nonRepeating).toBeLessThan(15 * NM);
    expect(result.conditioning.excluded?.length).toBe(exclude?.length);
  });

  test("each section is averaged by itself", async () => {
    const angle = [...LOGS["counting on"], ...LOGS["counting on"]];
    const z = angle.map((_, i) => (i < 2160 ? 0 : 10));
    const deviation = angle.map((degrees, i) => wander(degrees) + (1 + z[i] / 10) * UM * wave(degrees, 2));
    const { sections } = await gauge.evaluate("roundness | 1", { angle, z, deviation });
    expect(sections.map(({ value }) => value)).toEqual([2 * UM, 4 * UM].map((mm) => expect.closeTo(mm, 6)));
  });
});

describe("error separation", () => {
  const angle = evenAngles(720);
  const mounted = (formOf, k) => ({
    angle,
    deviation: angle.map((degrees) => formOf(degrees) + 0.01 * wave(degrees, 1, 50 * k)),
  });
  const reversal = [1, -1].map((sign, k) => mounted((degrees) => part(degrees) + sign * spindle(degrees), k));
  const steps = (count) =>
    times(count, (k) => mounted((degrees) => part(degrees - (360 * k) / count) + spindle(degrees), k));

  test.each([
    ["reversal", reversal],
    ["multi-step", steps(5)],
    ["multi-step", steps(11)],
  ])("%s gives both errors", async (method, traces) => {
    const { errorMm, partMm } = await gauge.separate(method, traces);
    expect(misfit(errorMm, angle.map(spindle))).toBeLessThan(NM);
    expect(misfit(partMm, angle.map(part))).toBeLessThan(NM);
  });

  test("three steps leave the part's three lobes in the spindle's error, and say so", async () => {
    const { errorMm, conventions } = await gauge.separate("multi-step", steps(3));
    expect(
      misfit(
        errorMm,
        angle.map((degrees) => spindle(degrees) + 2 * UM * wave(degrees, 3, 20)),
      ),
    ).toBeLessThan(NM);
    expect(conventions.join()).toMatch(/Multiples of 3 UPR/);
  });

  test("half a turn is refused", async () => {
    const half = { angle: angle.slice(0, 360), deviation: reversal[0].deviation.slice(0, 360) };
    await expect(gauge.separate("reversal", [half, reversal[1]])).rejects.toThrow(/whole turn/);
  });

  test("the command saves the error, and eval subtracts it at other angles", () => {
    const folder = mkdtempSync(join(tmpdir(), "separate-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const later = evenAngles(499).map((degrees) => degrees + 0.3);
    [...reversal, { angle: later, deviation: later.map(spindle) }].forEach((trace, k) => {
      const rows = trace.angle.map((degrees, i) => `${degrees},${trace.deviation[i].toFixed(9)}\n`);
      writeFileSync(join(folder, `${k}.csv`), `angle,deviation\n${rows.join("")}`);
    });
    const run = (...args) =>
      JSON.parse(
        spawnSync(process.execPath, [resolve("dist/formgauge.cjs"), ...args, "--json"], { cwd: folder }).stdout,
      );
    expect(run("separate", "reversal", "0.csv", "1.csv", "--out", "spindle.json").spindleRange).toBeGreaterThan(UM);
    expect(run("eval", "roundness | 0.001", "2.csv", "--spindle-error", "spindle.json").value).toBeLessThan(NM);
  });
});
