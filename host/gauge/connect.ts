import { inProcessTransport } from "../device/link/in-process.js";
import { Link } from "../device/link/link.js";
import { GaugeError } from "../common/errors.js";
import type { ConnectOptions, Gauge } from "../common/types/gauge.js";
import { LinkedGauge } from "./linked-gauge.js";

/** Resolves once the controller has answered. Without `port`, the same module runs in this process. */
export async function connect({ port, baud, fallback, lazy }: ConnectOptions = {}): Promise<Gauge> {
  if (fallback !== undefined && fallback !== "host")
    throw new GaugeError("usage", `"${fallback}" is not a fallback.`, 'Use "host".');
  if (port === "")
    throw new GaugeError(
      "usage",
      "The port's name is empty.",
      "Name one, or leave the option out to run in this process.",
    );
  const transport =
    port === undefined ? inProcessTransport() : (await import("../device/link/ports.js")).portTransport(port, baud);
  const spare = fallback && port !== undefined ? new Link(inProcessTransport()) : undefined;
  const gauge = new LinkedGauge(new Link(transport), spare);
  if (lazy) return gauge;
  try {
    await gauge.info();
  } catch (error) {
    await gauge.close();
    throw error;
  }
  return gauge;
}
