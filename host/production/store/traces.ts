// Raw traces: each column as little-endian doubles, compressed with zlib, so that they come back bit for bit.
import { deflateSync, inflateSync } from "node:zlib";
import type { LiveData } from "../../common/types/probe-data.js";
import type { Store } from "./database.js";

export type Traces = ReadonlyMap<string, LiveData>;

export const DAY_MS = 86_400_000;

const COLUMNS = ["x", "y", "z", "angle", "radius", "deviation"] as const;
/** Each is stored as a column of one number. */
const TEMPERATURES = ["temperature", "masterTemperature"] as const;
const PARTS_PER_PRUNING = 200;
/** A longer pause between parts cannot be told from a jump of the clock. */
const LONGEST_TRUSTED_GAP_MS = 3_600_000;

export function writeTraces(store: Store, partNumber: number, traces: Traces): void {
  for (const [feature, data] of traces) {
    for (const name of [...COLUMNS, ...TEMPERATURES]) {
      const given = data[name];
      const column = typeof given === "number" ? [given] : given;
      if (!column) continue;
      const bytes = Buffer.allocUnsafe(column.length * 8);
      for (let index = 0; index < column.length; index++) bytes.writeDoubleLE(column[index], index * 8);
      store.run("INSERT INTO traces VALUES (?, ?, ?, ?)", partNumber, feature, name, deflateSync(bytes, { level: 1 }));
    }
  }
}

/** Empty once they are pruned, and for a part whose turn was never completed. */
export function readTraces(store: Store, id: string): Traces {
  const traces = new Map<string, LiveData>();
  const rows = store.all<{ feature: string; name: string; numbers: Uint8Array }>(
    "SELECT feature, name, numbers FROM traces JOIN parts ON number = part WHERE id = ?",
    id,
  );
  for (const { feature, name, numbers } of rows) {
    const bytes = inflateSync(numbers);
    const column = Array.from({ length: bytes.length / 8 }, (_, index) => bytes.readDoubleLE(index * 8));
    const isOne = TEMPERATURES.some((key) => key === name);
    traces.set(feature, { ...traces.get(feature), [name]: isOne ? column[0] : column });
  }
  return traces;
}

/** The time by which traces age. It follows the clock from part to part, and stands still over a gap or a jump. */
export function steadyTimeMs(store: Store, clockMs: number): number {
  const last = store.get<{ steady_ms: number; measured_at: number }>(
    `SELECT steady_ms, measured_at FROM parts INDEXED BY traces_by_age WHERE has_traces
     ORDER BY steady_ms DESC, number DESC LIMIT 1`,
  );
  if (!last) return 0;
  const gapMs = clockMs - last.measured_at;
  return last.steady_ms + (gapMs >= 0 && gapMs <= LONGEST_TRUSTED_GAP_MS ? gapMs : 0);
}

/** Takes only a few parts, so that a running station is not held up, and looks before it asks for the lock. */
function dropSomeTraces(store: Store, selectSql: string, beforeMs: number): number {
  const select = (): { number: number }[] => store.all(`${selectSql} LIMIT ${PARTS_PER_PRUNING}`, beforeMs);
  if (select().length === 0) return 0;
  const drop = (): number => {
    const parts = select();
    for (const { number } of parts) {
      store.run("DELETE FROM traces WHERE part = ?", number);
      store.run("UPDATE parts SET has_traces = 0 WHERE number = ?", number);
    }
    return parts.length;
  };
  return store.ifFree(drop) ?? 0;
}

/** By the clock. Returns how many parts lost their traces: 0 when done, and while another program has the lock. */
export function pruneSomeTraces(store: Store, beforeMs: number): number {
  const sql = "SELECT number FROM parts INDEXED BY parts_with_traces WHERE has_traces AND measured_at < ?";
  return dropSomeTraces(store, sql, beforeMs);
}

/** The same by steady time, for a station's upkeep: nobody is there to see that the clock is wrong. */
export function pruneOldTraces(store: Store, keepDays: number): number {
  const sql = "SELECT number FROM parts INDEXED BY traces_by_age WHERE has_traces AND steady_ms < ?";
  return dropSomeTraces(store, sql, steadyTimeMs(store, Date.now()) - keepDays * DAY_MS);
}
