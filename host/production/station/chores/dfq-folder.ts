// DFQ files for a quality system that takes them out of a folder. Each judged part is in just one, whenever the station
// is killed: a file is written whole under a hidden name, noted in the database, and only then given its own. A draft
// that was not noted is written again, and one that was is only renamed.
import { access, mkdir, open, rename, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { exportParts } from "../../quality/exports.js";
import type { Store } from "../../store/database.js";
import { lastPartNumber } from "../../store/numberings.js";
import { readPartsAfter } from "../../store/parts.js";
import type { PartRecord } from "../../store/records.js";
import { type DfqFile, readLastDfqFile, saveLastDfqFile } from "../../store/station-state.js";
import type { Station } from "../station.js";
import { Chore } from "./chore.js";

const LOOK_MS = 500;
const RETRY_MS = 2000;
const PARTS_PER_READ = 20;
const NAME_CHARACTERS = 40;

export type DfqGrouping = "part" | "batch" | "hour";

/** Parts that follow each other and belong in one file. */
interface Group {
  key: string;
  first: PartRecord;
  firstNumber: number;
  throughNumber: number;
}

/** The local time as 20260331T061500. */
function stampOf(at: Date): string {
  const local = new Date(at.getTime() - 60_000 * at.getTimezoneOffset());
  return local.toISOString().slice(0, 19).replace(/[-:]/g, "");
}

const hourOf = (at: Date): string => `hour ${stampOf(at).slice(0, 11)}`;
const draftOf = (path: string): string => join(dirname(path), `.${basename(path)}.partial`);

async function flush(path: string, flags: string): Promise<void> {
  const handle = await open(path, flags);
  await handle.sync().finally(() => handle.close());
}

export class DfqFolder extends Chore {
  private group?: Group;
  private readNumber: number;
  private isNamed = false;
  private batch?: string;
  /** The last one that stood, until another took its place. */
  private endedBatch?: string;

  private constructor(
    station: Station,
    private readonly store: Store,
    private readonly folder: string,
    private readonly grouping: DfqGrouping,
    private last: DfqFile,
  ) {
    super(station, "DFQ files cannot be written, and wait.", RETRY_MS);
    this.readNumber = last.throughNumber;
    this.followBatch();
    station.on("change", () => this.followBatch());
  }

  /** The first run begins with the next part, and not with the whole history. */
  static async open(station: Station, store: Store, folder: string, grouping: DfqGrouping): Promise<DfqFolder> {
    const { name } = station.setup;
    const known = readLastDfqFile(store, name);
    const last = known ?? { name: "", throughNumber: lastPartNumber(store) };
    if (!known) await store.whenFree(() => saveLastDfqFile(store, name, last));
    // A folder that is missing later may be a share that is away, with a draft in it.
    if (dirname(last.name) !== resolve(folder)) await mkdir(folder, { recursive: true }).catch(() => {});
    return new DfqFolder(station, store, resolve(folder), grouping, last);
  }

  protected async round(): Promise<number> {
    await this.nameLastFile();
    while (this.readNumber < lastPartNumber(this.store)) {
      for (const { number, part } of readPartsAfter(this.store, this.readNumber, PARTS_PER_READ)) {
        if (part.station === this.station.setup.name && part.verdict !== "no-result") await this.add(number, part);
        this.readNumber = number;
      }
      await setImmediate();
    }
    if (this.group && this.isOver(this.group)) await this.write(this.group);
    return LOOK_MS;
  }

  private followBatch(): void {
    const { batch } = this.station.nextFields;
    if (batch !== this.batch) [this.endedBatch, this.batch] = [this.batch, batch];
  }

  /** Parts without a batch go by the hour. */
  private keyOf({ id, batch, measuredAt }: PartRecord): string {
    if (this.grouping === "part") return id;
    return this.grouping === "batch" && batch ? `batch ${batch}` : hourOf(new Date(measuredAt));
  }

  private async add(number: number, part: PartRecord): Promise<void> {
    const key = this.keyOf(part);
    if (this.group && this.group.key !== key) await this.write(this.group);
    this.group = { key, first: part, firstNumber: number, ...this.group, throughNumber: number };
  }

  private isOver({ key, first: { batch } }: Group): boolean {
    if (this.grouping === "part" || this.closing.signal.aborted) return true;
    // The part in the gauge may be the batch's last.
    return this.grouping === "batch" && batch
      ? batch === this.endedBatch && !this.station.busy
      : key !== hourOf(new Date());
  }

  /** The end of the first part's id keeps names apart that read the same. */
  private pathOf({ station, serial, batch, measuredAt, id }: PartRecord): string {
    const words = [
      stampOf(new Date(measuredAt)),
      station,
      { part: serial, batch, hour: "" }[this.grouping],
      id.slice(-12),
    ];
    const plain = words.flatMap((word) => (word ? word.replace(/[^A-Za-z0-9]+/g, "-").slice(0, NAME_CHARACTERS) : []));
    return join(this.folder, `${plain.join("_")}.dfq`);
  }

  private async write({ first, firstNumber, throughNumber }: Group): Promise<void> {
    const { station } = first;
    const file = { name: this.pathOf(first), throughNumber };
    await writeFile(
      draftOf(file.name),
      exportParts(this.store, "dfq", { station, afterNumber: firstNumber - 1, throughNumber }),
    );
    await flush(draftOf(file.name), "r+");
    // Windows cannot flush a folder.
    await flush(this.folder, "r").catch(() => {});
    await this.store.whenFree(() => saveLastDfqFile(this.store, station, file), this.closing.signal);
    [this.last, this.group, this.isNamed] = [file, undefined, false];
    await this.nameLastFile();
  }

  private async nameLastFile(): Promise<void> {
    const { name } = this.last;
    if (this.isNamed || name === "") return;
    await rename(draftOf(name), name).catch(async (error) => {
      if (error.code !== "ENOENT") throw error;
      // With no draft it has its name already, unless the whole folder is away.
      if (dirname(name) === this.folder) await access(this.folder);
    });
    this.isNamed = true;
    this.warn();
  }
}
