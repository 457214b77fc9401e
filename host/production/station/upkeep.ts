// What a station does between cycles: the link's heartbeat, edited plans, rehearsals and pruning.
import { setTimeout } from "node:timers/promises";
import { pruneOldTraces } from "../store/traces.js";
import type { Bench } from "./cycle.js";
import type { PlanChoice } from "./plans/plan-choice.js";
import type { StationStatus } from "./status.js";

const UPKEEP_MS = 1000;

interface Kept {
  readonly busy: boolean;
  readonly plans: PlanChoice;
  status(): StationStatus;
  emit(event: "change"): unknown;
  emit(event: "news", text: string): unknown;
}

/** False if the station is stopping. */
export function pause(stopping: AbortSignal): Promise<boolean> {
  return setTimeout(UPKEEP_MS, true, { signal: stopping }).catch(() => false);
}

/** Only before the first part, whose verdict it would take off the pins. */
export async function rehearsePlans(station: Kept, { gauge, controller }: Bench): Promise<void> {
  const { all } = station.plans;
  for (const plan of all) {
    if (station.busy || controller.fault || all.some(({ lastPartId }) => lastPartId)) return;
    await plan.rehearse(gauge);
  }
}

export async function keepUp(station: Kept, bench: Bench): Promise<void> {
  const [{ plans }, { store, controller, stopping }] = [station, bench];
  let said = station.status().obstacle?.reason;
  do {
    // One file holds the traces of all plans, so the one that keeps them longest decides.
    const keepDays = Math.max(...plans.all.map(({ setup }) => setup.keepTraceDays ?? Infinity));
    // A station that is never idle still prunes, but not while readings are being timed.
    const timing = station.busy && plans.inUse.setup.start === "request";
    if (keepDays < Infinity && !timing) pruneOldTraces(store, keepDays);
    if (!timing) await plans.lookForEdits();
    if (!station.busy) plans.takeUpEdits();
    if (!station.busy) await controller.check();
    await rehearsePlans(station, bench);
    const { obstacle } = station.status();
    if (obstacle?.reason !== said && !stopping.aborted)
      station.emit("news", obstacle ? `Not ready. ${obstacle.reason} ${obstacle.remedy}` : "Ready.");
    said = obstacle?.reason;
    station.emit("change");
  } while (await pause(stopping));
}
