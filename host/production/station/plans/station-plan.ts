// One of a station's plans, with all that the station has counted and found under it.
import type { Gauge } from "../../../common/types/gauge.js";
import type { Store } from "../../store/database.js";
import type { Counts, PartRecord } from "../../store/records.js";
import { setUpNotices } from "../judging.js";
import { rehearseStation } from "../rehearsal.js";
import { type StationSetup, countOutcomes, seriesOf, withFreshSource } from "../setup.js";
import { PlanWatch, hasSameSource } from "./plan-watch.js";

const REHEARSAL = "rehearsal";

export class StationPlan {
  readonly watch: PlanWatch;
  counts: Counts;
  lastPartId?: string;
  private foundNotices = new Map<string, string>();
  private rehearsed = false;

  constructor(
    public setup: StationSetup,
    private readonly store: Store,
    private readonly isOneOfSeveral: boolean,
    private readonly say: (news: string) => void,
  ) {
    this.watch = new PlanWatch(setup, store, isOneOfSeveral ? `The plan for ${this.part}` : "The plan", say);
    this.counts = countOutcomes(store, seriesOf(setup));
  }

  get part(): string {
    return this.setup.plan.part;
  }

  get number(): number | undefined {
    return this.setup.document.station?.number;
  }

  get prefixes(): string[] {
    return this.setup.document.station?.prefixes ?? [];
  }

  notices(): string[] {
    const found = [...this.setup.notices, ...this.foundNotices.values(), ...this.setup.offsets.notices()];
    return [...this.watch.notices, ...found.map((notice) => this.titled(notice))];
  }

  count(part: PartRecord): void {
    this.counts[part.verdict]++;
    this.lastPartId = part.id;
    if (part.verdict !== "no-result") this.foundNotices.delete(REHEARSAL);
    for (const [key, notice] of setUpNotices(part.results)) this.find(key, notice);
  }

  renewSource(): void {
    this.setup = withFreshSource(this.setup, this.store);
  }

  /** An edited plan keeps the old source if that still suits. */
  takeUpEdit(): void {
    const next = this.watch.take();
    if (!next) return;
    const { source } = this.setup;
    this.setup = hasSameSource(next, this.setup) ? { ...next, source } : withFreshSource(next, this.store);
    this.foundNotices = new Map();
    this.counts = countOutcomes(this.store, seriesOf(next));
  }

  async rehearse(gauge: Gauge): Promise<void> {
    if (!this.setup.options.rehearse || this.rehearsed) return;
    const found = await rehearseStation(gauge, this.setup, this.store);
    if (!found) return;
    this.rehearsed = true;
    if (found.isWarning) this.find(REHEARSAL, found.text);
    else this.say(this.titled(found.text));
  }

  private find(key: string, notice: string): void {
    if (!this.foundNotices.has(key)) this.say(`Notice. ${this.titled(notice)}`);
    this.foundNotices.set(key, notice);
  }

  private titled(text: string): string {
    return this.isOneOfSeveral ? `${this.part}: ${text}` : text;
  }
}
