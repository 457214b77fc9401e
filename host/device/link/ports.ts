// Opens a serial port or a TCP socket as a stream of bytes.
import { once } from "node:events";
import { readdir } from "node:fs/promises";
import { connect } from "node:net";
import type { Duplex } from "node:stream";
import { parseAddress } from "../../common/address.js";
import { GaugeError } from "../../common/errors.js";
import { lastingName } from "./lasting-name.js";
import { splitLines } from "./line-splitter.js";
import type { Transport } from "./transport.js";

export const DEFAULT_BAUD = 921600;
/** A start bit, eight data bits and a stop bit. */
const BITS_PER_BYTE = 10;
const CONNECT_MS = 3000;

export interface OpenPort {
  stream: Duplex;
  close(): Promise<void>;
}

export async function openSerial(path: string, baudRate: number): Promise<OpenPort> {
  const { SerialPort } = await import("serialport");
  // Without `hupcl`, closing the port does not reset a development board.
  const port = new SerialPort({ path, baudRate, hupcl: false, autoOpen: false });
  try {
    await new Promise<void>((resolve, reject) => port.open((error) => (error ? reject(error) : resolve())));
  } catch (error) {
    const cause = (error as Error).message.replace(/^Error:? /, "");
    const remedy = "Check the cable, that no other program holds the port, and its name with `formgauge ports`.";
    throw new GaugeError("link", `Cannot open ${path}: ${cause}.`, remedy);
  }
  return {
    stream: port,
    close: () => new Promise((resolve) => (port.isOpen ? port.close(() => resolve()) : resolve())),
  };
}

export async function listSerialPorts(): Promise<{ path: string; description: string }[]> {
  const { SerialPort } = await import("serialport");
  try {
    return (await SerialPort.list()).map(({ path, manufacturer, vendorId, productId, serialNumber }) => ({
      path,
      description: [manufacturer, vendorId && `${vendorId}:${productId}`, serialNumber].filter(Boolean).join(" "),
    }));
  } catch {
    // On Linux the library asks udevadm, which small systems lack.
    const names = await readdir("/dev").catch((): string[] => []);
    return names
      .filter((name) => /^tty(USB|ACM|AMA|S)\d+$/.test(name))
      .map((name) => ({ path: `/dev/${name}`, description: "" }));
  }
}

async function openSocket(address: string): Promise<OpenPort> {
  const socket = connect({ ...parseAddress(address), noDelay: true });
  try {
    await once(socket, "connect", { signal: AbortSignal.timeout(CONNECT_MS) });
  } catch (error) {
    socket.destroy();
    const cause = (error as Error).name === "AbortError" ? "no answer" : (error as NodeJS.ErrnoException).code;
    throw new GaugeError("link", `Cannot connect to ${address}: ${cause}.`, "Check that the controller listens there.");
  }
  return { stream: socket, close: async () => void socket.destroy() };
}

/** `port` is a serial path or `tcp://HOST:PORT`. A socket may end in a serial line, so the baud rate paces it too. */
export function portTransport(port: string, baud = DEFAULT_BAUD, linksFolder?: string): Transport {
  if (!Number.isInteger(baud) || baud <= 0) {
    throw new GaugeError("usage", `${baud} is not a baud rate.`, "Give a whole number, like 921600.");
  }
  let serialPath = port;
  async function openSameDevice(): Promise<OpenPort> {
    // Before the port is opened, which may reset the board.
    serialPath = await lastingName(serialPath, linksFolder);
    return openSerial(serialPath, baud);
  }
  return {
    name: port,
    byteMs: (1000 * BITS_PER_BYTE) / baud,
    async open(events) {
      const { stream, close } = await (port.startsWith("tcp://") ? openSocket(port.slice(6)) : openSameDevice());
      const split = splitLines(events.line);
      let open = true;
      const lose = (cause: string): void => {
        if (open) events.closed(cause);
        open = false;
      };
      stream.on("data", (chunk: Buffer) => {
        events.bytes(chunk.length);
        split(chunk);
      });
      stream.on("error", (error) => lose(error.message));
      stream.on("close", () => lose("the connection closed"));
      return {
        write: (bytes) => void (open && stream.write(bytes)),
        close() {
          open = false;
          return close();
        },
      };
    },
  };
}
