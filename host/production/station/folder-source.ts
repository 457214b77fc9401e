// Parts that arrive as files. The folders are polled, because change events are not dependable on network shares.
import { createHash } from "node:crypto";
import { mkdirSync } from "node:fs";
import { mkdir, readdir, rename, stat } from "node:fs/promises";
import { basename, dirname, join, parse, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { readProbeFile } from "../../reading/input/probe-file.js";
import { GaugeError } from "../../common/errors.js";
import type { ProbeData } from "../../common/types/probe-data.js";
import type { Store } from "../store/database.js";
import { outcomeOfOrigin } from "../store/parts.js";
import { requireWholeFile } from "./file-faults.js";
import type { LiveFeature } from "./layout.js";
import type { Arrival, PartSource } from "./source.js";

const POLL_MS = 200;
/** A file that has not changed for this long is taken to be whole. */
const SETTLE_MS = 1000;
/** Files that are still being written, the system's own, and the station's plan and database. */
const IGNORED_NAME = /^[.~]|\.(tmp|part|partial|filepart|crdownload|ini|ya?ml|db|db-wal|db-shm)$/i;

interface Sighting {
  path: string;
  /** Changes whenever the file is written or replaced. */
  stamp: string;
  sinceMs: number;
  modifiedMs: number;
}

/** The serial number in a file's name, if the name fits the pattern. */
function serialIn(name: string, pattern?: string): string | undefined {
  if (IGNORED_NAME.test(name)) return undefined;
  if (pattern === undefined) return parse(name).name;
  const [before, after] = pattern.toLowerCase().split("{serial}");
  const fits = name.toLowerCase().startsWith(before) && name.toLowerCase().endsWith(after);
  return (fits && name.slice(before.length, name.length - after.length)) || undefined;
}

export class FolderSource implements PartSource {
  readonly simulated = false;
  readonly canWait = true;
  private readonly folders: string[];
  private seen = new Map<string, Sighting>();
  private backlog: [serial: string, files: Sighting[]][] = [];
  private incomplete: string[] = [];
  private obstacle?: GaugeError;
  private closed = false;

  constructor(
    private readonly features: LiveFeature[],
    planFolder: string,
    private readonly store: Store,
  ) {
    this.folders = features.map(({ source }) => resolve(planFolder, source.folder ?? ""));
    const patterns = features.map(({ source }) => source.files);
    const shared = (at: number, other: number): boolean =>
      at !== other && this.folders[at] === this.folders[other] && (!patterns[at] || patterns[at] === patterns[other]);
    features.forEach(({ name }, at) => {
      if (
        (patterns[at] ?? "{serial}").split("{serial}").length !== 2 ||
        features.some((_, other) => shared(at, other))
      ) {
        const remedy = `Give its source a pattern with {serial} once, such as files: "{serial}-${name}.csv".`;
        throw new GaugeError("plan", `It is unclear which files belong to feature ${name}.`, remedy);
      }
      try {
        mkdirSync(this.folders[at], { recursive: true });
      } catch {
        // A share may be mounted later. Until then `scan` reports it.
      }
    });
  }

  async next(): Promise<Arrival | undefined> {
    while (!this.closed) {
      if (this.backlog.length === 0) {
        await setTimeout(POLL_MS);
        this.backlog = await this.scan();
        continue;
      }
      const [serial, files] = this.backlog[0];
      const origins = files.map(({ stamp }) => stamp);
      // A file that has changed since the scan is another measurement, and waits for the next scan.
      const fresh = await Promise.all(files.map(async ({ path, stamp }) => (await this.sight(path))?.stamp === stamp));
      if (fresh.every(Boolean)) return { serial, origins, measure: () => this.read(files) };
      this.backlog.shift();
    }
    return undefined;
  }

  status(): ReturnType<PartSource["status"]> {
    const waiting = this.incomplete.length > 0 ? `waiting for more files of ${this.incomplete[0]}` : "watching";
    const device = { name: "Folder", ok: !this.obstacle, detail: this.obstacle?.reason ?? waiting };
    return { devices: [device], obstacle: this.obstacle };
  }

  close(): void {
    this.closed = true;
  }

  private async read(files: Sighting[]): Promise<Map<string, ProbeData>> {
    const traces = new Map<string, ProbeData>();
    for (const [at, { name, feature, source }] of this.features.entries()) {
      const { data } = await readProbeFile(files[at].path, { columns: source.columns, unit: source.unit });
      requireWholeFile(basename(files[at].path), data, feature);
      traces.set(name, data);
    }
    return traces;
  }

  /** The parts that have a settled file for every feature, oldest first. */
  private async scan(): Promise<[serial: string, files: Sighting[]][]> {
    const seen = new Map<string, Sighting>();
    const parts = new Map<string, Sighting[]>();
    let obstacle: GaugeError | undefined;
    for (const [at, folder] of this.folders.entries()) {
      const names = await readdir(folder).catch(({ code }) => {
        obstacle = new GaugeError("probe", `Cannot read the folder ${folder} (${code}).`, "Check the drive or share.");
        return [];
      });
      for (const name of names) {
        const serial = serialIn(name, this.features[at].source.files);
        const file = serial === undefined ? undefined : await this.sight(join(folder, name));
        if (serial === undefined || !file) continue;
        seen.set(file.path, file);
        if (performance.now() - file.sinceMs < SETTLE_MS) continue;
        const files = parts.get(serial) ?? [];
        files[at] ??= file;
        parts.set(serial, files);
      }
    }
    const isWhole = ([, files]: [string, Sighting[]]): boolean => this.features.every((_, at) => files[at]);
    [this.seen, this.obstacle] = [seen, obstacle];
    this.incomplete = [...parts].filter((part) => !isWhole(part)).map(([serial]) => serial);
    return [...parts].filter(isWhole).sort(([, [one]], [, [other]]) => one.modifiedMs - other.modifiedMs);
  }

  /**
   * A file that is still to be measured. One that has been is put away: only now that its part is stored, so that a
   * crash neither loses it, nor counts it twice, nor leaves it to be joined to another part's files.
   */
  private async sight(path: string): Promise<Sighting | undefined> {
    const status = await stat(path).catch(() => undefined);
    if (!status?.isFile() || status.size === 0) return undefined;
    const stamp = createHash("sha256")
      .update(`${path} ${status.size} ${status.mtimeMs} ${status.ctimeMs}`)
      .digest("hex");
    const outcome = outcomeOfOrigin(this.store, stamp);
    if (outcome) return void (await putAway(path, outcome === "no-result" ? "no-result" : "done"));
    const before = this.seen.get(path);
    return before?.stamp === stamp ? before : { path, stamp, sinceMs: performance.now(), modifiedMs: status.mtimeMs };
  }
}

/** The time in the new name keeps an earlier measurement of the same part from being overwritten. */
async function putAway(path: string, subfolder: string): Promise<void> {
  const folder = join(dirname(path), subfolder);
  try {
    await mkdir(folder, { recursive: true });
    await rename(path, join(folder, `${new Date().toISOString().replace(/[-:.]/g, "")}-${basename(path)}`));
  } catch {
    // Locked or read-only. Its origin is stored, so it is not measured again, and the next scan tries once more.
  }
}
