import { connect } from "node:net";
import type { Readable, Writable } from "node:stream";
import type { ProbeSettings } from "../../../reading/plan/station-schema.js";
import { parseAddress } from "../../../common/address.js";
import { FORMAT_DEFAULTS } from "./formats.js";

const CONNECT_TIMEOUT_MS = 3000;
const KEEP_ALIVE_MS = 2000;
const PARITIES = { N: "none", E: "even", O: "odd" } as const;

export interface Transport {
  input: Readable;
  output?: Writable;
  /** Of a serial port. */
  readLines?(): Promise<{ cts: boolean; dsr: boolean }>;
  close(): Promise<void>;
}

/** Rejects with the system's error if the probe is not there. */
export async function openTransport(settings: ProbeSettings): Promise<Transport> {
  if (settings.tcp !== undefined) return openSocket(settings.tcp);
  if (settings.serial === undefined) return { input: process.stdin, close: async () => void process.stdin.destroy() };
  const { baud, framing, power } = FORMAT_DEFAULTS[settings.format];
  const [dataBits, parity, stopBits] = settings.framing ?? framing;
  const { SerialPort } = await import("serialport");
  const port = new SerialPort({
    path: settings.serial,
    baudRate: settings.baud ?? baud,
    dataBits: Number(dataBits) as 7 | 8,
    parity: PARITIES[parity as keyof typeof PARITIES],
    stopBits: Number(stopBits) as 1 | 2,
    autoOpen: false,
  });
  await new Promise<void>((resolve, reject) => port.open((error) => (error ? reject(error) : resolve())));
  // A pty or a virtual port has no such lines, and needs no power.
  if (power) await new Promise((resolve) => port.set(power, resolve));
  const readLines: Transport["readLines"] = () =>
    new Promise((resolve, reject) => port.get((error, lines) => (lines ? resolve(lines) : reject(error))));
  return { input: port, output: port, readLines, close: () => new Promise((resolve) => port.close(() => resolve())) };
}

function openSocket(address: string): Promise<Transport> {
  return new Promise((resolve, reject) => {
    const socket = connect({ ...parseAddress(address), noDelay: true, timeout: CONNECT_TIMEOUT_MS });
    socket.once("error", reject).once("timeout", () => socket.destroy(new Error("no answer")));
    socket.once("connect", () => {
      socket.setTimeout(0).setKeepAlive(true, KEEP_ALIVE_MS);
      resolve({ input: socket, output: socket, close: async () => void socket.destroy() });
    });
  });
}
