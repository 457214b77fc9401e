import { BlockList, isIP } from "node:net";
import { GaugeError } from "../../common/errors.js";

export interface Address {
  host: string;
  port: number;
}

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8);
LOOPBACK.addAddress("::1", "ipv6");

/** HOST:PORT, or a port alone, which is on loopback. */
export function parseAddress(text: string): Address {
  const match = /^(?:tcp:\/\/)?(?:(?:\[([\da-f:.]+)\]|([\w.-]*)):)?(\d{1,5})$/i.exec(text.trim());
  if (!match || Number(match[3]) > 65535) {
    throw new GaugeError("usage", `"${text}" is not an address.`, "Write HOST:PORT, such as 127.0.0.1:8101.");
  }
  return { host: match[1] ?? (match[2] || "127.0.0.1"), port: Number(match[3]) };
}

export function formatAddress({ host, port }: Address): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}

export function isListed(list: BlockList, ip: string): boolean {
  return isIP(ip) !== 0 && list.check(ip, isIP(ip) === 6 ? "ipv6" : "ipv4");
}

export function isLoopback(host: string): boolean {
  return host.toLowerCase() === "localhost" || isListed(LOOPBACK, host);
}

export function cannotListen(address: Address, error: NodeJS.ErrnoException, flag: string): GaugeError {
  const causes: Record<string, string | undefined> = {
    EADDRINUSE: "another program uses that port",
    EACCES: "this user may not use that port",
  };
  const cause = causes[error.code ?? ""] ?? `that is not one of this computer's addresses (${error.code})`;
  return new GaugeError("usage", `Cannot listen on ${formatAddress(address)}: ${cause}.`, `Give ${flag} another.`);
}
