// The measuring cycle:  ready → measuring → judged or no-result → measuring → …
// A cycle ends only by storing its part, and nobody hears a verdict before that. If storing fails, the station stops.
import { EventEmitter } from "node:events";
import { setTimeout } from "node:timers/promises";
import { GaugeError } from "../../common/errors.js";
import type { Gauge } from "../../common/types/gauge.js";
import type { Store } from "../store/database.js";
import { newPartId, savePart } from "../store/parts.js";
import type { PartRecord } from "../store/records.js";
import { pruneOldTraces, type Traces } from "../store/traces.js";
import { ControllerWatch } from "./controller-watch.js";
import { AT_A_STATION, isJudgedAsRead, setUpNotices, toFault, withoutResult } from "./judging.js";
import { Latch } from "./latch.js";
import type { OffsetOrder } from "./offsets/tool-offsets.js";
import { PlanWatch } from "./plan-watch.js";
import { rehearseStation } from "./rehearsal.js";
import { type StationSetup, countSeries, seriesOf } from "./setup.js";
import type { PlcSignals } from "./signal.js";
import type { Arrival } from "./source.js";
import type { DeviceStatus, Phase, StationStatus } from "./status.js";

const UPKEEP_MS = 1000;
const REHEARSAL = "rehearsal";
const LOCKED_OUT = new GaugeError(
  "storage",
  "Another program has the database locked.",
  "Close it. The part's verdict waits.",
);

/** What the machine says of the part that it starts. Both come back with the verdict. */
export type StartRequest = Pick<PartRecord, "serial" | "request">;

export class Station extends EventEmitter<{ change: []; part: [PartRecord]; news: [string] }> {
  /** The part whose verdict stands. It is withdrawn as soon as the next cycle starts. */
  current?: PartRecord;
  readonly latch = new Latch();
  /** Others who want their state shown with the station's. */
  readonly extraDevices: (() => DeviceStatus)[] = [];
  private readonly controller: ControllerWatch;
  private readonly planWatch: PlanWatch;
  private rehearsed = false;
  private phase: Phase = "ready";
  private partCount: number;
  private lastPartId?: string;
  private partsLeft = Infinity;
  private foundNotices = new Map<string, string>();
  private masterRead: Pick<NonNullable<StationStatus["mastering"]>, "reading" | "refusal"> = {};
  /** The cycle or the mastering that is under way. */
  private underWay?: Promise<unknown>;
  private failure?: unknown;
  private readonly stopping = new AbortController();

  constructor(
    private setup: StationSetup,
    private readonly gauge: Gauge,
    private readonly store: Store,
  ) {
    super();
    this.controller = new ControllerWatch(gauge);
    this.planWatch = new PlanWatch(setup, store, (text) => this.emit("news", text));
    this.partCount = countSeries(store, seriesOf(setup));
  }

  get busy(): boolean {
    return this.underWay !== undefined;
  }

  get plc(): PlcSignals {
    return this.setup.plc;
  }

  status(): StationStatus {
    const { devices, obstacle, mastering, ...rest } = this.setup.source.status();
    const offsets = this.setup.offsets.status();
    const locked = this.store.lockedOut && this.busy ? LOCKED_OUT : undefined;
    const hindrance = this.failure ?? (this.stopping.signal.aborted ? undefined : (obstacle ?? locked));
    return {
      ...seriesOf(this.setup),
      phase: this.phase,
      start: this.setup.start,
      obstacle: hindrance ? toFault(hindrance) : this.controller.fault,
      partCount: this.partCount,
      lastPartId: this.lastPartId,
      devices: [this.controller.status(), ...devices, ...this.extraDevices.map((device) => device())],
      notices: [
        ...this.planWatch.notices,
        ...this.setup.notices,
        ...this.foundNotices.values(),
        ...this.setup.offsets.notices(),
      ],
      ...(offsets.length > 0 && { offsets }),
      mastering: mastering && { ...mastering, ...this.masterRead },
      ...rest,
    };
  }

