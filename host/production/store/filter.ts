// Walking through the parts that meet a filter, for the history, the trends and the exports alike. One condition leads,
// along its index, and each step looks at a bounded stretch of it: a station's queries share a thread with its cycle.
import { type KeyRange, keysOfPeriod } from "./order.js";
import { type HeadingRow, HEADINGS } from "./part-rows.js";
import { ALL_TIME } from "./period.js";
import type { PartFilter } from "./records.js";
import { TRACE_FIELDS } from "./trace-fields.js";
import { all, first, type Work } from "./work.js";

const PARTS_PER_STRETCH = 40_000;
/** Along any other index than that of all parts, each may lie on a page of its own. */
const SCATTERED_PARTS_PER_STRETCH = 5000;
const SHORTEST_ID_PREFIX = 8;

/** With bounds on the parts' numbers, which count them in the order of their storing. */
export type NumberedFilter = PartFilter & { afterNumber?: number; throughNumber?: number };
export type Place = Pick<HeadingRow, "order_key" | "number">;

/** A filter as SQL. */
export interface Walk extends KeyRange {
  leading: string[];
  /** The columns of the leading index. */
  order: string[];
  others: string[];
  values: object;
}

export interface Step {
  /** The last place of the step before. */
  beyond?: Place;
  count: number;
  oldestFirst?: boolean;
}

/** `+` and `|| ''` keep either planner from taking another index than the leading one. */
const CONDITIONS: Record<keyof NumberedFilter, string> = {
  series: "+parts.series = @series",
  station: "+parts.series IN @ownSeries",
  verdict: "parts.verdict || '' = @verdict",
  failed:
    "(SELECT 1 FROM results WHERE results.part = number AND verdict = 'fail' AND characteristic IN @checks LIMIT 1) = 1",
  search: "(lower(serial) LIKE lower(@anywhere) ESCAPE '\\' OR parts.id || '' LIKE @idStart ESCAPE '\\')",
  batch: "batch || '' = @batch",
  machine: "machine || '' = @machine",
  spindle: "spindle || '' = @spindle",
  operator: "operator || '' = @operator",
  tool: "tool || '' = @tool",
  fromMs: "+measured_at >= @fromMs",
  toMs: "+measured_at < @toMs",
  afterNumber: "+number > @afterNumber",
  throughNumber: "+number <= @throughNumber",
};

/** With "=", PostgreSQL may walk all parts in order, expecting to meet soon a value that was last used long ago. */
const onIndexOf = (key: string): string => `parts.${key} IN (@${key}, @${key}) AND parts.${key} IS NOT NULL`;

/** The conditions that are likely to leave the fewest parts. */
function leadOf(filter: PartFilter): Pick<Walk, "leading" | "order"> {
  const isReject = filter.batch === undefined && (filter.failed !== undefined || (filter.verdict ?? "pass") !== "pass");
  const key = (["batch", "series", ...(isReject ? [] : TRACE_FIELDS)] as const).find(
    (name) => filter[name] !== undefined,
  );
  return {
    leading: [...(isReject ? ["parts.verdict <> 'pass'"] : []), ...(key ? [onIndexOf(key)] : [])],
    order: [...(key ? [`parts.${key}`] : []), "order_key", "number"],
  };
}

/** Leaves out the time before each trace field's value was first used, and after it was last. */
function* narrowToFields({ leastKey, greatestKey }: KeyRange, filter: PartFilter): Work<KeyRange> {
  for (const field of TRACE_FIELDS.filter((name) => filter[name] !== undefined)) {
    const end = (direction: string): Work<Place | undefined> =>
      first(
        `SELECT order_key FROM parts WHERE ${onIndexOf(field)} ORDER BY ${field} ${direction}, order_key ${direction} LIMIT 1`,
        filter,
      );
    leastKey = Math.max(leastKey, (yield* end("ASC"))?.order_key ?? 0);
    greatestKey = Math.min(greatestKey, (yield* end("DESC"))?.order_key ?? -1);
  }
  return { leastKey, greatestKey };
}

