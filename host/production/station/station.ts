// The measuring cycle:  ready → measuring → judged or no-result → measuring → …
// A cycle ends only by storing its part, and nobody hears a verdict before that. If storing fails, the station stops.
import { EventEmitter } from "node:events";
import { setTimeout } from "node:timers/promises";
import { GaugeError } from "../../common/errors.js";
import type { Gauge } from "../../common/types/gauge.js";
import type { Plan } from "../../common/types/plan.js";
import type { Store } from "../store/database.js";
import { newPartId, savePart, seriesId } from "../store/parts.js";
import { countParts } from "../store/queries.js";
import type { Fault, PartRecord, SeriesName } from "../store/records.js";
import { DAY_MS, pruneSomeTraces, type Traces } from "../store/traces.js";
import type { Arrival, PartSource } from "./source.js";
import type { DeviceStatus, Phase, StationStatus } from "./status.js";

const UPKEEP_MS = 1000;

export interface StationSetup {
  name: string;
  plan: Plan;
  planDigest: string;
  source: PartSource;
  start: StationStatus["start"];
  keepTraceDays?: number;
}

export function toFault(error: unknown): Fault {
  if (error instanceof GaugeError) return { code: error.code, reason: error.reason, remedy: error.remedy };
  return { code: "unsupported", reason: `Internal error: ${String(error)}.`, remedy: "Please report it." };
}

export function countSeries(store: Store, series: SeriesName): number {
  return Object.values(countParts(store, seriesId(store, series))).reduce((sum, count) => sum + count);
}

export class Station extends EventEmitter<{ change: []; part: [PartRecord] }> {
  /** The part whose verdict stands. It is withdrawn as soon as the next cycle starts. */
  current?: PartRecord;
  /** Others who want their state shown with the station's. */
  readonly extraDevices: (() => DeviceStatus)[] = [];
  private readonly series: SeriesName;
  private phase: Phase = "ready";
  private partCount: number;
  private lastPartId?: string;
  private partsLeft = Infinity;
  private link: { detail: string; fault?: Fault } = { detail: "connected" };
  /** The cycle or the mastering that is under way. */
  private task?: Promise<unknown>;
  private failure?: unknown;
  private readonly stopping = new AbortController();

  constructor(
    private readonly setup: StationSetup,
    private readonly gauge: Gauge,
    private readonly store: Store,
  ) {
    super();
    this.series = { station: setup.name, part: setup.plan.part, simulated: setup.source.simulated };
    this.partCount = countSeries(store, this.series);
  }

  get busy(): boolean {
    return this.task !== undefined;
  }

  status(): StationStatus {
    const { devices, obstacle, mastering } = this.setup.source.status();
    const { detail, fault } = this.link;
    const link = { name: "Controller", ok: !fault, detail: fault?.reason ?? detail };
    const hindrance = this.failure ?? (this.stopping.signal.aborted ? undefined : obstacle);
    return {
      ...this.series,
      phase: this.phase,
      start: this.setup.start,
      obstacle: hindrance ? toFault(hindrance) : fault,
      partCount: this.partCount,
      lastPartId: this.lastPartId,
      devices: [link, ...devices, ...this.extraDevices.map((device) => device())],
      mastering,
    };
  }

  /** Until `stop`, the end of the source or this many parts. Rejects if a part cannot be stored. */
  async run(parts = Infinity): Promise<void> {
    this.partsLeft = parts;
    const fail = (error: unknown): void => this.stop(error);
    await Promise.all([this.keepUp().catch(fail), this.setup.start === "auto" && this.measureAll().catch(fail)]);
    await this.task?.catch(() => {});
    if (this.failure) this.current = undefined;
    this.enter("stopped");
    if (this.failure) throw this.failure;
  }

  stop(failure?: unknown): void {
    this.failure ??= failure;
    this.stopping.abort();
    this.setup.source.close();
  }

  /**
   * Throws at once if no cycle can begin. An obstacle does not refuse: it ends the cycle with no result, so that the
   * last part's pass is never left standing for this one.
   */
  start(serial?: string): Promise<PartRecord> {
    if (this.setup.start === "auto") {
      throw new GaugeError("usage", "This station measures without a start signal.", "Run it with --start request.");
    }
    return this.alone(async () => {
      this.current = undefined;
      this.enter("measuring");
      const arrival = await this.setup.source.next();
      if (!arrival) throw new GaugeError("usage", "The station is stopping.", "Start it again.");
      arrival.serial = serial || arrival.serial;
      return this.cycle(arrival);
    });
  }

