import { backUpInto, newestBackupMs } from "../../store/backup.js";
import { HOUR_MS } from "../../store/period.js";
import type { Station } from "../station.js";
import type { StationStatus } from "../status.js";
import { Chore } from "./chore.js";

const RETRY_MS = 10 * 60_000;

export interface BackupRules {
  folder: string;
  hours: number;
  keep: number;
}

/** The newest copy in the folder says when the next is due, so a restart neither puts it off nor brings it on. */
export class BackupSchedule extends Chore {
  private lastMs?: number;
  private hasBegun = false;

  constructor(
    station: Station,
    private readonly path: string,
    private readonly rules: BackupRules,
  ) {
    super(station, "The backup has failed.", Math.min(RETRY_MS, rules.hours * HOUR_MS));
    this.lastMs = newestBackupMs(path, rules.folder);
  }

  protected async round(): Promise<number> {
    const { folder, hours, keep } = this.rules;
    const leftMs = this.hasBegun ? 0 : (this.lastMs ?? -Infinity) + hours * HOUR_MS - Date.now();
    this.hasBegun = true;
    if (leftMs > 0 || this.closing.signal.aborted) return leftMs;
    await backUpInto(this.path, folder, keep);
    this.lastMs = Date.now();
    this.warn();
    return hours * HOUR_MS;
  }

  protected override status(): Pick<StationStatus, "backup"> {
    const lastAt = this.lastMs === undefined ? undefined : new Date(this.lastMs).toISOString();
    return { backup: { lastAt, error: this.notice } };
  }
}
