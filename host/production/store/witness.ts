// A file beside the database that names the newest part sent over MQTT. Nothing inside a database can tell that it
// was copied back from a backup, but this file then names a part that the database lacks.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import type { Store } from "./database.js";

const witnessPath = (store: Store): string => `${store.path}-sent`;

export function readWitness(store: Store): string | undefined {
  try {
    return readFileSync(witnessPath(store), "utf8");
  } catch {
    return undefined;
  }
}

export function writeWitness(store: Store, partId: string): void {
  if (store.path === ":memory:") return;
  const draft = `${witnessPath(store)}.${process.pid}`;
  try {
    writeFileSync(draft, partId);
    renameSync(draft, witnessPath(store));
  } catch {
    // Publishing matters more, and a monitor also checks that its parts follow one another.
  }
}
