import { setTimeout } from "node:timers/promises";
import { GaugeError } from "../../../common/errors.js";
import type { Station } from "../station.js";
import type { StationStatus } from "../status.js";

const LAST_ROUND_MS = 5000;

/** Work beside the measuring. When it fails the station goes on, with a notice, and the work is tried again. */
export abstract class Chore {
  protected notice?: string;
  protected readonly closing = new AbortController();
  private running?: Promise<void>;

  constructor(
    protected readonly station: Station,
    private readonly failing: string,
    private readonly retryMs: number,
  ) {}

  begin(): this {
    this.station.extraStatus.push(() => ({ notices: this.notice ? [this.notice] : [], ...this.status() }));
    this.running = this.repeat();
    return this;
  }

  /** A share that does not answer must not keep the station from ending. */
  async close(): Promise<void> {
    this.closing.abort();
    await Promise.race([this.running, setTimeout(LAST_ROUND_MS, undefined, { ref: false })]);
  }

  /** Resolves to the milliseconds until the next round. One more follows `close`. */
  protected abstract round(): Promise<number>;

  protected status(): Pick<StationStatus, "disk" | "backup"> {
    return {};
  }

  protected warn(notice?: string): void {
    if (notice && !this.notice) this.station.emit("news", `Notice. ${notice}`);
    this.notice = notice;
  }

  private async repeat(): Promise<void> {
    const { signal } = this.closing;
    for (let isLast = false; !isLast;) {
      isLast = signal.aborted;
      const waitMs = await this.round().catch((error) => {
        const cause = error instanceof GaugeError ? `${error.reason} ${error.remedy}` : `${error.message}.`;
        this.warn(`${this.failing} ${cause}`);
        return this.retryMs;
      });
      await setTimeout(waitMs, undefined, { signal }).catch(() => {});
    }
  }
}
