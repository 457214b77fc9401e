// A plan with one part's data. Each feature is prepared once, when a check first needs it.
import { GaugeError } from "../../common/errors.js";
import type { InspectOptions } from "../../common/types/gauge.js";
import type { Plan } from "../../common/types/plan.js";
import type { Named } from "../datums/drawing.js";
import type { Feature } from "../features/feature.js";
import { Once } from "../features/once.js";
import { prepareFeature } from "../preparation/prepare.js";
import type { ProbedPart } from "./callout.js";

export function probedPartOf(plan: Plan, data: InspectOptions["data"]): ProbedPart {
  const prepared = new Map<string, Once<Feature>>();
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
    membersOf: (name) => [name],
    probed(logbook, name) {
      if (!prepared.has(name)) prepared.set(name, new Once());
      return prepared.get(name)!.get(logbook, async (notes) => {
        const options = described(name);
        const columns = data?.get(name) ?? options.data;
        if (columns) return prepareFeature(notes, name, options, columns);
        const remedy = "Give it a file, or run a live plan with `formgauge station`.";
        throw new GaugeError("plan", `There is no data for the feature "${name}".`, remedy);
      });
    },
  };
}
