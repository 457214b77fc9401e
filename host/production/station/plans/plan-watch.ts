// Notices that the plan's file has been edited, and has a new setup ready for the next pause between parts.
import { stat } from "node:fs/promises";
import { isDeepStrictEqual } from "node:util";
import { GaugeError } from "../../../common/errors.js";
import { loadPlanDocument } from "../../../reading/plan/load.js";
import type { Store } from "../../store/database.js";
import { toFault } from "../judging.js";
import { readsStandardInput, type StationSetup, setUpStation } from "../setup.js";

/** All that a source is built from. */
const sourceKeys = ({ document: { part, station, features, checks }, source }: StationSetup): unknown => [
  part,
  { ...station, keepTraceDays: 0, number: 0, prefixes: 0, labels: 0, offsets: source.simulated && station?.offsets },
  features,
  // A still part's limits on its readings, and a simulated machine's answer to an offset, follow from the checks.
  (station?.still || (source.simulated && station?.offsets)) && checks,
];

export const hasSameSource = (one: StationSetup, other: StationSetup): boolean =>
  isDeepStrictEqual(sourceKeys(one), sourceKeys(other));

export class PlanWatch {
  /** Why the file is not the plan in use. */
  notices: string[] = [];
  private seenStamp?: string;
  private readStamp?: string;
  private waiting?: StationSetup;

  constructor(
    private setup: StationSetup,
    private readonly store: Store,
    private readonly title: string,
    private readonly say: (news: string) => void,
  ) {}

  get latest(): StationSetup {
    return this.waiting ?? this.setup;
  }

  /**
   * A file is read only once it has stood still from one look to the next, since half a plan may be valid too.
   * `requireFit` throws if the edited plan does not go with the station's others.
   */
  async look(requireFit: (next: StationSetup) => void): Promise<void> {
    const { options, planText, plc } = this.setup;
    const stamp = await stat(options.planPath).then(
      ({ size, mtimeMs, ctimeMs }) => `${size} ${mtimeMs} ${ctimeMs}`,
      () => "gone",
    );
    const isSettled = stamp === this.seenStamp;
    this.seenStamp = stamp;
    if (!isSettled || stamp === this.readStamp || this.store.lockedOut) return;
    [this.readStamp, this.waiting, this.notices] = [stamp, undefined, []];
    try {
      const loaded = await loadPlanDocument(options.planPath);
      if (loaded.text === planText) return;
      const next = await setUpStation(loaded, options, this.store, plc);
      this.requireChangeable(next);
      requireFit(next);
      this.waiting = next;
    } catch (error) {
      const { reason, remedy } = toFault(error);
      this.notices = [`${this.title} has been edited, but the one from before still holds. ${reason} ${remedy}`];
      this.say(this.notices[0]);
    }
  }

  /** The setup of an edited plan, once. */
  take(): StationSetup | undefined {
    const next = this.waiting;
    if (!next) return undefined;
    [this.setup, this.waiting] = [next, undefined];
    this.say(`The edited plan is taken up: ${next.planDigest.slice(0, 12)}.`);
    for (const notice of next.notices) this.say(`Notice. ${notice}`);
    return next;
  }

  private requireChangeable(next: StationSetup): void {
    const { name, start, source } = this.setup;
    if (next.name !== name || next.start !== start) refuseEdit("Its name or its way of starting");
    // A stream that no start signal divides has no pause in which nothing could be lost.
    if (!hasSameSource(next, this.setup) && !source.canWait && (start === "auto" || readsStandardInput(this.setup)))
      refuseEdit("With this way of starting, the part, its features and its probes");
  }
}

export function refuseEdit(what: string): never {
  throw new GaugeError("plan", `${what} cannot change while the station runs.`, "Start it again.");
}
