// The station as a Modbus TCP server. docs/station-interfaces.md has the register map.
import { once } from "node:events";
import { type AddressInfo, BlockList, isIP, type Server } from "node:net";
import { type IServiceVector, ServerTCP } from "modbus-serial";
import { type ErrorCode, GaugeError } from "../../common/errors.js";
import { type Address, cannotListen, formatAddress, isListed, isLoopback, parseAddress } from "./address.js";
import type { Station } from "./station.js";

const MAP_VERSION = 1;
const FIRST_CHECK = 10;
const REGISTERS_PER_CHECK = 4;
const SERIAL = 1000;
const START = 1020;
const MAX_CHECKS = 200;
const MAX_CONNECTIONS = 16;
const BITS = 16;

const ILLEGAL_FUNCTION = { modbusErrorCode: 1 };
const ILLEGAL_ADDRESS = { modbusErrorCode: 2 };
const BUSY = { modbusErrorCode: 6 };

const VERDICT_NUMBERS = { pass: 1, fail: 2, undecided: 3 };
const ERROR_NUMBERS: Record<ErrorCode, number> = {
  probe: 1,
  link: 2,
  storage: 3,
  input: 4,
  degenerate: 5,
  "not-converged": 6,
  capacity: 7,
  unsupported: 8,
  plan: 9,
  indicator: 10,
  usage: 11,
};

type Machine = Pick<Station, "status" | "current" | "busy" | "start">;

function statusWord(station: Machine): number {
  const { phase, obstacle, simulated } = station.status();
  // The verdict appears together with the fall of busy, never before it.
  const verdict = station.busy ? undefined : station.current?.verdict;
  const bits = [
    !station.busy && !obstacle && phase !== "stopped",
    station.busy,
    verdict === "pass",
    verdict === "fail" || verdict === "undecided",
    verdict === "no-result",
    verdict === "undecided",
    simulated,
  ];
  return bits.reduce((word, bit, place) => word | (Number(bit) << place), 0);
}

/** All the read-only registers at one moment, so that a read never mixes two parts. */
function outputs(station: Machine): Buffer {
  const { partCount, obstacle } = station.status();
  const results = station.current?.results.slice(0, MAX_CHECKS) ?? [];
  const fault = station.current?.error ?? obstacle;
  const image = Buffer.alloc(2 * SERIAL);
  image.writeUInt16BE(MAP_VERSION, 0);
  image.writeUInt16BE(statusWord(station), 2);
  image.writeUInt32BE(partCount % 2 ** 32, 4);
  image.writeUInt16BE(fault ? ERROR_NUMBERS[fault.code] : 0, 8);
  image.writeUInt16BE(results.length, 10);
  image.writeUInt16BE(Math.floor(performance.now() / 1000) % 2 ** 16, 12);
  for (let check = 0; check < MAX_CHECKS; check++) {
    const offset = 2 * (FIRST_CHECK + REGISTERS_PER_CHECK * check);
    // Zero would read as a perfect part.
    image.writeFloatBE(results[check]?.value ?? NaN, offset);
    image.writeUInt16BE(results[check] ? VERDICT_NUMBERS[results[check].verdict] : 0, offset + 4);
  }
  return image;
}

function registerMap(station: Machine): IServiceVector {
  const serial = Buffer.alloc(2 * (START - SERIAL));
  let startLevel = false;
  // A PLC writes its outputs on every scan, so only a rising edge starts a cycle.
  const setStart = (level: boolean): void => {
    const rising = level && !startLevel;
    startLevel = level;
    if (!rising) return;
    if (station.status().start === "auto") throw ILLEGAL_FUNCTION;
    try {
      // A part that cannot be stored stops the station, which reports it.
      station.start(serial.toString("latin1").split("\0")[0].trim()).catch(() => {});
    } catch {
      throw BUSY;
    }
    serial.fill(0);
  };
  const read = (address: number, count: number): number[] => {
    if (address + count > START + 1) throw ILLEGAL_ADDRESS;
    const image = Buffer.concat([outputs(station), serial, Buffer.of(0, Number(startLevel))]);
    return Array.from({ length: count }, (_, at) => image.readUInt16BE(2 * (address + at)));
  };
  const readOne = (address: number): number => read(address, 1)[0];
  const requireBelow = (address: number, end: number): void => {
    if (address >= end) throw ILLEGAL_ADDRESS;
  };
  return {
    getInputRegister: readOne,
    getHoldingRegister: readOne,
    getMultipleInputRegisters: read,
    getMultipleHoldingRegisters: read,
    getDiscreteInput: (address: number) => (requireBelow(address, BITS), ((statusWord(station) >> address) & 1) === 1),
    getCoil: (address: number) => (requireBelow(address, 1), startLevel),
    setCoil: (address: number, level: boolean) => (requireBelow(address, 1), setStart(level)),
    setRegister: (address: number, value: number) => {
      if (address < SERIAL || address > START) throw ILLEGAL_ADDRESS;
      if (address === START) setStart(value !== 0);
      else serial.writeUInt16BE(value, 2 * (address - SERIAL));
    },
  };
}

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
  station: Machine,
  listen: string,
  allow?: string[],
): Promise<{ address: string; close(): Promise<void> }> {
  const address = parseAddress(listen);
  const allowed = allowedClients(address, allow);
  // The library takes the number 0 for "502", but passes the text "0" on, which asks for any free port.
  const modbus = new ServerTCP(registerMap(station), { host: address.host, port: `${address.port}` as never });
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
