// A plan with one part's data. Each feature is prepared once, when a check first needs it.
import { GaugeError } from "../../common/errors.js";
import type { InspectOptions } from "../../common/types/gauge.js";
import type { Plan } from "../../common/types/plan.js";
import type { Named } from "../datums/drawing.js";
import type { Feature } from "../features/feature.js";
import { Logbook } from "../features/logbook.js";
import { prepareFeature } from "../preparation/prepare.js";
import type { ProbedPart } from "./callout.js";

export function probedPartOf(plan: Plan, data: InspectOptions["data"]): ProbedPart {
  const prepared = new Map<string, { feature: Feature; notes: Logbook }>();
  const described = (name: string): Named => {
    const feature = plan.features.get(name);
    if (feature) return { ...feature, name };
    throw new GaugeError("plan", `The plan has no feature "${name}".`, "Add it under features.");
  };
  return {
    plan,
    datumAssociation: plan.defaults.datumAssociation ?? "minimax",
    all: [...plan.features.keys()].map(described),
    described,
    async probed(logbook, name) {
      if (!prepared.has(name)) {
        const options = described(name);
        const columns = data?.get(name) ?? options.data;
        if (!columns) {
          const remedy = "Give it a file, or run a live plan with `formgauge station`.";
          throw new GaugeError("plan", `There is no data for the feature "${name}".`, remedy);
        }
        const notes = new Logbook(logbook.job);
        prepared.set(name, { feature: await prepareFeature(notes, name, options, columns), notes });
      }
      logbook.adopt(prepared.get(name)!.notes);
      return prepared.get(name)!.feature;
    },
  };
}
