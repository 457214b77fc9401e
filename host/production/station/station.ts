// The station's states:  ready → measuring → judged or no-result → measuring → …
// It does one thing at a time, and its plan changes only in between. If a write to the store fails, it stops.
import { EventEmitter } from "node:events";
import { GaugeError } from "../../common/errors.js";
import type { Gauge } from "../../common/types/gauge.js";
import type { Store } from "../store/database.js";
import { logEvent, type NewEvent } from "../store/events.js";
import type { PartRecord, StationEvent, TraceFields } from "../store/records.js";
import { ControllerWatch } from "./controller-watch.js";
import { type Bench, runCycle } from "./cycle.js";
import { toFault } from "./judging.js";
import { Latch } from "./latch.js";
import { NextFields, readLabel } from "./next-fields.js";
import type { OffsetOrder } from "./offsets/tool-offsets.js";
import { labelsOf } from "./plans/compatibility.js";
import { type Asker, PlanChoice, type PlanName } from "./plans/plan-choice.js";
import { planOfTool } from "./plans/tools.js";
import { type StationSetup, seriesOf, totalOf } from "./setup.js";
import type { PlcSignals } from "./signal.js";
import type { Arrival } from "./source.js";
import type { DeviceStatus, Phase, StationStatus } from "./status.js";
import { keepUp, pause, rehearsePlans } from "./upkeep.js";

const LOCKED_OUT = new GaugeError(
  "storage",
  "Another program has the database locked.",
  "Close it. The part's verdict waits.",
);

/** Who gives an order, such as "plc", and the plan that it is meant for. */
export interface Order {
  source?: string;
  plan?: PlanName;
}

/** What the machine says of the part that it starts. `fields` hold for this part alone. */
export type StartRequest = Order & Pick<PartRecord, "serial" | "request"> & { fields?: TraceFields };

export class Station extends EventEmitter<{ change: []; part: [PartRecord]; news: [string] }> {
  /** The part whose verdict stands. It is withdrawn as soon as the next cycle starts, but outlasts a change of plan. */
  current?: PartRecord;
  readonly latch = new Latch();
  readonly plans: PlanChoice;
  /** Others who want their state shown with the station's. */
  readonly extraDevices: (() => DeviceStatus)[] = [];
  readonly extraStatus: (() => Pick<StationStatus, "notices" | "disk" | "backup">)[] = [];
  private readonly bench: Bench;
  private readonly fields: NextFields;
  private phase: Phase = "ready";
  private partsLeft = Infinity;
  private masterRead: Pick<NonNullable<StationStatus["mastering"]>, "reading" | "refusal"> = {};
  /** The cycle or the mastering that is under way. */
  private underWay?: Promise<unknown>;
  private failure?: unknown;
  private readonly stopping = new AbortController();

  constructor(
    setups: StationSetup | StationSetup[],
    gauge: Gauge,
    private readonly store: Store,
  ) {
    super();
    this.bench = { gauge, store, controller: new ControllerWatch(gauge), stopping: this.stopping.signal };
    this.plans = new PlanChoice([setups].flat(), store, this.stopping.signal, (text) => this.emit("news", text));
    this.fields = new NextFields(store, seriesOf(this.setup));
  }

  get setup(): StationSetup {
    return this.plans.inUse.setup;
  }

  get busy(): boolean {
    return this.underWay !== undefined;
  }

  get plc(): PlcSignals {
    return this.setup.plc;
  }

  get nextFields(): TraceFields {
    return this.fields.values;
  }

  /** Of all its plans, so that a change of plan is never taken for a new part. */
  get partCount(): number {
    return this.plans.all.reduce((sum, { counts }) => sum + totalOf(counts), 0);
  }

