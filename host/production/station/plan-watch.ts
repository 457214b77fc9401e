// Notices that the plan's file has been edited, and has a new setup ready for the next pause between parts.
import { stat } from "node:fs/promises";
import { isDeepStrictEqual } from "node:util";
import { GaugeError } from "../../common/errors.js";
import { loadPlanDocument } from "../../reading/plan/load.js";
import type { Store } from "../store/database.js";
import { toFault } from "./judging.js";
import { type StationSetup, setUpStation } from "./setup.js";

/** All that a source is built from. */
const sourceKeys = ({ document: { part, station, features, checks }, source }: StationSetup): unknown => [
  part,
  { ...station, keepTraceDays: 0, offsets: source.simulated && station?.offsets },
  features,
  // A still part's limits on its readings, and a simulated machine's answer to an offset, follow from the checks.
  (station?.still || (source.simulated && station?.offsets)) && checks,
];

export class PlanWatch {
  /** Why the file is not the plan in use. */
  notices: string[] = [];
  private seenStamp?: string;
  private readStamp?: string;
  private waiting?: StationSetup;

  constructor(
    private setup: StationSetup,
    private readonly store: Store,
    private readonly say: (news: string) => void,
  ) {}

  /** A file is read only once it has stood still from one look to the next, since half a plan may be valid too. */
  async look(): Promise<void> {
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
      if (loaded.text !== planText) this.waiting = this.fitting(await setUpStation(loaded, options, this.store, plc));
    } catch (error) {
      const { reason, remedy } = toFault(error);
      this.notices = [`The plan has been edited, but the one from before still holds. ${reason} ${remedy}`];
      this.say(this.notices[0]);
    }
  }

  /** The setup of an edited plan, once. Its source is the old one if that still suits. */
  take(): StationSetup | undefined {
    const next = this.waiting;
    if (!next) return undefined;
    [this.setup, this.waiting] = [next, undefined];
    this.say(`The edited plan is taken up: ${next.planDigest.slice(0, 12)}.`);
    for (const notice of next.notices) this.say(`Notice. ${notice}`);
    return next;
  }

  private fitting(next: StationSetup): StationSetup {
    const { name, start, source } = this.setup;
    const isSameSource = isDeepStrictEqual(sourceKeys(next), sourceKeys(this.setup));
    const refuse = (what: string): never => {
      throw new GaugeError("plan", `${what} cannot change while the station runs.`, "Start it again.");
    };
    if (next.name !== name || next.start !== start) refuse("Its name or its way of starting");
    if (isSameSource) return { ...next, source };
    // A stream that no start signal divides has no pause in which nothing could be lost.
    const readsInput = Object.values(this.setup.document.station?.probes ?? {}).some(({ stdin }) => stdin);
    if (!source.canWait && (start === "auto" || readsInput))
      refuse("With this way of starting, the part, its features and its probes");
    return next;
  }
}
