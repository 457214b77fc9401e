// The routes under /api/. docs/station-interfaces.md describes each.
import { z } from "zod";
import { drawIndicator } from "../../pictures/indicator.js";
import { parseExclusion } from "../../reading/input/exclusion.js";
import { pictureNotation } from "../../production/station/mqtt/messages.js";
import { parseSpecification } from "../../reading/language/parse.js";
import type { Route } from "./backend.js";
import { HEALTH_ROUTES } from "./health-routes.js";
import { readBody, send, validated } from "./http.js";
import { overview } from "./overview.js";
import { RECORD_ROUTES } from "./record-routes.js";
import { STATION_ROUTES } from "./station-routes.js";

const MAX_UPLOAD_BYTES = 32e6;

const text = z.string().max(1000).optional();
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
  ...pictureNotation.shape,
});

export const ROUTES: Record<string, Route | undefined> = {
  "GET /api/status": overview,

  ...STATION_ROUTES,
  ...HEALTH_ROUTES,

  ...RECORD_ROUTES,

  "GET /api/frame": (_, { query, response }) => {
    const indicator = drawIndicator(
      parseSpecification(validated(z.object({ spec: z.string().max(1000) }), query).spec),
    );
    send(response.setHeader("cache-control", "private, max-age=3600"), "image/svg+xml", indicator);
  },

  "POST /api/evaluate": async ({ evaluator }, { query, request }) => {
    const {
      spec,
      name = "the file",
      columns,
      radius,
      internal,
      exclude,
      lengths,
      language,
      ...reading
    } = validated(evaluateQuery, query);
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
    return evaluator.evaluate(upload, { lengths, language });
  },
};
