import { expect, test } from "vitest";
import { receivedThrough, receivePart } from "../../../host/production/store/inbox.js";
import { countParts } from "../../../host/production/store/queries.js";
import { part, scratchStore } from "./fixtures.js";

function receiver(store, database, parts) {
  return (number) => {
    receivePart(store, { database, number, part: parts[number - 1], previousId: parts[number - 2]?.id });
    return receivedThrough(store, database);
  };
}

test("the inbox takes each part once, under any identity, and knows its gaps", () => {
  const store = scratchStore();
  const parts = [1, 2, 3].map((n) => part(n));
  expect([1, 3, 3, 2, 1].map(receiver(store, "one", parts))).toEqual([1, 1, 1, 3, 3]);
  expect([1, 2].map(receiver(store, "other", parts))).toEqual([1, 2]);
  expect(countParts(store, 1).pass).toBe(3);
});

test("the inbox goes back to where numbers began to mean other parts, however far that is", () => {
  const store = scratchStore();
  const lost = Array.from({ length: 280 }, (_, n) => part(n));
  const restored = [...lost.slice(0, 30), ...Array.from({ length: 260 }, (_, n) => part(1000 + n))];
  lost.forEach((_, at) => receiver(store, "one", lost)(at + 1));
  const receive = receiver(store, "one", restored);
  for (let through = 280; through < restored.length;) through = receive(through + 1);
  expect(countParts(store, 1).pass).toBe(280 + 260);
});
