// The thread that `inThread` starts.
import { parentPort, workerData } from "node:worker_threads";
import type { GaugeError } from "../../common/errors.js";
import * as tasks from "./file-tasks.js";

const { task, paths } = workerData as { task: keyof typeof tasks; paths: [string, string] };
try {
  parentPort!.postMessage({ value: (tasks[task] as (...paths: string[]) => unknown)(...paths) });
} catch (error) {
  const { message, reason = message, remedy } = error as GaugeError;
  parentPort!.postMessage({ reason, remedy });
}
