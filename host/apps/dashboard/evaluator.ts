import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { GaugeError } from "../../common/errors.js";
import type { Notation } from "../../pictures/numbers.js";
import { readEvidence } from "../../production/station/replay.js";
import type { Pictures } from "../../production/station/status.js";
import type { Store } from "../../production/store/database.js";
import type { FileEvaluation } from "./api.js";
import type { FileRequest, EvaluationRequest, Reply } from "./evaluation-worker.js";
import { HttpError } from "./http.js";

const MAX_WAITING_REQUESTS = 8;
const EVALUATION_TIMEOUT_MS = 60_000;
const CACHED_PARTS = 8;

/** Hands jobs to the evaluation thread, one at a time. The thread starts with the first. */
export class Evaluator {
  private worker?: Worker;
  private last: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private closed = false;
  /** Every screen asks for the same few parts. */
  private readonly drawn = new Map<string, Promise<Pictures>>();

  /** A monitor has no traces to draw from, and gives no store. */
  constructor(private readonly store?: Store) {}

  async pictures(id: string, notation: Notation = {}): Promise<Pictures> {
    const key = [id, notation.lengths, notation.language].join();
    try {
      const pictures = this.drawn.get(key) ?? this.run<Pictures>({ evidence: readEvidence(this.store!, id), notation });
      this.drawn.set(key, pictures);
      if (this.drawn.size > CACHED_PARTS) this.drawn.delete(this.drawn.keys().next().value!);
      return await pictures;
    } catch (error) {
      this.drawn.delete(key);
      if (!(error instanceof GaugeError)) throw error;
      return { checks: [], note: error.message };
    }
  }

  evaluate(file: FileRequest, notation: Notation = {}): Promise<FileEvaluation> {
    return this.run({ file, notation });
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.worker?.terminate();
  }

  private async run<Value>(request: EvaluationRequest): Promise<Value> {
    if (this.waiting >= MAX_WAITING_REQUESTS)
      throw new HttpError(503, "Too many evaluations are waiting.", "Try again.");
    this.waiting++;
    const turn = this.last.then(() => this.post(request));
    this.last = turn;
    const reply = await turn;
    this.waiting--;
    if ("value" in reply) return reply.value as Value;
    const { code, reason, remedy } = reply.fault;
    throw new GaugeError(code, reason, remedy);
  }

  /** Never rejects. */
  private async post(request: EvaluationRequest): Promise<Reply> {
    try {
      if (this.closed) throw new Error("the station is stopping");
      this.worker ??= new Worker(new URL("evaluation-worker.js", import.meta.url), {
        resourceLimits: { maxOldGenerationSizeMb: 1024 },
      }).on("error", () => (this.worker = undefined));
      const { worker } = this;
      worker.postMessage(request);
      const [reply] = await once(worker, "message", { signal: AbortSignal.timeout(EVALUATION_TIMEOUT_MS) });
      return reply;
    } catch (error) {
      void this.worker?.terminate();
      this.worker = undefined;
      const { name, message } = error as Error;
      const reason = `The evaluation was ended: ${name === "AbortError" ? "it took too long" : message}.`;
      return { fault: { code: "capacity", reason, remedy: "Use the command line for this one." } };
    }
  }
}
