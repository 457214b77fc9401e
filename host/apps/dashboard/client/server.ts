// Talking to the station, and what every page is given.
import type { Fault } from "../../../production/store/records.js";
import type { Overview, SeriesOverview } from "../api.js";

export interface Situation {
  overview: Overview;
  /** The one that this screen follows. */
  series?: SeriesOverview;
  connected: boolean;
}

export interface Page {
  element: HTMLElement;
  update?(situation: Situation): void;
  leave?(): void;
}

export function apiUrl(path: string, query: Record<string, string> = {}): string {
  return `api/${path}?${new URLSearchParams(query)}`;
}

/** With a body it is a POST. Rejects with the server's reason and remedy as the message, and the HTTP status as the cause. */
export async function ask<Answer>(path: string, query?: Record<string, string>, body?: BodyInit): Promise<Answer> {
  const response = await fetch(apiUrl(path, query), body === undefined ? {} : { method: "POST", body });
  const answer = await response.json();
  if (response.ok) return answer;
  throw new Error(describeFault(answer.error), { cause: response.status });
}

export function describeFault({ reason, remedy }: Fault): string {
  return `${reason} ${remedy}`;
}

/** Runs `load` for the newest key it is given: one at a time, with a rest between, and again after a failure. */
export function following<Key>(restMs: number, load: (key: Key) => Promise<void>): (key: Key) => void {
  let wanted: Key;
  let loaded: string | undefined;
  let running = false;
  const run = async (): Promise<void> => {
    running = true;
    while (loaded !== JSON.stringify([wanted])) {
      const key = wanted;
      const failed = await load(key).then(
        () => false,
        () => true,
      );
      if (failed) break;
      loaded = JSON.stringify([key]);
      await new Promise((resolve) => setTimeout(resolve, restMs));
    }
    running = false;
  };
  return (key) => {
    wanted = key;
    if (!running) void run();
  };
}
