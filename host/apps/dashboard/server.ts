import { type EventEmitter, once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { formatAddress } from "../../common/address.js";
import { GaugeError } from "../../common/errors.js";
import { cannotListen } from "../../production/station/listening.js";
import { toFault } from "../../production/station/judging.js";
import type { Access } from "./access.js";
import { loadAssets } from "./assets.js";
import type { Backend } from "./backend.js";
import { EventStream } from "./events.js";
import { HttpError, send, sendJson } from "./http.js";
import { overview } from "./overview.js";
import { ROUTES } from "./routes.js";

const MAX_CONNECTIONS = 200;
const LAST_ANSWERS_MS = 500;
const HEADERS = new Map([
  [
    "content-security-policy",
    "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  ],
  ["x-content-type-options", "nosniff"],
  ["referrer-policy", "same-origin"],
  ["cache-control", "no-store"],
]);

export interface Dashboard {
  url: string;
  close(): Promise<void>;
}

function refuse(response: ServerResponse, error: unknown): void {
  if (response.headersSent) return void response.destroy();
  const ours = !(error instanceof GaugeError) || error.code === "storage";
  // A body that was not read would otherwise be read to its end, however long.
  if (!response.req.complete) response.setHeader("connection", "close");
  sendJson(response, { error: toFault(error) }, error instanceof HttpError ? error.status : ours ? 500 : 422);
}

/** With `anyPort`, a port that is taken gives way to a free one. */
export async function serveDashboard(backend: Backend, access: Access, anyPort = false): Promise<Dashboard> {
  const assets = loadAssets();
  const events = new EventStream(() => overview(backend));

  const answer = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    for (const [name, value] of HEADERS) response.setHeader(name, value);
    access.checkSender(request);
    const [path, ...search] = (request.url ?? "").split("?");
    const query = Object.fromEntries([...new URLSearchParams(search.join("?"))].filter(([, value]) => value !== ""));
    if (path === "/" && query.token !== undefined) {
      return void response.writeHead(303, { "set-cookie": access.signIn(request, query.token), location: "/" }).end();
    }
    const permission = access.checkToken(request);
    const asset = request.method === "GET" || request.method === "HEAD" ? assets.get(path) : undefined;
    if (asset) return send(response, asset.type, asset.body);
    const id = /^\/api\/parts\/([^/]+)/.exec(path)?.[1] ?? "";
    const name = `${request.method} ${id ? `/api/parts/ID${path.slice("/api/parts/".length + id.length)}` : path}`;
    if (name === "GET /api/events") return events.add(response);
    if (name === "GET /api/access") return sendJson(response, permission);
    const route = ROUTES[name];
    if (!route) throw new HttpError(404, "There is no such route.", "See docs/station-interfaces.md.");
    const value = await route(backend, { request, response, query, id });
    if (value !== undefined) sendJson(response, value);
  };

  const server = createServer({ headersTimeout: 10_000, requestTimeout: 60_000 }, (request, response) => {
    answer(request, response).catch((error) => refuse(response, error));
  });
  server.maxConnections = MAX_CONNECTIONS;
  const { host, port } = access.address;
  await once(server.listen(port, host), "listening")
    .catch((error) => (anyPort ? once(server.listen(0, host), "listening") : Promise.reject(error)))
    .catch((error) => Promise.reject(cannotListen(access.address, error, "--listen")));
  (backend.origin as EventEmitter).on("change", () => events.changed());

  return {
    url: `http://${formatAddress({ host, port: (server.address() as AddressInfo).port })}/`,
    async close() {
      await events.close();
      const impatience = setTimeout(() => server.closeAllConnections(), LAST_ANSWERS_MS);
      await new Promise((resolve) => server.close(resolve));
      clearTimeout(impatience);
    },
  };
}
