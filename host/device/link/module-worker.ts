// Runs the module for `formgauge controller`, in a thread of its own so that heartbeats go out while it computes.
import { parentPort, workerData } from "node:worker_threads";
import { ABANDON_MS, Pin } from "../../../protocol/board.js";
import { type BoardSettings, HostedModule } from "./hosted-module.js";

export type WorkerMessage = { heartbeatLine: string } | { line: string } | { done: true };

const post = (message: WorkerMessage): void => parentPort!.postMessage(message);
const module = new HostedModule(workerData as BoardSettings, (line) => post({ line }));
const idle = setTimeout(() => module.pins & Pin.Busy && module.abandon(), ABANDON_MS);
post({ heartbeatLine: module.heartbeatLine });
parentPort!.on("message", (bytes: Uint8Array) => {
  module.receive(bytes);
  idle.refresh();
  post({ done: true });
});
