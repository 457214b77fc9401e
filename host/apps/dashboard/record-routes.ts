// The routes to what is stored. History, trends and exports share one filter, which docs/plant.md describes.
import { pipeline } from "node:stream/promises";
import { z } from "zod";
import { exportParts } from "../../production/quality/exports.js";
import { describeTrends } from "../../production/quality/trends.js";
import { pictureNotation } from "../../production/station/mqtt/messages.js";
import { Station } from "../../production/station/station.js";
import { Store } from "../../production/store/database.js";
import { selectEventsAmong, selectLog } from "../../production/store/events.js";
import { readLatestParts, searchParts, selectRecentFields } from "../../production/store/history.js";
import { saveFrozenLimits, selectFrozenLimits } from "../../production/store/limits.js";
import { selectPart } from "../../production/store/part-rows.js";
import { parsePeriod } from "../../production/store/period.js";
import type { PartRecord, Period } from "../../production/store/records.js";
import { selectCharacteristics, selectSeries } from "../../production/store/series.js";
import { readTraces } from "../../production/store/traces.js";
import type { Database } from "../../production/store/work.js";
import type { FilterChoices, History, LogPage, Trends } from "./api.js";
import type { Route } from "./backend.js";
import { HttpError, readJson, validated } from "./http.js";
import { seriesWithStatus, toMark } from "./overview.js";
import { OUTCOMES } from "../../production/store/outcomes.js";

const MAX_TREND_PARTS = 1000;
const MAX_SUBGROUP = 25;
const WRITE_WAIT_MS = 5000;

const text = z.string().max(1000).optional();
const integer = z.coerce.number().int();
const cursor = z
  .string()
  .regex(/^\d{1,16}-\d{1,16}$/)
  .optional();
const scope = { from: text, to: text, series: integer.optional(), station: text };
const filter = {
  ...scope,
  ...{ search: text, failed: text, batch: text, machine: text, spindle: text, operator: text, tool: text },
  verdict: z.enum(OUTCOMES).optional(),
};

const historyQuery = z.strictObject({ ...filter, cursor });
const exportQuery = z.strictObject({ ...filter, format: z.enum(["csv", "dfq"]) });
const trendsQuery = z.strictObject({
  ...filter,
  series: integer,
  parts: integer.min(1).max(MAX_TREND_PARTS).default(200),
  subgroup: integer.min(1).max(MAX_SUBGROUP).default(1),
});
const choicesQuery = z.strictObject({ series: integer.optional() });
const logQuery = z.strictObject({ ...scope, kind: text, cursor });
const limitsBody = z.strictObject({
  characteristic: z.int(),
  limits: z
    .object({
      centre: z.number(),
      sigma: z.number().min(0),
      step: z.number().min(0).optional(),
      unit: z.enum(["mm", "%"]),
      parts: z.int().min(2),
    })
    .nullable(),
});

function withPeriod<Query extends { from?: string; to?: string }>(query: Query): Query & Period {
  return { ...query, ...parsePeriod(query.from, query.to) };
}

async function requirePart(store: Database, id: string): Promise<PartRecord> {
  const part = await store.read(selectPart(id));
  if (!part) throw new HttpError(404, "No stored part has this id.", "Search the history.");
  return part;
}

export const RECORD_ROUTES: Record<string, Route> = {
  "GET /api/parts": async ({ store }, { query }): Promise<History> => ({
    ...(await store.read(searchParts(withPeriod(validated(historyQuery, query))))),
    characteristics: await store.read(selectCharacteristics()),
  }),

  "GET /api/parts/ID": ({ store }, { id }) => requirePart(store, id),

  "GET /api/parts/ID/traces": async ({ store }, { id }) => {
    await requirePart(store, id);
    // Only a station's file holds any.
    return store instanceof Store ? Object.fromEntries(readTraces(store, id)) : {};
  },

  "GET /api/parts/ID/pictures": async ({ store, origin, evaluator }, { id, query }) => {
    const notation = validated(pictureNotation, query);
    const part = await requirePart(store, id);
    return origin instanceof Station ? evaluator.pictures(id, notation) : origin.pictures(part, notation);
  },

  "GET /api/trends": async (backend, { query }): Promise<Trends> => {
    const { store } = backend;
    const { parts: count, subgroup, ...wanted } = withPeriod(validated(trendsQuery, query));
    const { status } = (await store.read(seriesWithStatus(backend))).find(({ id }) => id === wanted.series) ?? {};
    const { parts, keys } = await readLatestParts(store, { ...wanted, count, lastId: status?.lastPartId });
    const frozen = await store.read(selectFrozenLimits(wanted.series));
    return {
      parts: parts.map(toMark),
      checks: describeTrends(parts, await store.read(selectCharacteristics()), { subgroup, frozen }),
      events: await store.read(selectEventsAmong(wanted.series, keys)),
    };
  },

  "POST /api/limits": async ({ store }, { request }) => {
    const order = await readJson(request, limitsBody);
    const characteristic = (await store.read(selectCharacteristics())).find(({ id }) => id === order.characteristic);
    if (!characteristic) throw new HttpError(404, "No check has this number.", "Take it from the trends.");
    const limits = order.limits && { ...order.limits, frozenAt: new Date().toISOString() };
    await store.write(() => saveFrozenLimits(characteristic, limits), AbortSignal.timeout(WRITE_WAIT_MS));
    return { limits };
  },

  "GET /api/choices": async ({ store }, { query }): Promise<FilterChoices> => {
    const { series } = validated(choicesQuery, query);
    const checks = (await store.read(selectCharacteristics())).filter((one) => one.series === (series ?? one.series));
    return {
      station: [...new Set((await store.read(selectSeries())).map(({ station }) => station))],
      failed: [...new Set(checks.map(({ name }) => name))],
      ...(await store.read(selectRecentFields(series))),
    };
  },

  "GET /api/log": ({ store }, { query }): Promise<LogPage> =>
    store.read(selectLog(withPeriod(validated(logQuery, query)))),

  "GET /api/export": async ({ store }, { query, response }) => {
    const { format, ...wanted } = withPeriod(validated(exportQuery, query));
    response.writeHead(200, {
      "content-type": format === "csv" ? "text/csv; charset=utf-8" : "application/octet-stream",
      "content-disposition": `attachment; filename="parts.${format}"`,
    });
    // A download is opened in Excel, which needs the mark to read UTF-8.
    if (format === "csv") response.write("\ufeff");
    await pipeline(exportParts(store, format, wanted), response);
  },
};
