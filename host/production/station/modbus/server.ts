// The station as a Modbus TCP server.
import { once } from "node:events";
import { type AddressInfo, BlockList, isIP, type Server } from "node:net";
import { ServerTCP } from "modbus-serial";
import { type Address, formatAddress, parseAddress } from "../../../common/address.js";
import { GaugeError } from "../../../common/errors.js";
import type { Store } from "../../store/database.js";
import { cannotListen, isListed, isLoopback } from "../listening.js";
import type { Station } from "../station.js";
import { Handshake } from "./handshake.js";
import { registerMap } from "./register-map.js";

const MAX_CONNECTIONS = 16;

/** Who may connect. Modbus has no passwords, so beyond loopback the list is a must. */
function allowedClients(address: Address, allowed: string[] = []): BlockList | undefined {
  if (allowed.length === 0) {
    if (isLoopback(address.host)) return undefined;
    const remedy = "Give --modbus-allow with the PLC's address, such as 192.168.0.10 or 192.168.0.0/24.";
    throw new GaugeError("usage", "Modbus beyond loopback needs a list of allowed addresses.", remedy);
  }
  const list = new BlockList();
  for (const entry of allowed) {
    const [, ip = "", prefix] = /^([^/]+)(?:\/([1-9]\d{0,2}))?$/.exec(entry) ?? [];
    const bits = isIP(ip) === 6 ? 128 : 32;
    if (!isIP(ip) || Number(prefix) > bits) {
      throw new GaugeError("usage", `"${entry}" is not an IP address.`, "Write 192.168.0.10, or 192.168.0.0/24.");
    }
    list.addSubnet(ip, Number(prefix ?? bits), bits === 128 ? "ipv6" : "ipv4");
  }
  return list;
}

export async function serveModbus(
  station: Station,
  store: Store,
  listen: string,
  allow?: string[],
): Promise<{ address: string; close(): Promise<void> }> {
  const address = parseAddress(listen);
  const allowed = allowedClients(address, allow);
  // The library takes the number 0 for "502", but passes the text "0" on, which asks for any free port.
  const modbus = new ServerTCP(registerMap(station, new Handshake(station, store)), {
    host: address.host,
    port: `${address.port}` as never,
  });
  // It has no option for turning clients away, either.
  const server = (modbus as unknown as { _server: Server })._server;
  server.prependListener("connection", (socket) => {
    if (allowed && !isListed(allowed, socket.remoteAddress ?? "")) return void socket.destroy();
    socket.setNoDelay().setKeepAlive(true, 5000);
    // A PLC that restarts leaves its old connections behind, so the oldest gives way.
    if (modbus.socks.size >= MAX_CONNECTIONS) modbus.socks.keys().next().value?.destroy();
    socket.on("data", () => socket.writableLength > 1e6 && socket.destroy());
  });
  modbus.on("error", () => {});
  await once(server, "listening").catch((error) => Promise.reject(cannotListen(address, error, "--modbus")));
  return {
    address: formatAddress({ host: address.host, port: (server.address() as AddressInfo).port }),
    close: () => new Promise((resolve) => modbus.close(() => resolve())),
  };
}
