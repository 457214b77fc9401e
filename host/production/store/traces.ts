// Raw traces: each column as little-endian doubles, compressed with zlib, so that they come back bit for bit.
import { deflateSync, inflateSync } from "node:zlib";
import type { ProbeData } from "../../common/types/probe-data.js";
import type { Store } from "./database.js";

export type Traces = ReadonlyMap<string, ProbeData>;

export const DAY_MS = 86_400_000;

const COLUMNS = ["x", "y", "z", "angle", "radius", "deviation"] as const;
const PARTS_PER_PRUNING = 200;

export function writeTraces(store: Store, partNumber: number, traces: Traces): void {
  for (const [feature, data] of traces) {
    for (const name of COLUMNS) {
      const column = data[name];
      if (!column) continue;
      const bytes = Buffer.allocUnsafe(column.length * 8);
      for (let index = 0; index < column.length; index++) bytes.writeDoubleLE(column[index], index * 8);
      store.run("INSERT INTO traces VALUES (?, ?, ?, ?)", partNumber, feature, name, deflateSync(bytes, { level: 1 }));
    }
  }
}

/** Empty once they are pruned, and for a part whose turn was never completed. */
export function readTraces(store: Store, id: string): Traces {
  const traces = new Map<string, ProbeData>();
  const rows = store.all<{ feature: string; name: string; numbers: Uint8Array }>(
    "SELECT feature, name, numbers FROM traces JOIN parts ON number = part WHERE id = ?",
    id,
  );
  for (const { feature, name, numbers } of rows) {
    const bytes = inflateSync(numbers);
    const column = Array.from({ length: bytes.length / 8 }, (_, index) => bytes.readDoubleLE(index * 8));
    traces.set(feature, { ...traces.get(feature), [name]: column });
  }
  return traces;
}

/**
 * Drops the traces of a few parts measured before this time, so that a running station is not held up. Returns how
 * many: 0 when done, and while another program has the lock.
 */
export function pruneSomeTraces(store: Store, beforeMs: number): number {
  const parts = store.all<{ number: number }>(
    "SELECT number FROM parts INDEXED BY parts_with_traces WHERE has_traces AND measured_at < ? LIMIT ?",
    beforeMs,
    PARTS_PER_PRUNING,
  );
  if (parts.length === 0) return 0;
  const drop = (): number => {
    for (const { number } of parts) {
      store.run("DELETE FROM traces WHERE part = ?", number);
      store.run("UPDATE parts SET has_traces = 0 WHERE number = ?", number);
    }
    return parts.length;
  };
  return store.ifFree(drop) ?? 0;
}

/** A station's upkeep. */
export function pruneOldTraces(store: Store, keepDays: number): number {
  return pruneSomeTraces(store, Date.now() - keepDays * DAY_MS);
}
