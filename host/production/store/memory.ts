// Small facts that a station must still know after a restart.
import type { Store } from "./database.js";

export function recall<Fact>(store: Store, key: unknown[]): Fact | undefined {
  const row = store.get<{ fact: string }>("SELECT fact FROM memory WHERE key = ?", JSON.stringify(key));
  return row && JSON.parse(row.fact);
}

/** Within a transaction. */
export function note(store: Store, key: unknown[], fact: unknown): void {
  store.run("INSERT OR REPLACE INTO memory VALUES (?, ?)", JSON.stringify(key), JSON.stringify(fact));
}

/** Best effort: if the disk refuses, so it will the next part, which reports it. */
export async function remember(store: Store, key: unknown[], fact: unknown): Promise<void> {
  await store.whenFree(() => note(store, key, fact)).catch(() => {});
}
