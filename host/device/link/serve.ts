// `formgauge controller`: the module behind a serial port or a listening socket.
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import type { Duplex } from "node:stream";
import { Worker } from "node:worker_threads";
import { ABANDON_MS, HEARTBEAT_MS } from "../../../protocol/board.js";
import { MIN_LINE_BYTES } from "../../../protocol/wire.js";
import { formatAddress, parseAddress } from "../../common/address.js";
import { GaugeError } from "../../common/errors.js";
import { packageFile } from "../../common/package-files.js";
import type { BoardSettings } from "./hosted-module.js";
import type { WorkerMessage } from "./module-worker.js";
import { DEFAULT_BAUD, openSerial } from "./ports.js";

type Board = Pick<BoardSettings, "build" | "pageLimit">;

/** A terminal's input queue holds 4 KiB. */
const WINDOW_BYTES = 4000;
const MOST_CONNECTIONS = 8;
/** Chunks that may wait for the module before the stream is paused. */
const MOST_WAITING = 64;

/** Gives the stream a module of its own, until the stream closes. */
function attach(stream: Duplex, board: Board): void {
  const workerData: BoardSettings = { ...board, windowBytes: WINDOW_BYTES, lineBytes: MIN_LINE_BYTES };
  const worker = new Worker(packageFile("dist/host/device/link/module-worker.js"), { workerData });
  const write = (line: string): unknown =>
    stream.writable && stream.writableLength < 1 << 20 && stream.write(line, "latin1");
  let heartbeatLine = "";
  let waiting = 0;
  const heart = setInterval(() => waiting > 0 && heartbeatLine && write(heartbeatLine), HEARTBEAT_MS);
  worker.on("message", (message: WorkerMessage) => {
    heart.refresh();
    if ("line" in message) write(message.line);
    else if ("heartbeatLine" in message) heartbeatLine = message.heartbeatLine;
    else if (--waiting < MOST_WAITING) stream.resume();
  });
  worker.on("error", (error) => stream.destroy(error));
  stream.on("data", (chunk: Buffer) => {
    if (waiting++ === 0) heart.refresh();
    if (waiting >= MOST_WAITING) stream.pause();
    worker.postMessage(Uint8Array.from(chunk));
  });
  const detach = (): void => {
    clearInterval(heart);
    void worker.terminate();
  };
  stream.on("error", detach).on("close", detach);
}

/** Ends only when the port is lost. */
export async function serveSerial(
  path: string,
  baud: number | undefined,
  board: Board,
  onReady: (place: string) => void,
): Promise<never> {
  const { stream } = await openSerial(path, baud ?? DEFAULT_BAUD);
  attach(stream, board);
  onReady(path);
  const cause = await once(stream, "close").then(
    () => "it closed",
    (error: Error) => error.message,
  );
  throw new GaugeError(
    "link",
    `The port ${path} was lost: ${cause}.`,
    "Check its cable, and start the controller again.",
  );
}

export async function serveSockets(address: string, board: Board, onReady: (place: string) => void): Promise<void> {
  // Without keep-alive, hosts that lost their power would use up the connections.
  const server = createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: ABANDON_MS }, (socket) =>
    attach(socket, board),
  );
  server.maxConnections = MOST_CONNECTIONS;
  const place = parseAddress(address);
  try {
    await once(server.listen(place), "listening");
  } catch (error) {
    throw new GaugeError(
      "link",
      `Cannot listen on ${address} (${(error as NodeJS.ErrnoException).code}).`,
      "Choose a free port of this computer.",
    );
  }
  onReady(`tcp://${formatAddress({ ...place, port: (server.address() as AddressInfo).port })}`);
}
