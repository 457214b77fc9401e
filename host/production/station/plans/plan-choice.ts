// Which of a station's plans judges a part. Where that is in any doubt, none does.
// A plan that somebody names is chosen, and holds for later parts. One that a serial number brings in holds for that part
// alone, or else the next part whose barcode could not be read would be judged by it.
import { isDeepStrictEqual } from "node:util";
import { GaugeError } from "../../../common/errors.js";
import type { Store } from "../../store/database.js";
import { logEvent } from "../../store/events.js";
import { note, recall, remember } from "../../store/memory.js";
import type { StationEvent } from "../../store/records.js";
import { lineKey } from "../../store/station-state.js";
import { type StationSetup, seriesOf } from "../setup.js";
import type { PartSource } from "../source.js";
import type { PlanStatus } from "../status.js";
import { requireCompatible, watchSameFiles } from "./compatibility.js";
import { refuseEdit } from "./plan-watch.js";
import { StationPlan } from "./station-plan.js";

/** A part's name, or the number that a PLC knows its plan by. */
export type PlanName = string | number;
export type Asker = Pick<StationEvent, "source" | "operator">;

interface Choice {
  part: string;
  isChosen: boolean;
}

const NONE_CHOSEN = new GaugeError("plan", "No plan is chosen.", "Choose one on the dashboard or from the PLC.");

/** What a PLC's program relies on. */
const wiredKeys = ({ plan, document, offsets }: StationSetup): unknown => [
  plan.part,
  document.station?.number,
  offsets.rules.map(({ tool }) => tool),
];

export class PlanChoice {
  /** By number, so that the order on the command line moves no tool's registers. */
  readonly all: StationPlan[];
  inUse: StationPlan;
  isChosen: boolean;
  private readonly memoryKey: unknown[];
  /** One source is closed before the next is opened, since both may want one port. */
  private handover?: Promise<void>;

  constructor(
    setups: StationSetup[],
    private readonly store: Store,
    private readonly stopping: AbortSignal,
    private readonly say: (news: string) => void,
  ) {
    requireCompatible(setups);
    const plans = setups.map((setup) => new StationPlan(setup, store, setups.length > 1, say));
    this.all = plans.toSorted((one, other) => (one.number ?? 2 ** 16) - (other.number ?? 2 ** 16));
    const series = seriesOf(setups[0]);
    this.memoryKey = lineKey("plan in use", series);
    const before = recall<Choice | null>(store, this.memoryKey);
    const known = plans.find(({ part }) => part === before?.part);
    this.inUse = known ?? plans[0];
    this.isChosen = !this.areSeveral || series.simulated || (known !== undefined && before!.isChosen);
    // After a run without it, the old choice says nothing of what is on the line.
    if (before && !known) void remember(store, this.memoryKey, null);
  }

  get areSeveral(): boolean {
    return this.all.length > 1;
  }

  /** With prefixes, a part may yet choose for itself. */
  get obstacle(): GaugeError | undefined {
    return this.isChosen || this.all.some(({ prefixes }) => prefixes.length > 0) ? undefined : NONE_CHOSEN;
  }

  status(): PlanStatus[] {
    return this.all.map((plan) => ({
      part: plan.part,
      number: plan.number,
      prefixes: plan.prefixes,
      chosen: plan === this.inUse && this.isChosen,
      minutesLeft: plan.setup.source.status().mastering?.minutesLeft,
    }));
  }

  /**
   * Only between parts. The change holds at once, and the promise resolves when it is on the disk. It rejects if the name
   * and the serial number leave no plan.
   */
  async turnTo(name: PlanName | undefined, serial: string | undefined, asker: Asker): Promise<void> {
    const [left, isNamed] = [this.inUse, name !== undefined];
    const plan = this.planFor(name, serial);
    if (plan instanceof GaugeError) return this.withdraw(plan, asker);
    if (plan === left && (this.isChosen || !isNamed)) return;
    if (plan !== left) plan.renewSource();
    [this.inUse, this.isChosen] = [plan, isNamed];
    this.handOver(left.setup.source);
    if (isNamed) this.say(`The plan for ${plan.part} is chosen.`);
    await this.save(plan === left ? plan.part : `${left.part} → ${plan.part}`, asker);
  }

  /** Rejects if a part that has been measured turns out not to be of the plan in use. */
  async requireInUse(serial: string | undefined, asker: Asker): Promise<void> {
    const plan = this.planFor(undefined, serial);
    if (plan instanceof GaugeError) return this.withdraw(plan, asker);
    if (plan === this.inUse) return;
    const reason = `${serial} is a serial number of ${plan.part}, but it was measured as ${this.inUse.part}.`;
    return this.withdraw(new GaugeError("plan", reason, "Choose its plan, and measure it again."), asker);
  }

