// Copies of a database that is in use. A copy gets its name only once it is whole, checked and on the disk.
import { existsSync, readdirSync } from "node:fs";
import { mkdir, open, readdir, rename, rm, stat, statfs } from "node:fs/promises";
import { dirname, join, parse, resolve } from "node:path";
import { GaugeError } from "../../common/errors.js";
import { requireFile } from "./database.js";
import { inThread } from "./file-thread.js";

/** A backup must not take the last of the space that the station needs. */
const SPARE_BYTES = 50e6;
const STAMPED = /^-(\d{4}-\d\d-\d\dT\d\d)(\d\d)(\d\d\.\d{3}Z)\.db(\.partial(?:-journal)?)?$/;

/** The time in UTC, without the colons that Windows refuses in a name. */
export const timeStamp = (): string => new Date().toISOString().replaceAll(":", "");

/** The new name outlasts a power cut. Windows and some network folders cannot flush a folder, and are left to it. */
export async function renameDurably(draft: string, path: string): Promise<void> {
  await rename(draft, path);
  const folder = await open(dirname(path)).catch(() => undefined);
  await folder?.sync().catch(() => {});
  await folder?.close();
}

function cannotBackUp(path: string, error: unknown): GaugeError {
  if (error instanceof GaugeError) return error;
  const remedy = "Check the backup's folder and its free space. The database has not been changed.";
  return new GaugeError("storage", `Cannot back up ${path}: ${(error as Error).message}.`, remedy);
}

async function requireRoom(path: string, folder: string): Promise<void> {
  const sizes = await Promise.all(
    [path, `${path}-wal`].map((file) =>
      stat(file).then(
        ({ size }) => size,
        () => 0,
      ),
    ),
  );
  const { bavail, bsize } = await statfs(folder);
  const [neededMb, freeMb] = [Math.ceil((sizes[0] + sizes[1] + SPARE_BYTES) / 1e6), Math.floor((bavail * bsize) / 1e6)];
  if (freeMb < neededMb) throw new Error(`it needs ${neededMb} MB in ${folder}, which has ${freeMb} MB free`);
}

/** To a file that is not there yet. Resolves to its path. */
export async function backUp(path: string, file: string): Promise<string> {
  requireFile(path);
  const isCompanion = ["-wal", "-shm", "-journal", "-sent"].some((ending) => resolve(file) === resolve(path + ending));
  if (isCompanion || existsSync(file)) {
    throw new GaugeError(
      "usage",
      `${file} ${isCompanion ? "belongs to the database" : "exists"}.`,
      "Give the copy a new name.",
    );
  }
  const draft = resolve(`${file}.partial`);
  if (draft === resolve(path))
    throw new GaugeError("usage", `${file} is too like the database's name.`, "Give the copy another.");
  try {
    await rm(draft, { force: true });
    await requireRoom(path, dirname(draft));
    await inThread("copyAndCheck", path, draft);
    await renameDurably(draft, file);
    return file;
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw cannotBackUp(path, error);
  }
}

/** Those among the names that `backUpInto` gave to this database's copies, oldest first. */
function copiesAmong(names: string[], path: string): { name: string; atMs: number; isDraft: boolean }[] {
  const stem = parse(path).name;
  return names.sort().flatMap((name) => {
    const match = name.startsWith(stem) && STAMPED.exec(name.slice(stem.length));
    return match ? { name, atMs: Date.parse(match.slice(1, 4).join(":")), isDraft: match[4] !== undefined } : [];
  });
}

/** Names the copy by the time. Once it is made, only the newest `keep` stay. Resolves to its path. */
export async function backUpInto(path: string, folder: string, keep = Infinity): Promise<string> {
  requireFile(path);
  const name = `${parse(path).name}-${timeStamp()}.db`;
  const remove = (copy: { name: string }): Promise<void> => rm(join(folder, copy.name), { force: true });
  try {
    await mkdir(folder, { recursive: true });
    const earlier = copiesAmong(await readdir(folder), path);
    await Promise.all(earlier.filter(({ isDraft }) => isDraft).map(remove));
    const file = await backUp(path, join(folder, name));
    // The new one always stays, even if the clock was set back.
    await Promise.all(
      earlier
        .filter(({ isDraft }) => !isDraft)
        .reverse()
        .slice(Math.max(0, keep - 1))
        .map(remove),
    );
    return file;
  } catch (error) {
    throw cannotBackUp(path, error);
  }
}

/** Copies from a clock that was ahead are passed over, or none would be due until it had caught up. */
export function newestBackupMs(path: string, folder: string): number | undefined {
  try {
    return copiesAmong(readdirSync(folder), path).findLast(({ atMs, isDraft }) => !isDraft && atMs <= Date.now())?.atMs;
  } catch {
    return undefined;
  }
}
