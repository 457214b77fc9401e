import fc from "fast-check";
import { expect, test } from "vitest";
import { explainSpecification } from "../../../host/reading/language/explain.js";
import { formatSpecification } from "../../../host/reading/language/format.js";
import { parseSpecification } from "../../../host/reading/language/parse.js";
import { checkSpecification } from "../../../host/reading/language/rules.js";
import { GaugeError } from "../../../host/common/errors.js";
import { anySpecification, optionalElements } from "./arbitraries.js";

const seed = 1101;
const samples = fc.sample(anySpecification, { seed, numRuns: 1200 });

function unlessRefused(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof GaugeError && error.code === "indicator" && error.remedy) return undefined;
    throw error;
  }
}

test("the canonical form parses back to the same specification, whatever its elements", () => {
  for (const spec of samples) expect(parseSpecification(formatSpecification(spec))).toEqual(spec);
  expect([...new Set(samples.flatMap(Object.keys))]).toEqual(expect.arrayContaining(Object.keys(optionalElements)));
});

test("the explanation leaves no element out", () => {
  for (const spec of samples.slice(0, 300)) {
    const words = JSON.stringify(explainSpecification(spec));
    expect(words).not.toMatch(/undefined|NaN|false/);
    for (const element of Object.keys(optionalElements)) {
      // The parameter T is the default, and a round zone or a material requirement already implies Ⓐ.
      if (spec[element] === undefined || (element === "parameter" && spec.parameter === "T")) continue;
      if (element !== "derived")
        expect(JSON.stringify(explainSpecification({ ...spec, [element]: undefined })), element).not.toBe(words);
    }
  }
});

test("the explanation gives each filter direction its unit", () => {
  expect(explainSpecification(parseSpecification("⌭ | 0,05 S0,25-×150-15")).filter).toBe(
    "Along the axis: spline long-wave pass at 0.25 mm. Around it: spline band pass from 15 to 150 UPR.",
  );
});

test("damaged text is either refused or read as something with a canonical form", () => {
  const scrap = fc.oneof(fc.constantFrom(..."|-x×/()[]:,.0e GSFX°Ⓟ"), fc.string({ unit: "binary", maxLength: 3 }));
  const damaged = fc
    .tuple(fc.constantFrom(...samples.map(formatSpecification)), fc.nat(), fc.nat(4), scrap)
    .map(([text, at, cut, put]) => text.slice(0, at % text.length) + put + text.slice((at % text.length) + cut));
  fc.assert(
    fc.property(fc.oneof({ arbitrary: damaged, weight: 9 }, { arbitrary: fc.string(), weight: 1 }), (text) => {
      const spec = unlessRefused(() => parseSpecification(text));
      if (spec) expect(parseSpecification(formatSpecification(spec))).toEqual(spec);
    }),
    { seed, numRuns: 4000 },
  );
});

test("a ready-made object with anything in it is either refused or sound", () => {
  const element = fc.constantFrom("characteristic", "datums", ...Object.keys(optionalElements));
  fc.assert(
    fc.property(fc.constantFrom(...samples), element, fc.jsonValue({ maxDepth: 2 }), (sample, key, value) => {
      const spec = { ...sample, [key]: value };
      if (unlessRefused(() => checkSpecification(spec) ?? true))
        expect(parseSpecification(formatSpecification(spec))).toEqual(spec);
    }),
    { seed, numRuns: 1000 },
  );
});