function* keysOf(filter: NumberedFilter): Work<KeyRange> {
  const {
    fromMs = ALL_TIME.fromMs,
    toMs = ALL_TIME.toMs,
    afterNumber,
    throughNumber = Number.MAX_SAFE_INTEGER,
  } = filter;
  if (!afterNumber) return yield* keysOfPeriod({ fromMs, toMs });
  return (yield* first<KeyRange>(
    `SELECT coalesce(min(+order_key), 0) AS "leastKey", coalesce(max(+order_key), -1) AS "greatestKey"
     FROM parts WHERE number > @afterNumber AND number <= @throughNumber`,
    { afterNumber, throughNumber },
  ))!;
}

function* idsWhere(table: string, column: string, text?: string): Work<number[]> {
  if (text === undefined) return [];
  return (yield* all<{ id: number }>(`SELECT id FROM ${table} WHERE ${column} = @text`, { text })).map(({ id }) => id);
}

export function* planWalk(given: NumberedFilter): Work<Walk> {
  const filter = { ...given };
  const ownSeries = yield* idsWhere("series", "station", filter.station);
  if (filter.station !== undefined && ownSeries.length < 2) filter.series ??= ownSeries[0] ?? 0;
  const checks = yield* idsWhere("characteristics", "name", filter.failed);
  const { search = "" } = filter;
  const literal = search.replace(/[\\%_]/g, "\\$&");
  const idStart = search.length >= SHORTEST_ID_PREFIX ? `${literal.toLowerCase()}%` : "";
  const keys = (Object.keys(CONDITIONS) as (keyof NumberedFilter)[]).filter((key) => filter[key] !== undefined);
  return {
    ...(yield* narrowToFields(yield* keysOf(filter), filter)),
    ...leadOf(filter),
    others: keys.filter((key) => key !== "search" || search !== "").map((key) => CONDITIONS[key]),
    values: { ...filter, ownSeries, checks, anywhere: `%${literal}%`, idStart },
  };
}

/** The rows may be few, even none, and still have a `next` place: the walk has more parts to look at. */
export function* takeStep(
  walk: Walk,
  { beyond, count, oldestFirst }: Step,
): Work<{ rows: HeadingRow[]; next?: Place }> {
  const [onward, back, direction] = oldestFirst ? [">", "<", "ASC"] : ["<", ">", "DESC"];
  const [startKey, endKey] = oldestFirst
    ? [walk.leastKey - 1, walk.greatestKey]
    : [walk.greatestKey + 1, walk.leastKey];
  const from = beyond ?? { order_key: startKey, number: oldestFirst ? Number.MAX_SAFE_INTEGER : 0 };
  const values = { ...walk.values, fromKey: from.order_key, fromNumber: from.number, endKey };
  const stretch = [
    ...walk.leading,
    `order_key ${onward}= @fromKey AND order_key ${back}= @endKey`,
    `(+order_key ${onward} @fromKey OR +number ${onward} @fromNumber)`,
  ];
  const order = `ORDER BY ${walk.order.map((column) => `${column} ${direction}`).join(", ")}`;
  const horizon =
    walk.others.length > 0
      ? yield* first<Place>(
          `SELECT order_key, number FROM parts WHERE ${stretch.join(" AND ")} ${order} LIMIT 1 OFFSET ${walk.leading.length > 0 ? SCATTERED_PARTS_PER_STRETCH : PARTS_PER_STRETCH}`,
          values,
        )
      : undefined;
  if (horizon) stretch.push(`(+order_key ${back} @endKey OR +number ${back}= @endNumber)`);
  const rows = yield* all<HeadingRow>(
    `${HEADINGS} WHERE ${[...stretch, ...walk.others].join(" AND ")} ${order} LIMIT @count`,
    { ...values, count, ...(horizon && { endKey: horizon.order_key, endNumber: horizon.number }) },
  );
  return { rows, next: rows.length === count ? rows.at(-1) : horizon };
}
