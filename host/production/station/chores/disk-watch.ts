// A full disk stops the station, so it says so while there is still time.
import { statfs } from "node:fs/promises";
import type { Station } from "../station.js";
import type { StationStatus } from "../status.js";
import { Chore } from "./chore.js";

const LOOK_MS = 5000;

export class DiskWatch extends Chore {
  private disk: StationStatus["disk"];

  constructor(
    station: Station,
    private readonly path: string,
    private readonly reserveBytes: number,
  ) {
    super(station, "The disk's free space is not known.", LOOK_MS);
  }

  protected async round(): Promise<number> {
    const { bavail, blocks, bsize } = await statfs(this.path);
    const freeBytes = bavail * bsize;
    this.disk = { freeBytes, totalBytes: blocks * bsize, low: freeBytes < this.reserveBytes };
    const remedy = "The station stops when it is full. Free some space, or drop old traces with `formgauge prune`.";
    this.warn(
      this.disk.low ? `The database's disk has only ${Math.floor(freeBytes / 1e6)} MB free. ${remedy}` : undefined,
    );
    return LOOK_MS;
  }

  protected override status(): Pick<StationStatus, "disk"> {
    return { disk: this.disk };
  }
}
