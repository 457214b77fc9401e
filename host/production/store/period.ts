import { GaugeError } from "../../common/errors.js";
import type { Period } from "./records.js";

export const HOUR_MS = 3_600_000;
export const ALL_TIME: Period = { fromMs: 0, toMs: 8.64e15 };

/** Reads ISO 8601 dates or times, local unless they name a zone. A bare `to` date includes its whole day. */
export function parsePeriod(from?: string, to?: string): Period {
  return { fromMs: from ? parseMoment(from, 0) : ALL_TIME.fromMs, toMs: to ? parseMoment(to, 1) : ALL_TIME.toMs };
}

function parseMoment(text: string, daysAfterBareDate: number): number {
  const match = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?))?$/.exec(text);
  const moment = new Date(match ? `${match[1]}T${match[2] ?? "00:00"}` : NaN);
  // JavaScript would take 30 February as a day in March.
  if (!match || Number.isNaN(moment.getTime()) || !new Date(match[1]).toISOString().startsWith(match[1])) {
    throw new GaugeError("usage", `"${text}" is not a date.`, "Write 2026-03-31 or 2026-03-31T14:00.");
  }
  if (!match[2]) moment.setDate(moment.getDate() + daysAfterBareDate);
  return moment.getTime();
}
