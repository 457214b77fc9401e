import { GaugeError } from "./errors.js";

export interface Address {
  host: string;
  port: number;
}

/** HOST:PORT, or a port alone, which is on loopback. */
export function parseAddress(text: string): Address {
  const match = /^(?:tcp:\/\/)?(?:(?:\[([^\]\s]+)\]|([^:/\s]*)):)?(\d{1,5})$/i.exec(text.trim());
  if (!match || Number(match[3]) > 65535) {
    throw new GaugeError("usage", `"${text}" is not a network address.`, "Write HOST:PORT, such as 127.0.0.1:8101.");
  }
  return { host: match[1] ?? (match[2] || "127.0.0.1"), port: Number(match[3]) };
}

export function formatAddress({ host, port }: Address): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}
