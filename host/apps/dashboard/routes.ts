// The routes under /api/. docs/station-interfaces.md describes each.
import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { z } from "zod";
import { drawIndicator } from "../../pictures/indicator.js";
import { parseExclusion } from "../../reading/input/exclusion.js";
import { parseSpecification } from "../../reading/language/parse.js";
import { exportParts } from "../../production/quality/exports.js";
import { describeTrends } from "../../production/quality/trends.js";
import type { Monitor } from "../../production/station/mqtt/monitor.js";
import { Station } from "../../production/station/station.js";
import type { Store } from "../../production/store/database.js";
import { readPart } from "../../production/store/parts.js";
import { parsePeriod } from "../../production/store/period.js";
import {
  countDay,
  latestHeadings,
  latestParts,
  listCharacteristics,
  listSeries,
} from "../../production/store/queries.js";
import { searchParts } from "../../production/store/queries.js";
import type { PartHeading, PartRecord, Series } from "../../production/store/records.js";
import { readTraces } from "../../production/store/traces.js";
import type { Overview, PartMark, SeriesOverview, Trends } from "./api.js";
import type { Evaluator } from "./evaluator.js";
import { HEALTH_ROUTES } from "./health-routes.js";
import { HttpError, readBody, send, validated } from "./http.js";
import { STATION_ROUTES } from "./station-routes.js";

const RECENT_PARTS = 30;
const MAX_TREND_PARTS = 1000;
const MAX_UPLOAD_BYTES = 32e6;

export interface Backend {
  store: Store;
  evaluator: Evaluator;
  /** Whose parts these are. */
  origin: Station | Monitor;
}

export interface Exchange {
  request: IncomingMessage;
  response: ServerResponse;
  query: Record<string, string>;
  /** The part's id, in a route that has one. */
  id: string;
}

/** What a route returns is sent as JSON. One that returns nothing has answered by itself. */
type Route = (backend: Backend, exchange: Exchange) => unknown;

const text = z.string().max(1000).optional();
const integer = z.coerce.number().int();
const period = { from: text, to: text };

const historyQuery = z.strictObject({
  ...period,
  search: text,
  verdict: z.enum(["pass", "fail", "undecided", "no-result"]).optional(),
  series: integer.optional(),
  cursor: z
    .string()
    .regex(/^\d+-\d+$/)
    .optional(),
});
const trendsQuery = z.strictObject({ series: integer, parts: integer.min(1).max(MAX_TREND_PARTS).default(200) });
const exportQuery = z.strictObject({ ...period, format: z.enum(["csv", "dfq"]) });
const evaluateQuery = z.strictObject({
  spec: z.string().max(1000),
  name: text,
  columns: text,
  unit: text,
  angleUnit: text,
  decimal: z.enum(["point", "comma"]).optional(),
  sheet: text,
  radius: z.coerce.number().positive().optional(),
  internal: z.stringbool().optional(),
  exclude: text,
});

function toMark({ id, serial, measuredAt, verdict }: PartHeading): PartMark {
  return { id, serial, measuredAt, verdict };
}

function seriesWithStatus({ store, origin }: Backend): Pick<SeriesOverview, keyof Series | "status">[] {
  const statuses = origin instanceof Station ? [origin.status()] : origin.statuses();
  return listSeries(store).map((one) => ({
    ...one,
    status: statuses.find(
      ({ station, part, simulated }) => station === one.station && part === one.part && simulated === one.simulated,
    ),
  }));
}

export function overview(backend: Backend): Overview {
  const { store, origin } = backend;
  const series = seriesWithStatus(backend).map((one) => ({
    ...one,
    day: countDay(store, one.id),
    recent: latestHeadings(store, { series: one.id, count: RECENT_PARTS, lastId: one.status?.lastPartId }).map(toMark),
  }));
  if (origin instanceof Station) return { version: 1, role: "station", series };
  return { version: 1, role: "monitor", series, broker: origin.broker() };
}

function requirePart(store: Store, id: string): PartRecord {
  const part = readPart(store, id);
  if (!part) throw new HttpError(404, "No stored part has this id.", "Search the history.");
  return part;
}

export const ROUTES: Record<string, Route | undefined> = {
  "GET /api/status": overview,

  ...STATION_ROUTES,
  ...HEALTH_ROUTES,

  "GET /api/parts": ({ store }, { query }) => {
    const { from, to, ...filters } = validated(historyQuery, query);
    return {
      ...searchParts(store, { ...filters, ...parsePeriod(from, to) }),
      characteristics: listCharacteristics(store),
    };
  },

  "GET /api/parts/ID": ({ store }, { id }) => requirePart(store, id),

  "GET /api/parts/ID/traces": ({ store }, { id }) => Object.fromEntries(readTraces(store, requirePart(store, id).id)),

  "GET /api/parts/ID/pictures": ({ store, origin, evaluator }, { id }) => {
    const part = requirePart(store, id);
    return origin instanceof Station ? evaluator.pictures(id) : origin.pictures(part);
  },

  "GET /api/trends": (backend, { query }): Trends => {
    const { series, parts: count } = validated(trendsQuery, query);
    const lastId = seriesWithStatus(backend).find(({ id }) => id === series)?.status?.lastPartId;
    const parts = latestParts(backend.store, { series, count, lastId });
    return { parts: parts.map(toMark), checks: describeTrends(parts, listCharacteristics(backend.store)), events: [] };
  },

  "GET /api/frame": (_, { query, response }) => {
    const indicator = drawIndicator(
      parseSpecification(validated(z.object({ spec: z.string().max(1000) }), query).spec),
    );
    send(response.setHeader("cache-control", "private, max-age=3600"), "image/svg+xml", indicator);
  },

  "GET /api/export": async ({ store }, { query, response }) => {
    const { format, from, to } = validated(exportQuery, query);
    const pieces = exportParts(store, format, parsePeriod(from, to));
    response.writeHead(200, {
      "content-type": format === "csv" ? "text/csv; charset=utf-8" : "application/octet-stream",
      "content-disposition": `attachment; filename="parts.${format}"`,
    });
    // A download is opened in Excel, which needs the mark to read UTF-8.
    if (format === "csv") response.write("\ufeff");
    await pipeline(pieces, response);
  },

  "POST /api/evaluate": async ({ evaluator }, { query, request }) => {
    const { spec, name = "the file", columns, radius, internal, exclude, ...reading } = validated(evaluateQuery, query);
    const options = {
      radius,
      internal,
      exclude: exclude
        ?.trim()
        .split(/[\s;]+/)
        .map(parseExclusion),
    };
    const bytes = await readBody(request, MAX_UPLOAD_BYTES);
    const upload = { spec, name, bytes, options, reading: { ...reading, columns: columns?.trim().split(/\s*,\s*/) } };
    return evaluator.evaluate(upload);
  },
};