  /** Looks for the controller, and takes off its pins whatever verdict an earlier run left there. */
  async greetController(): Promise<void> {
    await this.controller.check();
    await this.rehearse();
    await this.controller.withPinsCleared();
  }

  /** Until `stop`, the end of the source or this many parts. Rejects if a part cannot be stored. */
  async run(parts = Infinity): Promise<void> {
    this.partsLeft = parts;
    const fail = (error: unknown): void => this.stop(error);
    await Promise.all([this.keepUp().catch(fail), this.setup.start === "auto" && this.measureAll().catch(fail)]);
    await this.underWay?.catch(() => {});
    if (this.failure) this.current = undefined;
    this.enter("stopped");
    await this.controller.withPinsCleared();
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
  start({ serial, request }: StartRequest = {}): Promise<PartRecord> {
    if (this.setup.start === "auto") {
      throw new GaugeError("usage", "This station measures without a start signal.", "Run it with --start request.");
    }
    return this.alone(async () => {
      this.current = undefined;
      this.enter("measuring");
      const arrival = await this.setup.source.next();
      if (!arrival) throw new GaugeError("usage", "The station is stopping.", "Start it again.");
      arrival.serial = serial || arrival.serial;
      return this.cycle(arrival, request);
    });
  }

  master(step: number): Promise<void> {
    return this.alone(async () => {
      const { source } = this.setup;
      try {
        if (!source.master) throw new GaugeError("usage", "This station has no probes.", "Nothing needs mastering.");
        [this.current, this.masterRead] = [undefined, { reading: true }];
        this.enter("ready");
        await this.controller.withPinsCleared(() => source.master!(step));
        this.masterRead = {};
      } catch (error) {
        this.masterRead = { refusal: toFault(error) };
        throw error;
      }
    });
  }

  /** Takes a machine's word on an offset, even during a cycle. Throws at once for an unknown tool. */
  steer(order: OffsetOrder): Promise<void> {
    return this.setup.offsets.obey(order, this.stopping.signal).then(
      () => void this.emit("change"),
      (error) => (this.stop(error), Promise.reject(error)),
    );
  }

  private alone<Result>(act: () => Promise<Result>): Promise<Result> {
    if (this.underWay || this.stopping.signal.aborted) {
      throw new GaugeError(
        "usage",
        `The station is ${this.underWay ? "busy" : "stopping"}.`,
        "Wait until it is ready.",
      );
    }
    const done = act()
      .catch((error) => {
        if (error instanceof GaugeError && error.code === "storage") this.stop(error);
        throw error;
      })
      .finally(() => {
        this.underWay = undefined;
        this.emit("change");
      });
    return (this.underWay = done);
  }

  private async measureAll(): Promise<void> {
    while (!this.stopping.signal.aborted) {
      const { source } = this.setup;
      const arrival = await source.next();
      while (arrival && source.canWait && this.controller.fault) if (!(await this.pause())) return;
      // In this mode only a refused request for mastering can be in the way.
      await this.underWay?.catch(() => {});
      this.takeUpPlan();
      // A source that was replaced has left its part for the new one.
      if (source !== this.setup.source) continue;
      if (!arrival || this.stopping.signal.aborted) break;
      await this.alone(() => this.cycle(arrival));
    }
    this.stop();
  }

  private async cycle(arrival: Arrival, request?: number): Promise<PartRecord> {
    this.current = undefined;
    this.enter("measuring");
    const { plan, planDigest, offsets } = this.setup;
    let traces: Traces | undefined;
    let part: PartRecord | undefined;
    const keep = async (outcome: Pick<PartRecord, "verdict" | "results" | "controller" | "error">): Promise<void> => {
      const now = new Date();
      const heading = { id: newPartId(now.getTime()), ...seriesOf(this.setup), measuredAt: now.toISOString() };
      const record: PartRecord = {
        ...heading,
        serial: arrival.serial,
        ...(request !== undefined && { request }),
        ...outcome,
        planDigest,
      };
      await this.store.whenFree(() => {
        if (offsets.rules.length > 0) record.offsets = offsets.learnFrom(record);
        savePart(this.store, record, { traces, origins: arrival.origins });
      }, this.stopping.signal);
      part = record;
    };
    const live = this.gauge.startPart();
    try {
      const fromFiles = [...plan.features].flatMap(([name, { data }]) => (data ? [[name, data] as const] : []));
      const measured = await arrival.measure(
        (name, readings) => isJudgedAsRead(plan, name) && live.push(name, readings),
      );
      traces = new Map([...fromFiles, ...measured]);
      await live.finish(plan, {
        ...AT_A_STATION,
        data: traces,
        beforeVerdict: ({ verdict, results, controller }) => keep({ verdict, results, controller }),
      });
      this.controller.fault = undefined;
    } catch (error) {
      await live.abandon().catch(() => {});
      const fault = toFault(error);
      if (fault.code === "storage") throw error;
      if (fault.code === "link") this.controller.fault = fault;
      if (!part) await keep(withoutResult(error));
    }
    return this.announce(part!);
  }

  private announce(part: PartRecord): PartRecord {
    [this.current, this.lastPartId] = [part, part.id];
    this.latch.add(part, ++this.partCount);
    if (part.verdict !== "no-result") this.foundNotices.delete(REHEARSAL);
    for (const [key, notice] of setUpNotices(part.results)) {
      if (!this.foundNotices.has(key)) this.emit("news", `Notice. ${notice}`);
      this.foundNotices.set(key, notice);
    }
    this.enter(part.verdict === "no-result" ? "no-result" : "judged");
    this.emit("part", part);
    if (--this.partsLeft <= 0) this.stop();
    return part;
  }

  /** Only between parts. The verdict that stands stays, since the machine may not have read it yet. */
  private takeUpPlan(): void {
    const next = this.stopping.signal.aborted ? undefined : this.planWatch.take();
    if (!next) return;
    const { source } = this.setup;
    [this.setup, this.foundNotices] = [next, new Map()];
    this.partCount = countSeries(this.store, seriesOf(next));
    if (next.source === source) return;
    source.close();
    void next.source.open?.();
  }

  /** Between cycles: the link's heartbeat, an edited plan, and pruning. */
  private async keepUp(): Promise<void> {
    let said = this.status().obstacle?.reason;
    do {
      const { keepTraceDays } = this.setup;
      // A station that is never idle still prunes, but not while readings are being timed.
      const timing = this.busy && this.setup.start === "request";
      if (keepTraceDays !== undefined && !timing) pruneOldTraces(this.store, keepTraceDays);
      if (!timing) await this.planWatch.look();
      if (!this.busy) this.takeUpPlan();
      if (!this.busy) await this.controller.check();
      const notice = await this.rehearse();
      if (notice) this.emit("news", `Notice. ${notice}`);
      const { obstacle } = this.status();
      if (obstacle?.reason !== said && !this.stopping.signal.aborted)
        this.emit("news", obstacle ? `Not ready. ${obstacle.reason} ${obstacle.remedy}` : "Ready.");
      said = obstacle?.reason;
      this.emit("change");
    } while (await this.pause());
  }

  /** Only before the first part, whose verdict it would take off the pins. Resolves to a new notice. */
  private async rehearse(): Promise<string | void> {
    if (!this.setup.options.rehearse || this.rehearsed || this.busy || this.lastPartId || this.controller.fault) return;
    const found = await rehearseStation(this.gauge, this.setup, this.store);
    if (!found) return;
    this.rehearsed = true;
    if (!found.isWarning) return void this.emit("news", found.text);
    this.foundNotices.set(REHEARSAL, found.text);
    return found.text;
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
