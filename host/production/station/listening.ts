// Who can reach an address that the station listens on.
import { BlockList, isIP } from "node:net";
import { type Address, formatAddress } from "../../common/address.js";
import { GaugeError } from "../../common/errors.js";

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8);
LOOPBACK.addAddress("::1", "ipv6");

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
