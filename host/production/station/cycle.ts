// One part, from its readings to its record on the disk. Nobody hears its verdict before that, not even the pins.
import type { Gauge } from "../../common/types/gauge.js";
import type { Store } from "../store/database.js";
import { newPartId, savePart } from "../store/parts.js";
import type { PartRecord, TraceFields } from "../store/records.js";
import type { Traces } from "../store/traces.js";
import type { ControllerWatch } from "./controller-watch.js";
import { AT_A_STATION, isJudgedAsRead, toFault, withoutResult } from "./judging.js";
import { type StationSetup, seriesOf } from "./setup.js";
import type { Arrival } from "./source.js";

/** What a station works with. */
export interface Bench {
  gauge: Gauge;
  store: Store;
  stopping: AbortSignal;
  controller: ControllerWatch;
}

/** Whatever else goes wrong, the part is stored with no result. Rejects only if it cannot be stored. */
export async function runCycle(
  { gauge, store, stopping, controller: watch }: Bench,
  setup: StationSetup,
  arrival: Arrival,
  given: TraceFields & Pick<PartRecord, "request">,
): Promise<PartRecord> {
  const { plan, planDigest, offsets, source } = setup;
  let traces: Traces | undefined;
  let part: PartRecord | undefined;
  const keep = async (outcome: Pick<PartRecord, "verdict" | "results" | "controller" | "error">): Promise<void> => {
    const now = new Date();
    const heading = { id: newPartId(now.getTime()), ...seriesOf(setup), measuredAt: now.toISOString() };
    const mastering = traces && source.mastered?.();
    const record: PartRecord = { ...heading, serial: arrival.serial, ...given, ...outcome, mastering, planDigest };
    await store.whenFree(() => {
      if (offsets.rules.length > 0) record.offsets = offsets.learnFrom(record);
      savePart(store, record, { traces, origins: arrival.origins });
    }, stopping);
    part = record;
  };
  const live = gauge.startPart();
  try {
    const fromFiles = [...plan.features].flatMap(([name, { data }]) => (data ? [[name, data] as const] : []));
    const measured = await arrival.measure((name, readings) => isJudgedAsRead(plan, name) && live.push(name, readings));
    traces = new Map([...fromFiles, ...measured]);
    await live.finish(plan, {
      ...AT_A_STATION,
      data: traces,
      beforeVerdict: ({ verdict, results, controller }) => keep({ verdict, results, controller }),
    });
    watch.fault = undefined;
  } catch (error) {
    await live.abandon().catch(() => {});
    const fault = toFault(error);
    if (fault.code === "storage") throw error;
    if (fault.code === "link") watch.fault = fault;
    if (!part) await keep(withoutResult(error));
  }
  return part!;
}
