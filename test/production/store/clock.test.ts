import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { exportParts } from "../../../host/production/quality/exports.js";
import { savePart } from "../../../host/production/store/parts.js";
import { searchParts } from "../../../host/production/store/history.js";
import { pruneOldTraces } from "../../../host/production/store/traces.js";
import { part, scratchStore, START_MS } from "./fixtures.js";

const [HOUR_S, DAY_S] = [3600, 86_400];

test("whatever the clock did, a period holds the parts of its times, in the order of their making", async () => {
  const second = fc.oneof(fc.nat(5), fc.nat(3 * HOUR_S), fc.nat(900 * DAY_S));
  const property = fc.asyncProperty(
    fc.array(second, { maxLength: 130, size: "max" }),
    second,
    second,
    async (...drawn) => {
      const [seconds, fromS, lengthS] = drawn;
      const store = scratchStore();
      const parts = seconds.map((atS, n) => part(atS, { part: n % 3 ? "Pin" : "Bush" }));
      for (const one of parts) savePart(store, one);
      const period = { fromMs: START_MS + 1000 * fromS, toMs: START_MS + 1000 * (fromS + lengthS) };
      const ids = parts.filter((_, n) => seconds[n] >= fromS && seconds[n] < fromS + lengthS).map(({ id }) => id);
      const listed = [];
      for (let page; !page || page.cursor; listed.push(...page.parts.map(({ id }) => id))) {
        page = await store.read(searchParts({ ...period, cursor: page?.cursor }));
      }
      expect(listed.reverse()).toEqual(ids);
      let csv = "";
      for await (const piece of exportParts(store, "csv", period)) csv += piece;
      expect(csv.split("\r\n").map((line) => line.split(",")[0])).toEqual(["id", ...ids, ""]);
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 15 });
});

test("traces age as parts are made, and not by any jump of the clock", () => {
  onTestFinished(() => void vi.useRealTimers());
  const store = scratchStore();
  const traces = new Map([["A", { radius: [1] }]]);
  const pruneAt = (atS) => (vi.setSystemTime(START_MS + 1000 * atS), pruneOldTraces(store, 1));
  const measureAt = (atS) => pruneAt(atS) + (savePart(store, part(atS), { traces }), pruneAt(atS));
  for (let hour = 0; hour <= 24; hour++) expect(measureAt(hour * HOUR_S)).toBe(0);
  for (const day of [400, -400, 40, 80, 1]) expect(measureAt(day * DAY_S)).toBe(0);
  expect([measureAt(DAY_S + 1), measureAt(DAY_S + HOUR_S), pruneAt(DAY_S + HOUR_S + 1)]).toEqual([1, 0, 1]);
});
