import { Station } from "../../production/station/station.js";
import { selectLatestMarks } from "../../production/store/history.js";
import { HOUR_MS } from "../../production/store/period.js";
import type { PartHeading, Series } from "../../production/store/records.js";
import { selectCounts, selectSeries } from "../../production/store/series.js";
import type { Work } from "../../production/store/work.js";
import type { Overview, PartMark, SeriesOverview } from "./api.js";
import type { Backend } from "./backend.js";

const RECENT_PARTS = 30;

export function toMark({ id, serial, measuredAt, verdict }: PartHeading): PartMark {
  return { id, serial, measuredAt, verdict };
}

export function* seriesWithStatus({ origin }: Backend): Work<Pick<SeriesOverview, keyof Series | "status">[]> {
  const statuses = origin instanceof Station ? [origin.status()] : origin.statuses();
  return (yield* selectSeries()).map((one) => ({
    ...one,
    status: statuses.find(
      ({ station, part, simulated }) => station === one.station && part === one.part && simulated === one.simulated,
    ),
  }));
}

function* describeSeries(backend: Backend): Work<SeriesOverview[]> {
  const series = yield* seriesWithStatus(backend);
  // Parts from a clock that was ahead stay out.
  const nowMs = Date.now();
  const days = yield* selectCounts(
    series.map(({ id }) => id),
    nowMs - 23 * HOUR_MS,
    nowMs,
  );
  const recents = yield* selectLatestMarks(
    series.map(({ id, status }) => ({ series: id, count: RECENT_PARTS, lastId: status?.lastPartId })),
  );
  return series.map((one, at) => ({ ...one, day: days[at], recent: recents[at] }));
}

export async function overview(backend: Backend): Promise<Overview> {
  const { store, origin } = backend;
  const series = await store.read(describeSeries(backend));
  if (origin instanceof Station) return { version: 1, role: "station", series };
  return { version: 1, role: "monitor", series, broker: origin.broker(), database: origin.database() };
}
