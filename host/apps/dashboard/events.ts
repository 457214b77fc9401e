import type { ServerResponse } from "node:http";
import type { Overview } from "./api.js";

const MIN_INTERVAL_MS = 200;
const INTERVAL_PER_SERIES_MS = 20;
/** So that a page can tell a quiet station from a dead one. */
const MAX_INTERVAL_MS = 2000;

/** Server-sent events. Each holds the whole overview, so one that is skipped or lost does no harm. */
export class EventStream {
  private readonly clients = new Set<ServerResponse>();
  private timer?: NodeJS.Timeout;
  private dueMs = Infinity;
  private earliestMs = 0;
  private sending?: Promise<void>;
  private changedMeanwhile = false;

  constructor(private readonly overview: () => Promise<Overview>) {}

  add(response: ServerResponse): void {
    response.writeHead(200, { "content-type": "text/event-stream" }).write("retry: 1000\n\n");
    this.clients.add(response);
    response.on("close", () => this.clients.delete(response));
    this.changed();
  }

  changed(): void {
    if (this.sending) this.changedMeanwhile = true;
    else if (this.clients.size > 0) this.schedule(this.earliestMs);
  }

  /** Tells the pages how things ended. */
  async close(): Promise<void> {
    await this.sending;
    clearTimeout(this.timer);
    await this.broadcast();
    clearTimeout(this.timer);
    for (const client of this.clients) client.end();
    this.clients.clear();
  }

  private schedule(dueMs: number): void {
    if (dueMs >= this.dueMs) return;
    clearTimeout(this.timer);
    this.dueMs = dueMs;
    this.timer = setTimeout(() => this.broadcast(), Math.max(0, dueMs - performance.now()));
  }

  /** One at a time, so that a slow database is not asked ever more often. */
  private broadcast(): Promise<void> {
    [this.dueMs, this.changedMeanwhile] = [Infinity, false];
    return (this.sending = this.send().then(() => {
      this.sending = undefined;
      if (this.changedMeanwhile) this.changed();
    }));
  }

  private async send(): Promise<void> {
    if (this.clients.size === 0) return;
    try {
      const overview = await this.overview();
      const event = `data: ${JSON.stringify(overview)}\n\n`;
      for (const client of this.clients) if (!client.writableNeedDrain) client.write(event);
      this.earliestMs = performance.now() + MIN_INTERVAL_MS + INTERVAL_PER_SERIES_MS * overview.series.length;
      this.schedule(Math.max(this.earliestMs, performance.now() + MAX_INTERVAL_MS));
    } catch {
      // The store cannot be read. The pages show that they have lost the station, and keep asking.
      for (const client of this.clients) client.destroy();
    }
  }
}
