// What a route is given.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Monitor } from "../../production/station/mqtt/monitor.js";
import type { Station } from "../../production/station/station.js";
import type { Database } from "../../production/store/work.js";
import type { Evaluator } from "./evaluator.js";

export interface Backend {
  store: Database;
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
export type Route = (backend: Backend, exchange: Exchange) => unknown;
