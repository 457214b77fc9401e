// What a station reads of its own file, without a pause.
import type { Store } from "./database.js";
import { type Latest, selectLatestMarks } from "./history.js";
import { ALL_TIME } from "./period.js";
import type { Counts, PartMark } from "./records.js";
import { selectCounts } from "./series.js";

export function latestHeadings(store: Store, latest: Latest): PartMark[] {
  return store.perform(selectLatestMarks([latest]))[0];
}

export function countParts(store: Store, series: number, fromMs = 0, throughMs = ALL_TIME.toMs): Counts {
  return store.perform(selectCounts([series], fromMs, throughMs))[0];
}
