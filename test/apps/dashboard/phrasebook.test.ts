import { expect, test } from "vitest";
import { PHRASES } from "../../../host/apps/dashboard/client/phrasebook.js";
import { translate } from "../../../host/pictures/phrases.js";

test("each phrase has German and French with the same blanks, and what fills a blank is not read again", () => {
  const blanksOf = (phrase) => (phrase.match(/\{\d\}/g) ?? []).sort();
  for (const [english, translations] of Object.entries(PHRASES))
    expect(translations.map(blanksOf), english).toEqual([blanksOf(english), blanksOf(english)]);
  expect(translate(PHRASES, "de", "{0}, channel {1}", ["$& {1}", 2])).toBe("$& {1}, Kanal 2");
});
