// Small facts that a station must still know after a restart.
import type { Store } from "./database.js";

export function recall<Fact>(store: Store, key: unknown[]): Fact | undefined {
  const row = store.get<{ fact: string }>("SELECT fact FROM memory WHERE key = ?", JSON.stringify(key));
  return row && JSON.parse(row.fact);
}

/** Best effort: if the disk refuses, so it will the next part, which reports it. */
export async function remember(store: Store, key: unknown[], fact: unknown): Promise<void> {
  const row = [JSON.stringify(key), JSON.stringify(fact)];
  await store.whenFree(() => store.run("INSERT OR REPLACE INTO memory VALUES (?, ?)", ...row)).catch(() => {});
}
