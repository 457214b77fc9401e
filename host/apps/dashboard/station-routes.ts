// The routes that work a station. docs/station-interfaces.md describes each.
import { z } from "zod";
import { GaugeError } from "../../common/errors.js";
import { fieldChanges } from "../../production/station/next-fields.js";
import { offsetOrder } from "../../production/station/offsets/tool-offsets.js";
import { Station } from "../../production/station/station.js";
import type { LatchState, Offsets, Readings } from "./api.js";
import type { Route } from "./backend.js";
import { HttpError, readJson } from "./http.js";

const source = "dashboard";
const part = z.string().max(1000);
const code = z.string().trim().max(200);
const nothing = z.object({});
const startBody = fieldChanges.extend({
  serial: code.optional(),
  request: z.int().min(0).optional(),
  part: part.optional(),
});
const masterBody = z.strictObject({ master: z.int().min(1).max(2), part: part.optional() });
const eventBody = z.strictObject({
  kind: z.enum(["tool-change", "note"]),
  text: code.default(""),
  operator: fieldChanges.shape.operator,
});
const latchBody = z.union([
  z.strictObject({ acknowledge: z.int().min(0) }),
  z.strictObject({ reset: z.literal(true) }),
]);

/** A station throws at once when it is in no state to begin, which is a conflict. */
function route<Body>(schema: z.ZodType<Body>, act: (station: Station, body: Body) => unknown): Route {
  return async ({ origin }, { request }) => {
    const body = await readJson(request, schema);
    if (!(origin instanceof Station)) throw new HttpError(404, "A monitor only watches.", "Ask the station itself.");
    try {
      return act(origin, body);
    } catch (error) {
      throw error instanceof GaugeError ? new HttpError(409, error.reason, error.remedy) : error;
    }
  };
}

function withStatus<Body>(schema: z.ZodType<Body>, act: (station: Station, body: Body) => Promise<void>): Route {
  return route(schema, (station, body) => act(station, body).then(() => station.status()));
}

function latchOf({ latch: { oldest, waiting, overrun } }: Station): LatchState {
  return { ...oldest, waiting, overrun };
}

function offsetsOf({ plans }: Station, named?: string): Offsets {
  const { part, setup } = plans.all.find((plan) => plan.part === named) ?? plans.inUse;
  return { part, simulated: setup.source.simulated, offsets: setup.offsets.status() };
}

export const STATION_ROUTES: Record<string, Route> = {
  "POST /api/start": route(startBody, (station, { serial, request, part, ...fields }) =>
    station.start({ serial, request, plan: part, fields, source }),
  ),

  "POST /api/master": withStatus(masterBody, (station, { master, part }) => {
    if (part === undefined || part === station.plans.inUse.part) return station.master(master, { plan: part, source });
    throw new GaugeError("usage", `The plan in use is for ${station.plans.inUse.part}.`, "Choose the master's plan.");
  }),

  "POST /api/plan": withStatus(z.strictObject({ part }), (station, { part }) => {
    const choose = (): Promise<void> => station.choose({ plan: part, source });
    // Without a start signal, nobody could hit the pause between two parts.
    return station.setup.start === "auto" ? station.idle().then(choose) : choose();
  }),

  "POST /api/fields": withStatus(fieldChanges, (station, changes) => station.setFields(changes)),

  "POST /api/label": withStatus(z.strictObject({ code }), (station, { code }) => station.scanLabel(code)),

  "POST /api/log": route(eventBody, (station, event) => station.log({ ...event, source })),

  "GET /api/readings": route(nothing, ({ setup }): Readings => ({
    part: setup.plan.part,
    readings: setup.source.readings?.() ?? [],
  })),

  "GET /api/latch": route(nothing, latchOf),

  "POST /api/latch": route(latchBody, (station, order) => {
    if ("reset" in order) station.latch.reset();
    else station.latch.acknowledge(order.acknowledge);
    return latchOf(station);
  }),

  "GET /api/offsets": route(nothing, (station) => offsetsOf(station)),

  "POST /api/offsets": route(offsetOrder, (station, order) =>
    station.steer(order).then(() => offsetsOf(station, order.part)),
  ),
};
