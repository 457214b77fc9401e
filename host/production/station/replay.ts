// What it takes to evaluate a stored part again: its traces and the text of the plan that judged it.
import { GaugeError } from "../../common/errors.js";
import type { Plan } from "../../common/types/plan.js";
import { parsePlan } from "../../reading/plan/load.js";
import type { Store } from "../store/database.js";
import { readPart, readPlan, type StoredPlan } from "../store/parts.js";
import type { PartRecord } from "../store/records.js";
import { readTraces, type Traces } from "../store/traces.js";

export interface Evidence {
  part: PartRecord;
  plan: StoredPlan;
  traces: Traces;
}

export function readEvidence(store: Store, id: string): Evidence {
  const part = readPart(store, id);
  if (!part)
    throw new GaugeError("usage", `No stored part has the id ${id}.`, "Take the id from the history or an export.");
  const [plan, traces] = [readPlan(store, part.planDigest), readTraces(store, id)];
  if (plan && traces.size > 0) return { part, plan, traces };
  const reason = part.error
    ? "No whole traces of this part are stored."
    : "This part's traces are not in this database.";
  const remedy = part.error ? "Measure it again." : "They were pruned, or are at the station that measured it.";
  throw new GaugeError("input", reason, remedy);
}

/** The plan that judged the part. Only its probe data is left out. */
export function storedPlan({ plan }: Evidence): Promise<Plan> {
  return parsePlan(plan.text, plan.folder, { readData: false });
}
