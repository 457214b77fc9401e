import { describe, expect, it } from "vitest";
import { deviationsUm } from "../../../host/reading/language/iso286.js";
import { parseLimits } from "../../../host/reading/language/limits.js";

describe("limits as drawn", () => {
  it.each([
    ["⌀20 ±0.01", 19.99, 20.01],
    ["Ø20+/-0,01", 19.99, 20.01],
    ["20 +0.02/-0.01 Ⓔ", 19.99, 20.02, "E"],
    ["20 −0.01 +0.02 (E)", 19.99, 20.02, "E"],
    ["20 0/-0.02", 19.98, 20],
    ["20+0.03/+0.01 GG", 20.01, 20.03, "GG"],
    ["dia 12,5 +0,1/0 (SX)", 12.5, 12.6, "SX"],
    ["20 +0.02 GN/-0.01 LP", 19.99, 20.02, { lower: "LP", upper: "GN" }],
    ["19.99 to 20.01", 19.99, 20.01],
    ["25 E7", 25.04, 25.061],
    ["25H7Ⓔ", 25, 25.021, "E"],
  ])("%s", (text, least, greatest, rule?) => {
    const drawn = parseLimits(text);
    expect([drawn.limitsMm, drawn.rule]).toEqual([[least, greatest], rule]);
  });

  // From published tables of limit deviations: each rule, and the ends of steps.
  it.each([
    ["32 k6", 2, 18],
    ["32 k8", 0, 39],
    ["30 H7", 0, 21],
    ["30.001 H7", 0, 25],
    ["3 h6", -6, 0],
    ["500 H11", 0, 400],
    ["25 g6", -20, -7],
    ["45 c11", -290, -130],
    ["100 f7", -71, -36],
    ["20 js7", -10.5, 10.5],
    ["60 j6", -7, 12],
    ["70 r6", 43, 62],
    ["25 u6", 48, 61],
    ["150 s6", 100, 125],
    ["8 a12", -430, -280],
    ["40 F8", 25, 64],
    ["25 J7", -9, 12],
    ["25 K7", -15, 6],
    ["8 K6", -7, 2],
    ["25 M7", -21, 0],
    ["280 M6", -41, -9],
    ["25 N7", -28, -7],
    ["10 N9", -36, 0],
    ["3 N9", -29, -4],
    ["25 P7", -35, -14],
    ["10 P9", -51, -15],
    ["2 P7", -16, -6],
    ["50 S7", -59, -34],
  ])("%s is %d to %d µm", (text, lowerUm, upperUm) => {
    const { limitsMm, internal } = parseLimits(text);
    expect(limitsMm).toEqual([lowerUm, upperUm].map((um) => expect.closeTo(parseFloat(text) + um / 1000, 9)));
    expect(internal).toBe(/[A-Z]/.test(text));
  });

  it("has grades that follow the standard's formula, as nearly as its rounding lets them", () => {
    const tops = [3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500];
    for (const [at, topMm] of tops.entries()) {
      const meanMm = Math.sqrt(topMm * (tops[at - 1] ?? 1));
      const unitUm = 0.45 * Math.cbrt(meanMm) + 0.001 * meanMm;
      [7, 10, 16, 25, 40, 64, 100, 160, 250, 400, 640, 1000, 1600, 2500].forEach((factor, rank) => {
        const missed = deviationsUm("H", 5 + rank, topMm)[1] / (factor * unitUm) - 1;
        expect(Math.abs(missed), `IT${5 + rank} at ${topMm}`).toBeLessThan(at < 2 ? 0.16 : 0.06);
      });
    }
  });

  it.each(["501 H7", "25 H19", "25 za7", "25 cd8", "20 t6", "25 j9", "25 K9", "1 a11", "25 jS6", "25 Q7"])(
    "refuses %s as unconfirmed",
    (text) => expect(() => parseLimits(text)).toThrow(/not among the classes/),
  );

  it.each(["25", "H7", "25 H7/g6", "20 +0.02", "20 0.02/0.01", "20 ±0", "1,250 ±0.1", "20 ±0.01 XX", "200/-0.02"])(
    "refuses %s",
    (text) => expect(() => parseLimits(text)).toThrow(/Write it as in 25 H7/),
  );
});
