// What a station reads of its own file, without a pause.
import type { Store } from "./database.js";
import { type Latest, selectLatestHeadings } from "./history.js";
import { ALL_TIME } from "./period.js";
import type { Counts, PartHeading, Series } from "./records.js";
import { selectCounts, selectSeries } from "./series.js";

export function listSeries(store: Store): Series[] {
  return store.perform(selectSeries());
}

export function latestHeadings(store: Store, latest: Latest): PartHeading[] {
  return store.perform(selectLatestHeadings(latest));
}

export function countParts(store: Store, series: number, fromMs = 0, throughMs = ALL_TIME.toMs): Counts {
  return store.perform(selectCounts([series], fromMs, throughMs))[0];
}