  master(step: number): Promise<void> {
    return this.alone(async () => {
      const { source } = this.setup;
      if (!source.master) throw new GaugeError("usage", "This station has no probes.", "Nothing needs mastering.");
      this.current = undefined;
      this.enter("ready");
      await source.master(step);
    });
  }

  private alone<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.task || this.stopping.signal.aborted) {
      throw new GaugeError("usage", `The station is ${this.task ? "busy" : "stopping"}.`, "Wait until it is ready.");
    }
    const task = work()
      .catch((error) => {
        if (error instanceof GaugeError && error.code === "storage") this.stop(error);
        throw error;
      })
      .finally(() => {
        this.task = undefined;
        this.emit("change");
      });
    return (this.task = task);
  }

  private async measureAll(): Promise<void> {
    const { source } = this.setup;
    for (let arrival; !this.stopping.signal.aborted && (arrival = await source.next());) {
      while (source.canWait && this.link.fault) if (!(await this.pause())) return;
      if (this.stopping.signal.aborted) return;
      // In this mode only a refused request for mastering can be in the way.
      await this.task?.catch(() => {});
      const part = arrival;
      await this.alone(() => this.cycle(part));
    }
    this.stop();
  }

  private async cycle(arrival: Arrival): Promise<PartRecord> {
    this.current = undefined;
    this.enter("measuring");
    const { plan } = this.setup;
    let traces: Traces | undefined;
    let part: PartRecord | undefined;
    const live = this.gauge.startPart();
    try {
      const fromFiles = [...plan.features].flatMap(([name, { data }]) => (data ? [[name, data] as const] : []));
      traces = new Map([...fromFiles, ...(await arrival.measure((feature, readings) => live.push(feature, readings)))]);
      await live.finish(plan, {
        data: traces,
        beforeVerdict: ({ verdict, results, controller }) => {
          part = this.keep(arrival, traces, { verdict, results, controller });
        },
      });
      this.link.fault = undefined;
    } catch (error) {
      await live.abandon().catch(() => {});
      const fault = toFault(error);
      if (fault.code === "storage") throw error;
      if (fault.code === "link") this.link.fault = fault;
      part ??= this.keep(arrival, traces, { verdict: "no-result", results: [], error: fault });
    }
    const stored = (this.current = part!);
    this.lastPartId = stored.id;
    this.partCount++;
    this.enter(stored.verdict === "no-result" ? "no-result" : "judged");
    this.emit("part", stored);
    if (--this.partsLeft <= 0) this.stop();
    return stored;
  }

  private keep(
    { serial, origins }: Arrival,
    traces: Traces | undefined,
    outcome: Pick<PartRecord, "verdict" | "results" | "controller" | "error">,
  ): PartRecord {
    const now = new Date();
    const heading = { id: newPartId(now.getTime()), ...this.series, serial, measuredAt: now.toISOString() };
    const part = { ...heading, ...outcome, planDigest: this.setup.planDigest };
    savePart(this.store, part, { traces, origins });
    return part;
  }

  /** Between cycles: the link's heartbeat, and pruning. */
  private async keepUp(): Promise<void> {
    const { keepTraceDays } = this.setup;
    do {
      // A station that is never idle still prunes, but not while readings are being timed.
      const timing = this.busy && this.setup.start === "request";
      if (keepTraceDays !== undefined && !timing) pruneSomeTraces(this.store, Date.now() - keepTraceDays * DAY_MS);
      if (!this.busy) {
        this.link = await this.gauge.info().then(
          ({ runtime, build }) => ({ detail: `${runtime}, ${build} build` }),
          (error) => ({ ...this.link, fault: toFault(error) }),
        );
      }
      this.emit("change");
    } while (await this.pause());
  }

  /** False if the station is stopping. */
  private pause(): Promise<boolean> {
    return setTimeout(UPKEEP_MS, true, { signal: this.stopping.signal }).catch(() => false);
  }

  private enter(phase: Phase): void {
    this.phase = phase;
    this.emit("change");
  }
}
