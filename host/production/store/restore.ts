// Putting a backup in a database's place. The present file is kept beside it, and the backup is only read.
import { copyFileSync, existsSync, linkSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { chmodSync, chownSync } from "node:fs";
import { resolve } from "node:path";
import { GaugeError } from "../../common/errors.js";
import { renameDurably, timeStamp } from "./backup.js";
import { requireFile } from "./database.js";
import { inThread } from "./file-thread.js";

export interface Restored {
  parts: number;
  /** Where the file that was there now is. */
  keptAs?: string;
}

/** The file keeps its own name too, so that no moment finds the station without a database. */
function keepAs(path: string, keptAs: string): void {
  try {
    linkSync(path, keptAs);
  } catch {
    copyFileSync(path, keptAs);
  }
}

/** A station that runs as a service must still be able to write a file that an administrator restored. */
function takeOwnerOf(path: string, draft: string): void {
  const { uid, gid, mode } = statSync(path);
  if (process.getuid?.() === 0) chownSync(draft, uid, gid);
  chmodSync(draft, mode);
}

export async function restore(backup: string, location: string): Promise<Restored> {
  requireFile(location, { create: true });
  if (!existsSync(backup)) throw new GaugeError("storage", `There is no backup at ${backup}.`, "Check its name.");
  const isThere = existsSync(location);
  const path = isThere ? realpathSync(location) : resolve(location);
  if (path === realpathSync(backup))
    throw new GaugeError("usage", "The backup is the database itself.", "Name a copy.");
  const stamp = timeStamp();
  const [draft, keptAs] = [`${path}.restoring-${stamp}`, `${path}.before-${stamp}`];
  try {
    await inThread("requireReplaceable", path);
    const parts = await inThread("copyAndCheck", backup, draft);
    await inThread("readyForStation", draft);
    // A large copy takes long enough for someone to start the station.
    await inThread("requireReplaceable", path);
    if (isThere) takeOwnerOf(path, draft);
    if (isThere) keepAs(path, keptAs);
    // What is left of the old file's log would be played into the new one.
    for (const ending of ["-wal", "-journal"])
      if (existsSync(path + ending)) renameSync(path + ending, keptAs + ending);
    rmSync(`${path}-shm`, { force: true });
    await renameDurably(draft, path);
    return { parts, keptAs: isThere ? keptAs : undefined };
  } catch (error) {
    rmSync(draft, { force: true });
    if (error instanceof GaugeError)
      throw new GaugeError(error.code, error.reason.replace(draft, backup), error.remedy);
    const remedy = "Try another backup, and check the folder and its free space. The database has not been replaced.";
    throw new GaugeError("storage", `Cannot restore ${backup}: ${(error as Error).message}.`, remedy);
  }
}