  status(): StationStatus {
    const { plans, setup, labels } = this;
    const { devices, obstacle, mastering, ...rest } = setup.source.status();
    const offsets = setup.offsets.status();
    const locked = this.store.lockedOut && this.busy ? LOCKED_OUT : undefined;
    // Until a serial number has brought in its plan, this one's mastering may not be wanted.
    const inTheWay = plans.obstacle ?? (plans.isChosen || !mastering || rest.probeFault ? obstacle : undefined);
    const hindrance = this.failure ?? (this.stopping.signal.aborted ? undefined : (inTheWay ?? locked));
    const extras = this.extraStatus.map((extra) => extra());
    return {
      ...Object.assign(seriesOf(setup), ...extras),
      phase: this.phase,
      start: setup.start,
      obstacle: hindrance ? toFault(hindrance) : this.bench.controller.fault,
      partCount: totalOf(plans.inUse.counts),
      lastPartId: plans.inUse.lastPartId,
      devices: [this.bench.controller.status(), ...devices, ...this.extraDevices.map((device) => device())],
      notices: [...plans.all.flatMap((plan) => plan.notices()), ...extras.flatMap(({ notices = [] }) => notices)],
      ...(offsets.length > 0 && { offsets }),
      mastering: mastering && { ...mastering, ...this.masterRead },
      ...rest,
      ...(plans.areSeveral && { plans: plans.status() }),
      fields: this.fields.values,
      ...(Object.keys(labels).length > 0 && { labels }),
    };
  }

  /** Looks for the controller, and takes off its pins whatever verdict an earlier run left there. */
  async greetController(): Promise<void> {
    await this.bench.controller.check();
    await rehearsePlans(this, this.bench);
    await this.bench.controller.withPinsCleared();
  }

  /** Until `stop`, the end of the source or this many parts. Rejects if a part cannot be stored. */
  async run(parts = Infinity): Promise<void> {
    this.partsLeft = parts;
    const fail = (error: unknown): void => this.stop(error);
    await Promise.all([
      keepUp(this, this.bench).catch(fail),
      this.setup.start === "auto" && this.measureAll().catch(fail),
    ]);
    await this.idle();
    if (this.failure) this.current = undefined;
    this.enter("stopped");
    await this.bench.controller.withPinsCleared();
    if (this.failure) throw this.failure;
  }

  stop(failure?: unknown): void {
    this.failure ??= failure;
    this.stopping.abort();
    void this.setup.source.close();
  }

  async idle(): Promise<void> {
    while (this.underWay) await this.underWay.catch(() => {});
  }

  /**
   * Throws at once if no cycle can begin. An obstacle does not refuse, nor does a doubt about the plan: each ends the
   * cycle with no result, so that the last part's pass is never left standing for this one.
   */
  start(order: StartRequest = {}): Promise<PartRecord> {
    if (this.setup.start === "auto") {
      throw new GaugeError("usage", "This station measures without a start signal.", "Run it with --start request.");
    }
    const serial = order.serial || undefined;
    if (readLabel(this.labels, serial)) {
      throw new GaugeError("usage", `${serial} is a trace field's label, and no serial number.`, "Scan the part.");
    }
    return this.alone(async () => {
      const given = { ...this.fields.with(order.fields), request: order.request };
      this.current = undefined;
      this.enter("measuring");
      try {
        await this.turnTo(order, serial);
      } catch (error) {
        return this.cycle({ serial, measure: () => Promise.reject(error) }, given);
      }
      await this.plans.handedOver();
      const arrival = await this.setup.source.next();
      if (!arrival) throw new GaugeError("usage", "The station is stopping.", "Start it again.");
      arrival.serial = serial ?? arrival.serial;
      return this.cycle(this.withSerialChecked(arrival), given);
    });
  }

  master(step: number, order: Order = {}): Promise<void> {
    const asker = this.askerOf(order.source);
    const log = (text: string): unknown =>
      logEvent(this.store, seriesOf(this.setup), { kind: "mastering", text, ...asker });
    return this.alone(async () => {
      try {
        if (!this.setup.source.master)
          throw new GaugeError("usage", "This station has no probes.", "Nothing needs mastering.");
        // Mastering the plan that a serial number brought in does not choose it.
        const turned = order.plan === this.plans.inUse.part ? undefined : this.turnTo(order);
        [this.current, this.masterRead] = [undefined, { reading: true }];
        this.enter("ready");
        await this.bench.controller.withPinsCleared(async () => {
          await turned;
          await this.plans.handedOver();
          await this.setup.source.master!(step, log);
        });
        this.masterRead = {};
      } catch (error) {
        const refusal = toFault(error);
        this.masterRead = { refusal };
        if (refusal.code === "probe") await this.log({ kind: "mastering-refused", text: refusal.reason, ...asker });
        throw error;
      }
    });
  }

  /** Throws at once while busy. A name that no plan has rejects, and leaves none chosen. */
  choose(order: Required<Order>): Promise<void> {
    this.requireIdle();
    return this.stored(this.turnTo(order));
  }

