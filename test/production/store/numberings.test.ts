import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lastPartNumber, listNumberings, noteSending } from "../../../host/production/store/numberings.js";
import { markPublished } from "../../../host/production/store/outbox.js";
import { idOfPart, savePart } from "../../../host/production/store/parts.js";
import { part, scratchFolder, scratchStore } from "./fixtures.js";

test("each restore begins one numbering, where the backup ends, and a restart begins none", () => {
  const backup = join(scratchFolder(), "backup.db");
  let path = join(scratchFolder(), "parts.db");
  const run = (publishes) => {
    const store = scratchStore(path);
    for (const n of [1, 2]) savePart(store, part(n));
    const [last, numberings] = [lastPartNumber(store), listNumberings(store)];
    if (publishes) {
      noteSending(store, last, idOfPart(store, last));
      markPublished(store, "Line 1", last);
    }
    store.close();
    return numberings;
  };
  const first = run(true);
  scratchStore(path).run("VACUUM INTO ?", backup);
  expect(run(true)).toEqual(first);
  const identities = new Set();
  for (const losesWitness of [false, false, true]) {
    const witness = `${path}-sent`;
    copyFileSync(backup, (path = join(scratchFolder(), "parts.db")));
    if (!losesWitness) copyFileSync(witness, `${path}-sent`);
    const restored = run(false);
    expect(restored).toMatchObject([{ ...first[0], throughNumber: 2 }, { afterNumber: 2 }]);
    expect([run(true), run(true)]).toEqual([restored, restored]);
    identities.add(restored[1].database);
  }
  expect(identities.size).toBe(3);
});