  /** For a choice from before a restart that something else contradicts. */
  distrust(): void {
    this.isChosen &&= !this.areSeveral;
  }

  /** Whether a waiting file belongs to another plan, which will find it too. */
  isClaimed(serial?: string): boolean {
    const owner = this.ownerOf(serial);
    return owner !== undefined && owner !== this.inUse && watchSameFiles(owner.setup, this.inUse.setup);
  }

  /** Resolves once a source that has just taken over has had its time to connect. */
  async handedOver(): Promise<void> {
    if (!this.handover) return;
    await this.handover;
    await this.inUse.setup.source.warmUp?.();
  }

  async lookForEdits(): Promise<void> {
    for (const plan of this.all) {
      await plan.watch.look((next) => {
        if (this.areSeveral && !isDeepStrictEqual(wiredKeys(next), wiredKeys(plan.setup)))
          refuseEdit("With several plans, a part's name, number and list of tools");
        requireCompatible(this.all.map((other) => (other === plan ? next : other.watch.latest)));
      });
    }
  }

  /** Only between parts. */
  takeUpEdits(): void {
    for (const plan of this.stopping.aborted ? [] : this.all) {
      const { source, planDigest } = plan.setup;
      plan.takeUpEdit();
      if (plan.setup.planDigest === planDigest) continue;
      if (plan === this.inUse) this.handOver(source);
      const text = `${plan.part}: ${planDigest.slice(0, 12)} → ${plan.setup.planDigest.slice(0, 12)}`;
      const log = (): unknown =>
        logEvent(this.store, seriesOf(plan.setup), { kind: "plan-change", text, source: "file" });
      // If the disk refuses, so it will the next part, which reports it.
      this.store.whenFree(log, this.stopping).catch(() => {});
    }
  }

  private planFor(name?: PlanName, serial?: string): StationPlan | GaugeError {
    const named =
      name === undefined ? undefined : this.all.find(({ part, number }) => name === part || name === number);
    if (name !== undefined && !named) {
      const known = this.all.map(({ part, number }) => (number === undefined ? part : `${part} (${number})`));
      const asked = typeof name === "number" ? `number ${name}` : `for "${name}"`;
      return new GaugeError("plan", `The station has no plan ${asked}.`, `Choose among ${known.join(", ")}.`);
    }
    const owner = this.ownerOf(serial);
    if (named && owner && named !== owner) {
      const reason = `The plan for ${named.part} is asked for, but ${serial} is a serial number of ${owner.part}.`;
      return new GaugeError("plan", reason, "Check the part, and what the machine asks for.");
    }
    const plan = named ?? owner ?? (this.isChosen ? this.inUse : undefined);
    if (serial && !owner && (plan ? [plan] : this.all).some(({ prefixes }) => prefixes.length > 0)) {
      const remedy = "Check the part, or add its prefix to its plan. For a plan without prefixes, choose that plan.";
      return new GaugeError("plan", `No plan has a prefix that the serial number ${serial} begins with.`, remedy);
    }
    return plan ?? NONE_CHOSEN;
  }

  /** A part or a name that no plan fits shows that the line may make something else, so the choice ends. */
  private async withdraw(doubt: GaugeError, asker: Asker): Promise<never> {
    if (this.isChosen && this.areSeveral) {
      this.isChosen = false;
      await this.save(`${this.inUse.part} → ? ${doubt.reason}`, asker);
    }
    throw doubt;
  }

  /** The longest prefix decides, so that "A1" and "A10" can be two parts. */
  private ownerOf(serial = ""): StationPlan | undefined {
    const lengths = this.all.map(({ prefixes }) =>
      Math.max(0, ...prefixes.map((prefix) => (serial.startsWith(prefix) ? prefix.length : 0))),
    );
    return Math.max(...lengths) > 0 ? this.all[lengths.indexOf(Math.max(...lengths))] : undefined;
  }

  private handOver(left: PartSource): void {
    const { source } = this.inUse.setup;
    if (source === left) return;
    this.handover = (async (earlier) => {
      await earlier;
      await left.close();
      if (source === this.inUse.setup.source && !this.stopping.aborted) await source.open?.();
    })(this.handover);
  }

  private save(text: string, asker: Asker): Promise<void> {
    const series = seriesOf(this.inUse.setup);
    return this.store.whenFree(() => {
      // Writes that wait for a lock may come in any order, so each stores the present.
      note(this.store, this.memoryKey, { part: this.inUse.part, isChosen: this.isChosen } satisfies Choice);
      logEvent(this.store, series, { kind: "plan-change", text, ...asker });
    }, this.stopping);
  }
}
