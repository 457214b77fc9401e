import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { GaugeError } from "../../common/errors.js";
import type * as tasks from "./file-tasks.js";

type Tasks = typeof tasks;

/**
 * A station goes on measuring meanwhile. And the task's files are truly closed afterwards, so that they can be renamed:
 * the driver keeps one open and locked until its statements are collected, or their thread ends.
 */
export async function inThread<Task extends keyof Tasks>(
  task: Task,
  ...paths: Parameters<Tasks[Task]>
): Promise<ReturnType<Tasks[Task]>> {
  const worker = new Worker(new URL("file-worker.js", import.meta.url), { workerData: { task, paths } });
  const [[{ value, reason, remedy }]] = await Promise.all([once(worker, "message"), once(worker, "exit")]);
  if (reason === undefined) return value;
  throw remedy === undefined ? new Error(reason) : new GaugeError("storage", reason, remedy);
}
