import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { readPart, savePart, savePlan } from "../../../host/production/store/parts.js";
import { pruneOldTraces, pruneSomeTraces } from "../../../host/production/store/traces.js";
import { check, holdLock, part, scratchFolder, scratchStore } from "./fixtures.js";

const PLAN = { text: "part: Pin", folder: "plans" };

function lockedStore() {
  const path = join(scratchFolder(), "parts.db");
  const first = scratchStore(path);
  savePlan(first, PLAN);
  for (const n of [1, 2]) savePart(first, part(n), { traces: new Map([["A", { radius: [1] }]]) });
  first.close();
  const release = holdLock(path);
  return { store: scratchStore(path), release };
}

test("under another program's lock a database opens, and pruning is left for later", () => {
  const { store, release } = lockedStore();
  savePlan(store, PLAN);
  expect([pruneSomeTraces(store, Infinity), pruneOldTraces(store, 0)]).toEqual([0, 0]);
  release();
  expect(pruneSomeTraces(store, Infinity)).toBe(2);
});

test("a write waits for the lock while timers run, and is made once", async () => {
  const { store, release } = lockedStore();
  const stored = part(3);
  const write = vi.fn(() => (savePart(store, stored), "done"));
  const waiting = store.whenFree(write, new AbortController().signal);
  expect(store.lockedOut).toBe(true);
  setTimeout(release, 120);
  expect(await waiting).toBe("done");
  expect([store.lockedOut, write.mock.calls.length, readPart(store, stored.id)]).toEqual([false, 1, stored]);
});

test("a waiting write fails only when it is given up, or for another cause", async () => {
  const { store, release } = lockedStore();
  const giveUp = new AbortController();
  const waiting = store.whenFree(() => savePart(store, part(3)), giveUp.signal);
  giveUp.abort();
  await expect(waiting).rejects.toMatchObject({ code: "storage", reason: expect.stringMatching(/locked/) });
  release();
  await expect(store.whenFree(() => savePart(store, part(4, { results: [check(NaN)] })))).rejects.toThrow(/NOT NULL/);
  await store.whenFree(() => savePart(store, part(5)), giveUp.signal);
  expect(store.all("SELECT serial FROM parts").map(({ serial }) => serial)).toEqual(["P1", "P2", "P5"]);
  expect(store.lockedOut).toBe(false);
});
