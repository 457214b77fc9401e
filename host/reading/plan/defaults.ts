// What a plan's defaults set for every check. thermal.ts has handed the temperatures on to the features.
import { parseFilter } from "../language/parse.js";
import { keepsLocation } from "../language/rules.js";
import type { PlanDefaults } from "../../common/types/plan.js";
import type { PlanText } from "./plan-text.js";
import type { PlanDocument } from "./schema.js";

export async function readDefaults(plan: PlanText, document: PlanDocument): Promise<PlanDefaults> {
  const { filter, formFilter, orientationFilter, locationFilter, ...others } = document.defaults ?? {};
  const defaults: PlanDefaults = others;
  const filters = { filter, formFilter, orientationFilter, locationFilter };
  for (const [key, text] of Object.entries(filters) as [keyof typeof filters, string | undefined][]) {
    if (text === undefined) continue;
    defaults[key] = await plan.reading(["defaults", key], () => parseFilter(text));
    if (key !== "formFilter" && !keepsLocation(defaults[key])) {
      const reason = "a short-wave pass, a band or one harmonic is for form only.";
      plan.fail(["defaults", key], reason, "Make it the formFilter, or use a long-wave pass.");
    }
  }
  return defaults;
}
