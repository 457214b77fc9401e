// From a plan file to a station's setup.
import { hostname } from "node:os";
import { dirname, resolve } from "node:path";
import { GaugeError } from "../../common/errors.js";
import type { LoadedPlan } from "../../reading/plan/load.js";
import type { Store } from "../store/database.js";
import { savePlan } from "../store/parts.js";
import { FolderSource } from "./folder-source.js";
import type { LiveFeature } from "./layout.js";
import { ProbeSource } from "./probes/probe-source.js";
import { Simulator } from "./simulator.js";
import type { PartSource } from "./source.js";
import { countSeries, type StationSetup } from "./station.js";

export interface SetupOptions {
  planPath: string;
  name?: string;
  start?: StationSetup["start"];
  simulate: boolean;
  cycleSeconds: number;
}

export function liveFeatures({ plan, document }: LoadedPlan): LiveFeature[] {
  const features = [...plan.features].flatMap(([name, feature]) => {
    const { source } = document.features[name];
    return source ? [{ name, feature, source }] : [];
  });
  if (features.length > 0) return features;
  const remedy = "Give each measured feature a `source` in place of its `file`, as examples/shaft.yaml does.";
  throw new GaugeError("plan", "No feature of the plan has a live source.", remedy);
}

/** The caller closes the source. */
export async function setUpStation(loaded: LoadedPlan, options: SetupOptions, store: Store): Promise<StationSetup> {
  const { plan, text, document } = loaded;
  const settings = document.station ?? {};
  const name = options.name ?? settings.name ?? hostname();
  const folder = dirname(resolve(options.planPath));
  const planDigest = savePlan(store, { text, folder });
  const features = liveFeatures(loaded);
  const setup = (source: PartSource, start: StationSetup["start"]): StationSetup => {
    return { name, plan, planDigest, source, start, keepTraceDays: settings.keepTraceDays };
  };

  const kinds = new Set(
    features.map(({ source }) => (source.folder ? "folder" : source.probe || source.sections ? "probe" : "simulate")),
  );
  if (options.simulate || (kinds.size === 1 && kinds.has("simulate"))) {
    const made = countSeries(store, { station: name, part: plan.part, simulated: true });
    return setup(new Simulator(features, made, 1000 * options.cycleSeconds), options.start ?? "auto");
  }
  if (kinds.has("simulate")) {
    throw new GaugeError(
      "plan",
      "The plan mixes simulated and measured features.",
      "Give each a probe, or add --simulate.",
    );
  }
  if (kinds.size > 1) {
    throw new GaugeError("plan", "The plan mixes probes and watched folders.", "Bring all of a part in one way.");
  }
  const start = options.start ?? settings.start;
  if (kinds.has("folder")) {
    if (start === "request")
      throw new GaugeError("plan", "A watched folder needs no start signal.", "Use start: auto.");
    return setup(new FolderSource(features, folder, store), "auto");
  }
  const probes = settings.probes ?? {};
  const auto = start === undefined ? Object.values(probes).some(({ stdin }) => stdin) : start === "auto";
  const source = new ProbeSource({ station: name, features, probes, auto }, store);
  await source.open();
  return setup(source, auto ? "auto" : "request");
}
