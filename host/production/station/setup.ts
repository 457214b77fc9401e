// From a plan file to a station's setup.
import { hostname } from "node:os";
import { dirname, resolve } from "node:path";
import { GaugeError } from "../../common/errors.js";
import { restsOnZero } from "../../common/formula.js";
import { probeDataName } from "../../common/geometry/three-probes.js";
import type { Plan } from "../../common/types/plan.js";
import type { LoadedPlan, PlanDocument } from "../../reading/plan/load.js";
import type { Store } from "../store/database.js";
import { findSeries, keepPlan, seriesId } from "../store/parts.js";
import { countParts } from "../store/queries.js";
import type { Counts, SeriesName } from "../store/records.js";
import { FolderSource } from "./folder-source.js";
import { type LiveFeature, sectionsOf } from "./layout.js";
import { ruleOf } from "./offsets/rule.js";
import { SimulatedMachine } from "./offsets/simulated-machine.js";
import { ToolOffsets } from "./offsets/tool-offsets.js";
import { ProbeSource } from "./probes/probe-source.js";
import { stillRules } from "./probes/still-part.js";
import { PlcSignals } from "./signal.js";
import { Simulator } from "./simulator.js";
import type { PartSource } from "./source.js";
import type { StationStatus } from "./status.js";
import { noCounts } from "../store/outcomes.js";

export interface SetupOptions {
  planPath: string;
  name?: string;
  /** For a plan that states none, in place of the computer's. */
  defaultName?: string;
  start?: StationStatus["start"];
  simulate: boolean;
  cycleSeconds: number;
  /** Try the plan on the controller before the first part. */
  rehearse?: boolean;
}

export interface StationSetup {
  name: string;
  plan: Plan;
  planText: string;
  planDigest: string;
  document: PlanDocument;
  options: SetupOptions;
  source: PartSource;
  offsets: ToolOffsets;
  plc: PlcSignals;
  start: StationStatus["start"];
  keepTraceDays?: number;
  notices: string[];
}

export const seriesOf = ({ name, plan, source }: Pick<StationSetup, "name" | "plan" | "source">): SeriesName => ({
  station: name,
  part: plan.part,
  simulated: source.simulated,
});

export function countOutcomes(store: Store, name: SeriesName): Counts {
  const series = findSeries(store, name);
  return series === undefined ? noCounts() : countParts(store, series);
}

export const totalOf = (counts: Counts): number => Object.values(counts).reduce((sum, count) => sum + count);

export const readsStandardInput = ({ document }: StationSetup): boolean =>
  Object.values(document.station?.probes ?? {}).some(({ stdin }) => stdin);

export function featuresWithSources({ plan, document }: Pick<LoadedPlan, "plan" | "document">): LiveFeature[] {
  return [...plan.features].flatMap(([name, feature]): LiveFeature[] => {
    const { source, probes, temperature, masterTemperature } = document.features[name];
    if (!source) return [];
    const thermometers = {
      ...(typeof temperature === "object" && { temperature }),
      ...(typeof masterTemperature === "object" && { masterTemperature }),
    };
    if (!probes) return [{ name, feature, source, thermometers }];
    return probes.map(({ channel }, probeIndex) => ({
      ...{ name: probeDataName(name, probeIndex), feature, thermometers, probeIndex },
      source: { ...source, channel },
    }));
  });
}

export function liveFeatures(loaded: LoadedPlan): LiveFeature[] {
  const features = featuresWithSources(loaded);
  if (features.length > 0) return features;
  const remedy = "Give each measured feature a `source` in place of its `file`, as examples/shaft.yaml does.";
  throw new GaugeError("plan", "No feature of the plan has a live source.", remedy);
}

/** A datum's file may be meant, as for a fixture. A checked feature's would pass every part on the same old data. */
function requireLiveChecks({ plan, document }: LoadedPlan): void {
  for (const { name, features } of plan.checks) {
    const fileOf = (feature: string): string | string[] | undefined =>
      document.features[feature].file ?? document.features[feature].probes?.[0].file;
    const stale = features.find(fileOf);
    if (stale === undefined) continue;
    const reason = `The check "${name}" would judge every part by the same file, ${fileOf(stale)}.`;
    throw new GaugeError("plan", reason, `Give feature ${stale} a \`source\` in place of its \`file\`.`);
  }
}

