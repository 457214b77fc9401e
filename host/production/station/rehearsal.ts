// Whether a controller can run a plan, found by trying a part on it. Nothing is stored, and no verdict is shown.
import { GaugeError } from "../../common/errors.js";
import type { Gauge } from "../../common/types/gauge.js";
import type { LoadedPlan } from "../../reading/plan/load.js";
import type { Store } from "../store/database.js";
import { findSeries } from "../store/parts.js";
import { latestHeadings } from "../store/queries.js";
import type { Fault } from "../store/records.js";
import { type Traces, readTraces } from "../store/traces.js";
import { AT_A_STATION, toFault } from "./judging.js";
import type { LiveFeature } from "./layout.js";
import { type StationSetup, featuresWithSources, seriesOf } from "./setup.js";
import { simulatePart } from "./simulator.js";

type PlanWithSources = Pick<LoadedPlan, "plan" | "document">;

export interface Rehearsal {
  part: string;
  /** Where the part's data came from. */
  data: "files" | "simulated" | "stored";
  samples: number;
  capacityBytes: number;
  /** What the controller lacks. Without this, it ran the part. */
  lack?: Pick<Fault, "reason"> & Partial<Fault>;
  /** The part ran in this process instead, so the times are not the controller's. */
  fellBack?: boolean;
  peakBytes?: number;
  busyMicroseconds?: number;
  /** With the upload and every wait. */
  elapsedMs?: number;
}

/** How far back to look for a stored part that was measured whole. */
const RECENT_PARTS = 20;
const DATA_WORDS = { files: "from its files", simulated: "simulated", stored: "from a stored part" };

function simulatedTraces(features: LiveFeature[], evenFolders: boolean, isStill: boolean): Traces {
  const watched = features.find(({ source }) => source.folder !== undefined);
  if (!watched || evenFolders) return simulatePart(features, 1, undefined, { isStill });
  const reason = `Feature ${watched.name} comes from a watched folder, so there is no part to try.`;
  throw new GaugeError("plan", reason, "Try a copy of the plan that has one part's `file` in place of each `source`.");
}

/** Throws if the part has no result for any other reason than the controller's limits. */
export async function rehearse(
  gauge: Gauge,
  { plan, document }: PlanWithSources,
  { stored, simulated = false }: { stored?: Traces; simulated?: boolean } = {},
): Promise<Rehearsal> {
  const live = featuresWithSources({ plan, document });
  const isStored = stored !== undefined && live.every(({ name }) => stored.has(name));
  const traces = isStored ? stored : simulatedTraces(live, simulated, document.station?.still !== undefined);
  let samples = 0;
  const fromFiles = [...plan.features]
    .filter(([name]) => !traces.has(name))
    .flatMap(([, { data, probes }]) => probes?.map((probe) => probe.data) ?? [data]);
  for (const columns of [...traces.values(), ...fromFiles])
    samples += Math.max(0, ...Object.values(columns ?? {}).map((column) => column?.length ?? 0));
  const data: Rehearsal["data"] = live.length === 0 ? "files" : isStored ? "stored" : "simulated";
  const startMs = performance.now();
  let elapsedMs = 0;
  const inspection = gauge
    .inspect(plan, { ...AT_A_STATION, data: traces, trial: true })
    .finally(() => (elapsedMs = performance.now() - startMs));
  // Both are queued at once, so that no real part can come between them.
  const [outcome, info] = await Promise.allSettled([inspection, gauge.info()]);
  if (outcome.status === "rejected" && toFault(outcome.reason).code !== "capacity") throw outcome.reason;
  if (info.status === "rejected") throw info.reason;
  const tried = { part: plan.part, data, samples, capacityBytes: info.value.capacityBytes };
  if (outcome.status === "rejected") return { ...tried, lack: toFault(outcome.reason) };
  const { fallback, peakBytes, busyMicroseconds } = outcome.value.controller;
  if (fallback) return { ...tried, lack: { reason: fallback }, fellBack: true, elapsedMs };
  return { ...tried, peakBytes, busyMicroseconds, elapsedMs };
}

const kibibytes = (bytes: number): string => `${(bytes / 1024).toFixed(1)} KiB`;

export function describeRehearsal(rehearsal: Rehearsal): string {
  const { data, samples, lack, fellBack, peakBytes, capacityBytes, busyMicroseconds = 0, elapsedMs = 0 } = rehearsal;
  const tried = `${samples} samples, ${DATA_WORDS[data]}`;
  const outcome = fellBack ? "Such parts will be judged in this process." : lack?.remedy;
  if (lack) return `The controller cannot run this plan (${tried}). ${lack.reason} ${outcome}`;
  const memory = peakBytes === undefined ? "fits in" : `takes ${kibibytes(peakBytes)} of`;
  const time = `${(busyMicroseconds / 1000).toFixed(1)} ms of computing, ${elapsedMs.toFixed(0)} ms in all`;
  return `The controller can run this plan. A part (${tried}) ${memory} its ${kibibytes(capacityBytes)}, and needs ${time}.`;
}

function lastTraces(store: Store, setup: StationSetup): Traces | undefined {
  const series = findSeries(store, seriesOf(setup));
  if (series === undefined) return undefined;
  const judged = latestHeadings(store, { series, count: RECENT_PARTS }).findLast(
    (part) => part.verdict !== "no-result",
  );
  return judged && readTraces(store, judged.id);
}

/**
 * What a station says of its controller before the first part, or nothing if the link failed. A rehearsal never stops
 * a station, since real parts may have fewer samples.
 */
export async function rehearseStation(
  gauge: Gauge,
  setup: StationSetup,
  store: Store,
): Promise<{ text: string; isWarning: boolean } | undefined> {
  try {
    const { simulated } = setup.source;
    const rehearsal = await rehearse(gauge, setup, simulated ? { simulated } : { stored: lastTraces(store, setup) });
    return { text: describeRehearsal(rehearsal), isWarning: rehearsal.lack !== undefined && !rehearsal.fellBack };
  } catch (error) {
    const { code, reason } = toFault(error);
    if (code === "link") return undefined;
    return { text: `The plan could not be tried on the controller. ${reason}`, isWarning: false };
  }
}