  /** Even during a cycle, whose part keeps the fields that it began with. */
  setFields(changes: TraceFields): Promise<void> {
    return this.stored(this.fields.change(changes, this.stopping.signal));
  }

  /** Throws at once unless the barcode is a trace field's. */
  scanLabel(code: string): Promise<void> {
    const changes = readLabel(this.labels, code);
    if (!changes) throw new GaugeError("usage", "The barcode begins with no label.", "Add it to station.labels.");
    return this.setFields(changes);
  }

  /** For the plan in use, and in the standing operator's name unless the event has another. */
  log(event: NewEvent): Promise<StationEvent> {
    const series = seriesOf(this.setup);
    const signed = { ...event, operator: event.operator ?? this.nextFields.operator };
    return this.stored(this.store.whenFree(() => logEvent(this.store, series, signed), this.stopping.signal));
  }

  /** Takes a machine's word on an offset, even during a cycle. Throws at once for an unknown tool. */
  steer(order: OffsetOrder): Promise<void> {
    return this.stored(planOfTool(this.plans.all, order).setup.offsets.obey(order, this.stopping.signal));
  }

  private get labels(): TraceFields {
    return labelsOf(this.plans.all.map(({ setup }) => setup));
  }

  private askerOf(source?: string): Asker {
    return { source, operator: this.fields.values.operator };
  }

  /** To the plan that an order and a serial number call for. */
  private turnTo({ plan, source }: Order, serial?: string): Promise<void> {
    const before = this.plans.inUse;
    const turned = this.plans.turnTo(plan, serial, this.askerOf(plan === undefined && serial ? "barcode" : source));
    if (this.plans.inUse === before) return turned;
    this.masterRead = {};
    if (this.phase !== "measuring") this.enter("ready");
    return turned;
  }

  private requireIdle(): void {
    if (!this.underWay && !this.stopping.signal.aborted) return;
    throw new GaugeError("usage", `The station is ${this.underWay ? "busy" : "stopping"}.`, "Wait until it is ready.");
  }

  private stored<Result>(work: Promise<Result>, andThen?: () => void): Promise<Result> {
    return work
      .catch((error) => {
        if (error instanceof GaugeError && error.code === "storage") this.stop(error);
        throw error;
      })
      .finally(() => {
        andThen?.();
        this.emit("change");
      });
  }

  private alone<Result>(act: () => Promise<Result>): Promise<Result> {
    this.requireIdle();
    return (this.underWay = this.stored(act(), () => (this.underWay = undefined)));
  }

  private async measureAll(): Promise<void> {
    const { plans } = this;
    while (!this.stopping.signal.aborted) {
      const { source } = this.setup;
      const arrival = await source.next();
      while (arrival && source.canWait && (this.bench.controller.fault || plans.obstacle))
        if (!(await pause(this.stopping.signal))) return;
      // In this mode only a refused request for mastering can be in the way.
      await this.idle();
      plans.takeUpEdits();
      if (source === this.setup.source && plans.isClaimed(arrival?.serial)) await this.turnTo({}, arrival?.serial);
      // A source that was replaced has left its part for the new one.
      if (source !== this.setup.source) continue;
      if (!arrival || this.stopping.signal.aborted) break;
      await this.alone(() => this.cycle(this.withSerialChecked(arrival), this.fields.values));
    }
    this.stop();
  }

  /** A serial number may come only with the readings. The simulator's name no plan. */
  private withSerialChecked(arrival: Arrival): Arrival {
    const { measure } = arrival;
    if (this.setup.source.simulated) return arrival;
    arrival.measure = async (push) => {
      const traces = await measure(push);
      await this.plans.requireInUse(arrival.serial, this.askerOf("barcode"));
      return traces;
    };
    return arrival;
  }

  private async cycle(arrival: Arrival, given: TraceFields & Pick<PartRecord, "request">): Promise<PartRecord> {
    this.current = undefined;
    this.enter("measuring");
    const part = await runCycle(this.bench, this.setup, arrival, given);
    this.current = part;
    this.plans.inUse.count(part);
    this.latch.add(part, this.partCount);
    this.enter(part.verdict === "no-result" ? "no-result" : "judged");
    this.emit("part", part);
    if (--this.partsLeft <= 0) this.stop();
    return part;
  }

  private enter(phase: Phase): void {
    this.phase = phase;
    this.emit("change");
  }
}
