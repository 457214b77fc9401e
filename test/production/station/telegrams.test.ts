import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { telegramParser } from "../../../host/production/station/probes/formats.js";
import { LineSplitter } from "../../../host/production/station/probes/lines.js";

const settingsOf = (format) => (format.includes("{") ? { format: "pattern", pattern: format } : { format });
const parse = (format, line, channels = [1, 2]) => telegramParser(settingsOf(format), channels)(line);

const GOOD = [
  ["mux10", "01A-001.2340", { 1: -1.234 }],
  ["mux10", "02A+0012.500", { 2: 12.5 }],
  ["sylvac", "+012.345", { 1: 12.345 }],
  ["sylvac", "-0.10000 in", { 1: -2.54 }],
  ["heidenhain", "-    5.2300  =A", { 1: -5.23 }],
  ["heidenhain", '+   1.00000 "  ', { 1: 25.4 }],
  ["keyence", "M0,+01.234,-00.010", { 1: 1.234, 2: -0.01 }],
  ["keyence", "MS,02,+01.234,04,+09.999", { 1: 1.234, 2: 9.999 }],
  ["{channel} MW{value} {unit}", "2 MW+00013.67 mm", { 2: 13.67 }],
  ["{_} {1}{unit};{2}", "12:00:01  1,5um; -2e1", { 1: 0.0015, 2: -0.02 }],
];

describe("a probe's line", () => {
  test.each(GOOD)("of %s is read: %s", (format, line, values) => {
    const near = Object.entries(values).map(([channel, mm]) => [channel, expect.closeTo(mm, 12)]);
    expect(Object.fromEntries(parse(format, line).values)).toEqual(Object.fromEntries(near));
  });

  test.each([
    ["mux10", "911"],
    ["mux10", "922"],
    ["mux10", "01A-01.2340"],
    ["mux10", "01A+99999.99"],
    ["sylvac", "ERR1"],
    ["sylvac", "2.345"],
    ["heidenhain", "+    5.2300 ?? "],
    ["heidenhain", "+    5.2300  =G"],
    ["heidenhain", "+    5.23"],
    ["keyence", "ER,M0,29"],
    ["keyence", "M0,+01.234,+EE.EEE"],
    ["keyence", "M0,+99.999"],
    ["keyence", "M0,-99.998"],
    ["{channel} MW{value} {unit}", "3 TO 999999.99 mm"],
    ["{channel} {_} {value} {unit}", "1 TO 999999.99 mm"],
    ["{1}", "911"],
    ["{1}", "9.9E37"],
    ["{1}", "NaN"],
    ["{1} {unit}", "1.5 deg"],
    ["{angle},{1}", "10,1,5"],
  ])("of %s is a fault, never a number: %s", (format, line) => expect(parse(format, line).kind).toBe("fault"));

  test("may carry an angle and a serial number, or be the index mark", () => {
    expect(parse("{serial};{angle};{1}", "No. 7/B;359.5;0.1")).toMatchObject({ serial: "No. 7/B", angle: 359.5 });
    expect(telegramParser({ format: "mux10", index: "IDX" }, [1])("IDX")).toEqual({ kind: "index" });
  });

  test("is not spoilt by a fault on a channel that the plan does not use", () => {
    expect(parse("keyence", "M0,+01.000,+EE.EEE", [1]).values).toEqual(new Map([[1, 1]]));
  });

  test("with a stray letter anywhere in it is never read as a number", () => {
    for (const [format, line] of GOOD.filter(([, line]) => !/^MS|:/.test(line))) {
      for (let at = 0; at <= line.length; at++) {
        expect(parse(format, `${line.slice(0, at)}x${line.slice(at)}`).kind).toBe("fault");
      }
    }
  });

  test("of any text gives finite readings or a fault", () => {
    const text = fc.string({ unit: fc.constantFrom(...'0019+-., ;AEMSWe"?m\0'), maxLength: 20 });
    const property = fc.property(fc.constantFrom(...GOOD), text, fc.nat(20), ([format, line], noise, cut) => {
      const telegram = parse(format, line.slice(0, cut) + noise);
      expect(telegram.kind === "fault" || [...telegram.values.values()].every(Number.isFinite)).toBe(true);
    });
    fc.assert(property, { seed: 6, numRuns: 5000 });
  });
});

test.each(["{angle}", "{1}{2}", "{1};{1}", "{reading}", "{_}{1}"])("the pattern %s is refused", (pattern) => {
  expect(() => parse(pattern, "")).toThrow(/The pattern/);
});

test("lines are the same however the bytes are cut, and an endless one is a single fault", () => {
  const bytes = Buffer.from(`1.5 µm\r\n\r\n2.5\r${"7".repeat(5000)}\n3.5\n4.`);
  const property = fc.property(fc.integer({ min: 1, max: 3000 }), (size) => {
    const splitter = new LineSplitter();
    const lines = [];
    for (let at = 0; at < bytes.length; at += size) lines.push(...splitter.split(bytes.subarray(at, at + size)));
    expect(lines).toEqual(["1.5 µm", "2.5", expect.stringMatching(/too long/), "3.5"]);
  });
  fc.assert(property, { seed: 6, examples: [[1], [5]] });
});
