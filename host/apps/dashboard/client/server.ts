// Talking to the station, and what every page is given.
import type { Fault } from "../../../production/store/records.js";
import type { Pictures } from "../../../production/station/status.js";
import type { FilterChoices, Overview, SeriesOverview } from "../api.js";
import { notation } from "./notation.js";

export interface Situation {
  overview: Overview;
  /** The one that this screen follows. */
  series?: SeriesOverview;
  connected: boolean;
  /** False with a viewer's token. */
  mayOperate: boolean;
}

export interface Page {
  element: HTMLElement;
  update?(situation: Situation): void;
  leave?(): void;
}

let clockErrorMs = 0;

/** By the server's clock, since a tablet's may be wrong. */
export function nowMs(): number {
  return Date.now() - clockErrorMs;
}

export function apiUrl(path: string, query: Record<string, string> = {}): string {
  return `api/${path}?${new URLSearchParams(query)}`;
}

/** With a body it is a POST. Rejects with the server's reason and remedy as the message, and the HTTP status as the cause. */
export async function ask<Answer>(
  path: string,
  query?: Record<string, string>,
  body?: BodyInit,
  signal?: AbortSignal,
): Promise<Answer> {
  const response = await fetch(apiUrl(path, query), { method: body === undefined ? "GET" : "POST", body, signal });
  clockErrorMs = Date.now() - Date.parse(response.headers.get("date") ?? "") || 0;
  const answer = await response.json();
  if (response.ok) return answer;
  throw new Error(describeFault(answer.error), { cause: response.status });
}

export function tell(path: string, order: object): Promise<unknown> {
  return ask(path, {}, JSON.stringify(order));
}

export function askPictures(partId: string): Promise<Pictures> {
  return ask(`parts/${partId}/pictures`, notation);
}

/** They are only suggestions, so a page does without them. */
export function filterChoices(): Promise<FilterChoices | undefined> {
  return ask<FilterChoices>("choices").catch(() => undefined);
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
