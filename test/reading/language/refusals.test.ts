import { describe, expect, test } from "vitest";
import { parseSpecification } from "../../../host/reading/language/parse.js";
import { checkSpecification } from "../../../host/reading/language/rules.js";
import { nearestWord } from "../../../host/reading/language/suggest.js";

describe("a refusal points at the text and names the rule", () => {
  test.each([
    ["roundnes | 0.1", "roundnes", /mean "roundness"/],
    ["battement totl | 0.1 | A", "battement totl", /mean "battement total"/],
    ["flatness | -0.1", "-0.1", /no sign/],
    ["flatness | 0", "0", /only with Ⓜ or Ⓛ/],
    ["flatness | 1e99", "1e99", /from 0 to/],
    ["flatness | 5 µm", "µm", /millimetres/],
    ["flatness | 0.1.2", ".2", /not an element/],
    ["flatness | 0.1 | A", "A", /no datum/],
    ["flatness | ⌀0.1", "⌀", /shape/],
    ["flatness | 0.1 Ⓖ", "Ⓖ", /with a datum/],
    ["flatness | 0.1 N", "N", /linear size/],
    ["flatness | 0.1 UZ+0.1", "UZ+0.1", /profile or a position/],
    ["flatness | 0.1 CZ SZ", "SZ", /only one/],
    ["flatness | 0.1 ZC", "ZC", /mean "CZ"/],
    ["flatness | 0.1 ACS", "ACS", /whole surface/],
    ["flatness | 0.1 Ⓟ10", "Ⓟ10", /orientation and location/],
    ["flatness | 0.1 Ⓔ", "Ⓔ", /envelope/],
    ["straightness | 0.1/10×10", "/10×10", /no area/],
    ["straightness | 0.1/30°", "/30°", /angular/],
    ["straightness | 0.1/0", "/0", /above 0/],
    ["straightness | ⌀0.1 GV", "V", /median/],
    ["straightness | ⌀0.1 G Ⓜ", "Ⓜ", /boundary/],
    ["straightness | ⌀0.1 LE", "LE", /lines of a surface/],
    ["roundness | 0.01 NP", "P", /peak/],
    ["roundness | 0.01 CEV", "V", /valley/],
    ["roundness | 0.01 RG", "RG", /nesting index/],
    ["roundness | 0.01 G 50-", "G", /no space/],
    ["roundness | 0.01 G50", "G50", /G50- for a long-wave/],
    ["roundness | 0.01 G50-50", "G50-50", /two different/],
    ["roundness | 0.01 CD2-5", "CD2-5", /one nesting index/],
    ["roundness | 0.01 H2", "H2", /H0/],
    ["roundness | 0.01 S-15 G150-", "G150", /comes first/],
    ["roundness | 0.01 N G50-", "G50-", /before the association/],
    ["roundness | 0.01 Ⓜ", "Ⓜ", /median feature/],
    ["cylindricity | 0.01 Ⓐ", "Ⓐ", /surface itself/],
    ["parallelism | 0.1", "parallelism", /needs a datum/],
    ["parallelism | 0.1 A", "A", /compartment of its own/],
    ["parallelism | 0.1 G-2.5 | A", "G-2.5", /short-wave/],
    ["parallelism | 0.1 >< | A", "><", /otherwise locate/],
    ["runout | 0.1 F2 | A", "F2", /form only/],
    ["runout | 0.1 | A Ⓜ", "A Ⓜ", /no material/],
    ["runout | 0.1 | A [direction ∠ A]", "[direction ∠ A]", /takes an angle/],
    ["runout | 0.1 | A [directoin ∥ A]", "directoin", /mean "direction"/],
    ["runout | 0.1 | A [direction paralel A]", "paralel", /mean "parallel"/],
    ["position | ⌀0.1 Ⓖ Ⓜ | A", "Ⓜ", /material/],
    ["position | ⌀0.1 Ⓖ G | A", "G", /association cannot/],
    ["position | ⌀0.1 Ⓡ | A", "Ⓡ", /material requirement/],
    ["position | ⌀0.1 MMC | A", "MMC", /type \(M\)/],
    ["position | ⌀0.1 Ⓟ7-32 | A", "Ⓟ7-32", /beyond its start/],
    ["position | ⌀0.1 | A | B | C | D", "A | B | C | D", /at most three/],
    ["position | ⌀0.1 | A | A", "A | A", /twice/],
    ["position | ⌀0.1 | A | CZ", "A | CZ", /modifier/],
    ["position | ⌀0.1 | A CZ", "CZ", /before the datums/],
    ["position | ⌀0.1 | AⓂ-B", "AⓂ-B", /share one/],
    ["position | ⌀0.1 | A Ⓟ", "Ⓟ", /only Ⓜ and Ⓛ/],
    ["position | ⌀0.1 | A [direction ∥ A]", "[direction ∥ A]", /round zone/],
    ["position | S⌀0.1 | A [orientation ∥ A]", "[orientation ∥ A]", /spherical/],
    ["position | 0.1 | A [orientation ↗ A]", "[orientation ↗ A]", /relations/],
    ["position | 0.1 | A [orientation ∥ A] [direction ⊥ A]", "[direction ⊥ A]", /exclude each other/],
    ["line-profile | 0.1 UZ0.1", "UZ", /sign/],
    ["line-profile | 0.1 [collection ∥ A]", "[collection ∥ A]", /all around/],
    ["line-profile | 0.1 J↔K all around", "J↔K", /cannot go with/],
    ["line-profile | 0.1 J↔J", "J↔J", /two points/],
    ["line-profile | 0.1 all arond", "all", /mean "all around"/],
  ])("%s", (text, offending, rule) => {
    expect(() => parseSpecification(text)).toThrow(`At "${offending}" (column ${text.lastIndexOf(offending) + 1})`);
    expect(() => parseSpecification(text)).toThrow(rule);
  });

  test.each([
    ["", /characteristic is missing/],
    ["flatness |", /At the end.*tolerance is missing/],
    ["flatness 0.1".padEnd(501), /at most 500/],
  ])("%j", (text, message) => expect(() => parseSpecification(text)).toThrow(message));
});

describe("a ready-made specification", () => {
  const flatness = { characteristic: "flatness", zoneShape: "width", toleranceMm: 0.1, datums: [] };

  test("passes when it is sound", () => {
    expect(() => checkSpecification({ ...flatness, filter: undefined })).not.toThrow();
  });

  test.each([
    [{ datums: [{ letters: ["A"] }] }, /"datums".*no datum/],
    [{ datums: undefined }, /"datums"/],
    [{ toleranceMm: NaN }, /"toleranceMm"/],
    [{ toleranceMm: "0.1" }, /"toleranceMm"/],
    [{ asociation: "G" }, /mean "association"/],
    [{ filter: [{}] }, /one harmonic or its passes/],
    [{ filter: [{ longWavePass: { type: "Z", index: 1 } }] }, /"filter"/],
  ])("is refused with %j", (change, message) => {
    expect(() => checkSpecification({ ...flatness, ...change })).toThrow(message);
  });
});

test("the nearest word ignores case and accents, and is not far-fetched", () => {
  expect(nearestWord("PLANEITE", ["plane", "planéité"])).toBe("planéité");
  expect(nearestWord("fiel", ["type", "file"])).toBe("file");
  expect(nearestWord("banana", ["type", "file"])).toBeUndefined();
});
