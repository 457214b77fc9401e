import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { DatabaseSync } from "@photostructure/sqlite";
import { onTestFinished } from "vitest";
import { Store } from "../../../host/production/store/database.js";
import { newPartId } from "../../../host/production/store/parts.js";

export const START_MS = Date.UTC(2026, 2, 31, 6);

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "formgauge-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

export function scratchStore(path = ":memory:") {
  const store = Store.open(path);
  onTestFinished(() => store.close());
  return store;
}

export const version1File = (name) => gunzipSync(readFileSync(new URL(`version-1/${name}.gz`, import.meta.url)));

/** Puts the "station" or "monitor" database of the first release at this path. */
export function copyVersion1(name, path) {
  writeFileSync(path, version1File(`${name}.db`));
  return path;
}

/** Takes the write lock as another program would. Returns what releases it. */
export function holdLock(path) {
  const other = new DatabaseSync(path, { timeout: 10_000 });
  const release = () => void (other.isOpen && other.close());
  onTestFinished(release);
  other.exec("BEGIN IMMEDIATE");
  return release;
}

export function check(value, more = {}) {
  const { tolerance = 0.01 } = more;
  const verdict = value <= tolerance ? "pass" : "fail";
  const heading = { name: "round", spec: "roundness | 0.01", characteristic: "roundness" };
  return { ...heading, value, tolerance, verdict, conventions: [], warnings: [], ...more };
}

/** The part of second `n`. */
export function part(n, more = {}) {
  const atMs = START_MS + 1000 * n;
  const series = { station: "Line 1", part: "Pin", simulated: false };
  const heading = { id: newPartId(atMs), serial: `P${n}`, measuredAt: new Date(atMs).toISOString() };
  return { ...series, ...heading, verdict: "pass", results: [check(0.004)], planDigest: "0", ...more };
}