function unmasteredSizes({ checks }: Plan, features: LiveFeature[]): string[] {
  const sized = checks.flatMap((check) => {
    if (check.kind === "formula") return check.features.filter((name) => restsOnZero(check.formula, name));
    if (check.kind === "size") return check.spreadLimitMm === undefined ? check.features : [];
    if (check.kind !== "tolerance") return [];
    return check.specifications.flatMap(({ material, datums }) => [
      ...(material ? check.features : []),
      ...datums.flatMap((datum) => (datum.material ? datum.letters : [])),
    ]);
  });
  return features
    .filter(
      (live) => sized.includes(live.name) && sectionsOf(live).some(({ master, absolute }) => !master && !absolute),
    )
    .map(
      ({ name }) =>
        `The size of ${name} rests on a probe that is never mastered. Give its source a master, or absolute: true.`,
    );
}

const offsetsOf = (plan: Plan, { station }: PlanDocument, series: SeriesName, store: Store): ToolOffsets =>
  new ToolOffsets(station?.offsets?.map((settings) => ruleOf(plan, settings)) ?? [], series, store);

function sourceOf(
  features: LiveFeature[],
  { name, plan, planDigest, document, options, plc }: Omit<StationSetup, "source" | "start" | "notices" | "offsets">,
  store: Store,
): Pick<StationSetup, "source" | "start" | "notices"> {
  const settings = document.station ?? {};
  const kinds = new Set(
    features.map(({ source }) => (source.folder ? "folder" : source.probe || source.sections ? "probe" : "simulate")),
  );
  if (options.simulate || (kinds.size === 1 && kinds.has("simulate"))) {
    const series = { station: name, part: plan.part, simulated: true };
    const machine = new SimulatedMachine(plan, offsetsOf(plan, document, series, store), options.start !== "request");
    const isStill = settings.still !== undefined;
    return {
      source: new Simulator(
        features,
        totalOf(countOutcomes(store, series)),
        1000 * options.cycleSeconds,
        machine,
        isStill,
      ),
      start: options.start ?? "auto",
      notices: [],
    };
  }
  if (kinds.has("simulate"))
    throw new GaugeError(
      "plan",
      "The plan mixes simulated and measured features.",
      "Give each a probe, or add --simulate.",
    );
  if (kinds.size > 1)
    throw new GaugeError("plan", "The plan mixes probes and watched folders.", "Bring all of a part in one way.");
  const start = options.start ?? settings.start;
  if (kinds.has("folder")) {
    if (start === "request")
      throw new GaugeError("plan", "A watched folder needs no start signal.", "Use start: auto.");
    return {
      source: new FolderSource(features, dirname(resolve(options.planPath)), store),
      start: "auto",
      notices: [],
    };
  }
  const still = stillRules(plan, settings);
  if (still && start === "auto")
    throw new GaugeError("plan", "A part that stands still needs a start signal.", "Use start: request.");
  const readsInput = !still && Object.values(settings.probes ?? {}).some(({ stdin }) => stdin);
  const auto = start === undefined ? readsInput : start === "auto";
  const owner = { station: name, part: plan.part, planDigest };
  const source = new ProbeSource({ ...owner, features, settings, plc, auto, still }, store);
  return { source, start: auto ? "auto" : "request", notices: unmasteredSizes(plan, features) };
}

/** A source serves once, from `open` to `close`, and knows the store as it was when it was made. */
export function withFreshSource(setup: StationSetup, store: Store): StationSetup {
  return { ...setup, source: sourceOf(featuresWithSources(setup), setup, store).source };
}

/** The caller opens and closes the source. */
export async function setUpStation(
  loaded: LoadedPlan,
  options: SetupOptions,
  store: Store,
  plc = new PlcSignals(),
): Promise<StationSetup> {
  const { plan, text, document } = loaded;
  const features = liveFeatures(loaded);
  requireLiveChecks(loaded);
  const name = options.name ?? document.station?.name ?? options.defaultName ?? hostname();
  const planDigest = await keepPlan(store, { text, folder: dirname(resolve(options.planPath)) });
  const base = {
    name,
    plan,
    planText: text,
    planDigest,
    document,
    options,
    plc,
    keepTraceDays: document.station?.keepTraceDays,
  };
  const sourced = { ...base, ...sourceOf(features, base, store) };
  const setup = { ...sourced, offsets: offsetsOf(plan, document, seriesOf(sourced), store) };
  // A station is shown from its start, not from its first part.
  if (findSeries(store, seriesOf(setup)) === undefined) await store.whenFree(() => seriesId(store, seriesOf(setup)));
  return setup;
}
