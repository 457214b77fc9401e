// What a plant's monitoring asks. Neither route reads the parts, so both answer at once.
import type { Monitor } from "../../production/station/mqtt/monitor.js";
import { Station } from "../../production/station/station.js";
import type { DeviceStatus } from "../../production/station/status.js";
import type { Route } from "./backend.js";
import { send, sendJson } from "./http.js";

const failing = (devices: DeviceStatus[]): string[] =>
  devices.filter(({ ok }) => !ok).map(({ name, detail }) => `${name}: ${detail}`);

/** A problem keeps parts from being judged or gathered. A warning does not yet. */
function healthOf(origin: Station | Monitor): { problems: string[]; warnings: string[] } {
  if (!(origin instanceof Station)) return { problems: failing([origin.broker(), origin.database()]), warnings: [] };
  const { obstacle, phase, devices, notices = [] } = origin.status();
  const problem = obstacle?.reason ?? (phase === "stopped" ? "The station has stopped." : undefined);
  return { problems: problem ? [problem] : [], warnings: [...failing(devices), ...notices] };
}

export const HEALTH_ROUTES: Record<string, Route> = {
  "GET /health": ({ origin }, { response }) => {
    const health = healthOf(origin);
    const ok = health.problems.length === 0;
    sendJson(response, { ok, ...health }, ok ? 200 : 503);
  },

  "GET /metrics": async ({ origin }, { response }) => {
    const { metricsOf } = await import("./metrics.js");
    send(response, "text/plain; version=0.0.4", await metricsOf(origin));
  },
};
