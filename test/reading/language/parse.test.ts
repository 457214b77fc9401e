import { describe, expect, test } from "vitest";
import { formatFilter, formatSpecification } from "../../../host/reading/language/format.js";
import { parseFilter, parseSpecification } from "../../../host/reading/language/parse.js";

const stage = (type, index) => ({ type, index });

describe("each element", () => {
  test.each([
    ["⌖ | S⌀0,3 | A", { zoneShape: "sphere", toleranceMm: 0.3 }],
    ["⌒ | 0,1-0,3", { toleranceMm: 0.1, endToleranceMm: 0.3 }],
    ["⏤ | 0.05/100", { extent: { kind: "length", lengthMm: 100 } }],
    ["⏥ | 0,1/75x50", { extent: { kind: "rectangle", lengthMm: 75, widthMm: 50 } }],
    ["⏥ | 0,2/⌀4", { extent: { kind: "circle", diameterMm: 4 } }],
    ["○ | 0,2/30°", { extent: { kind: "angle", angleDeg: 30 } }],
    ["⌭ | 0,2/30 deg x 75", { extent: { kind: "length-angle", lengthMm: 75, angleDeg: 30 } }],
    ["⌓ | 0,3/10°×30°", { extent: { kind: "angle-angle", angleDeg: 10, secondAngleDeg: 30 } }],
    ["⌓ | 2,5 UZ-0,5:+0,2 | A", { zoneOffset: { startMm: -0.5, endMm: 0.2 } }],
    ["⌓ | 0,2 SZ OZ VA >< | A", { combination: "SZ", offsetFree: true, angleFree: true, orientationOnly: true }],
    ["∥ | 0,1 H0 Ⓣ | D", { filter: [{ longWavePass: stage("H", 0) }], associatedFeature: "T" }],
    ["⌖ | ⌀0,1 Ⓐ Ⓟ32-7 | A", { derived: true, projected: { fromMm: 7, toMm: 32 } }],
    ["⌖ | ⌀0 ⓁⓇⒻ | A", { material: "L", reciprocity: true, freeState: true }],
    ["○ | 0,02 G50-N", { filter: [{ longWavePass: stage("G", 50) }], association: "N" }],
    ["○ | 0,02 F15-X", { filter: [{ longWavePass: stage("F", 15) }], association: "X" }],
    ["○ | 0,02 GEQ", { association: "GE", parameter: "Q" }],
    ["○ | 0,02 V", { parameter: "V" }],
    ["⌖ | 0,1 | A-B | C Ⓜ", { datums: [{ letters: ["A", "B"] }, { letters: ["C"], material: "M" }] }],
    ["⏤ | 0,1 [intersection ⌯ C]", { intersectionPlane: { relation: "including", datum: "C" } }],
    ["∥ | 0,1 | A [orientation ⊥ B]", { orientationPlane: { relation: "perpendicular", datum: "B" } }],
    ["↗ | 0,1 | C [direction ∠ C 30°]", { directionFeature: { relation: "angled", datum: "C", angleDeg: 30 } }],
    ["⌒ | 0,1 [collection // A] all around", { coverage: "all-around", collectionPlane: { datum: "A" } }],
    ["4× UF ⌓ | 0,1 all over", { featureCount: 4, united: true, coverage: "all-over" }],
    ["⌒ | 0,1 between j and K2", { between: ["j", "K2"] }],
    ["LE NC ∥ | 0,1 | A", { lineElement: true, notConvex: true }],
    ["◎ | ⌀0,1 | A ACS MD", { characteristic: "concentricity", anyCrossSection: true, threadDiameter: "MD" }],
  ])("%s", (text, expected) => expect(parseSpecification(text)).toMatchObject(expected));

  test("what is not indicated is absent", () => {
    const expected = { characteristic: "flatness", zoneShape: "width", toleranceMm: 0.1, datums: [] };
    expect(parseSpecification("flatness 0.1")).toStrictEqual(expected);
  });
});

describe("filters", () => {
  test.each([
    ["G-15", [{ shortWavePass: stage("G", 15) }]],
    ["G15-150", [{ longWavePass: stage("G", 15), shortWavePass: stage("G", 150) }]],
    ["RG150-S-15", [{ longWavePass: stage("RG", 150), shortWavePass: stage("S", 15) }]],
    ["F3", [{ harmonic: 3 }]],
    ["CD2-", [{ longWavePass: stage("CD", 2) }]],
    ["CW8-", [{ longWavePass: stage("CW", 8) }]],
    ["S0.25-×150-", [{ longWavePass: stage("S", 0.25) }, { longWavePass: stage("S", 150) }]],
    ["G8-×F3", [{ longWavePass: stage("G", 8) }, { harmonic: 3 }]],
  ])("%s", (text, expected) => {
    expect(parseFilter(text)).toStrictEqual(expected);
    expect(formatFilter(parseFilter(text))).toBe(text);
  });

  test.each(["", "G", "G50", "G50- N", "G0-", "50-"])("%j is no filter", (text) => {
    expect(() => parseFilter(text)).toThrow(expect.objectContaining({ code: "indicator" }));
  });
});

describe("spellings", () => {
  test.each([
    ["roundness | 0.02 G50- N", ["○ | 0,02 G50-N", "CIRCULARITY .02mm g50-n", "| circularité | 0,02 G50–N |"]],
    ["flatness | 0.1 CZ", ["planeite 0,1 common zone", "plane\u0301ite\u0301|0.1cz", "▱\u00a0| 0.1 | zone commune"]],
    ["straightness | 0.1", ["— | 0.1", "rectitude 0,1", "⏤0.1"]],
    ["line-profile | 0.1", ["profil d’une ligne | 0,1", "Line Profile 0.1", "profile of a line 0.1"]],
    ["total-runout | 0.1 | A-B", ["↗↗ 0.1|a - b", "battement total | 0,1 | A–B", "total run-out 0.1 | (A-B)"]],
    ["circular-runout | 0.1 | A", ["↗\ufe0f | 0.1 | A", "run-out 0.1 | A", "battement circulaire 0,1 | A"]],
    ["coaxiality | ⌀0.1 | A", ["◎ | Ø0.1 | A", "coaxialité 0.1 | A"]],
    ["position | S⌀0.1 | A", ["position S dia 0.1 | A", "localisation Sø0,1 | A"]],
    ["position | ⌀0.1 Ⓜ Ⓡ | A-B Ⓜ", ["⊕ dia0.1(m)® | (A-B)(M)", "position dia 0.1 ⓡ Ⓜ\ufe0f | AⓂ-BⓂ"]],
    ["4× position | ⌀0.1 Ⓟ", ["4x position ⌀0.1 (P)", "position ⌀0.1 (P) 4 x"]],
    ["J↔K line-profile | 0.1 | A", ["⌒ 0.1 | A J<->K", "between J K ⌒ 0.1 | A", "⌒ 0.1 | A | J ↔ K"]],
    ["cylindricity | 0.05 G8-×15- CP", ["⌭ 0,05 G8-x15-CP", "⌭ 0,05 G8- x G15- C P", "⌭ 0,05 G8-X15- CP"]],
    ["straightness | 0.1 [intersection ∥ A]", ["⏤ 0.1[Intersection plane parallel to a]", "⏤ 0.1 [intersection //|A]"]],
  ])("%s", (canonical, spellings) => {
    for (const text of spellings) expect(formatSpecification(parseSpecification(text)), text).toBe(canonical);
  });
});
