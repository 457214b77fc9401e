// Every check of a plan.
import type { ControllerJob } from "../../device/controller/job.js";
import type { Named } from "../datums/drawing.js";
import type { Feature } from "../features/feature.js";
import { Logbook } from "../features/logbook.js";
import { requireWithin } from "../features/options.js";
import { prepareFeature } from "../preparation/prepare.js";
import { largest } from "../../common/geometry/series.js";
import { LinkFault } from "../../device/link/faults.js";
import { GaugeError } from "../../common/errors.js";
import type { InspectOptions } from "../../common/types/gauge.js";
import type { Plan, PlanCheck } from "../../common/types/plan.js";
import type { CheckResult, Evaluation, InspectResult } from "../../common/types/results.js";
import { checkHarmonics, checkSize } from "./checks.js";
import type { ProbedPart } from "./callout.js";
import { evaluateTolerance, worstEvaluation } from "./tolerance.js";
import { SEVERITY } from "./verdict.js";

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
        if (!columns)
          throw new GaugeError(
            "plan",
            `There is no data for the feature "${name}".`,
            "Give it a file, or run a live plan with `formgauge station`.",
          );
        const notes = new Logbook(logbook.job);
        prepared.set(name, { feature: await prepareFeature(notes, name, options, columns), notes });
      }
      logbook.adopt(prepared.get(name)!.notes);
      return prepared.get(name)!.feature;
    },
  };
}

async function runCheck(
  job: ControllerJob,
  part: ProbedPart,
  check: PlanCheck,
  options: InspectOptions,
): Promise<Evaluation> {
  const uncertainty = check.uncertainty ?? part.plan.defaults.uncertainty;
  requireWithin("uncertainty", uncertainty, 0, 1000);
  const evaluations: (Evaluation & { name: string })[] = [];
  if (check.kind === "tolerance") {
    for (const [i, spec] of check.specifications.entries()) {
      const logbook = new Logbook(job);
      const features: Feature[] = [];
      for (const name of check.features) features.push(await part.probed(logbook, name));
      evaluations.push({
        ...(await evaluateTolerance(logbook, part, spec, features, { ...options, uncertainty })),
        name: `${check.name} (${i + 1})`,
      });
    }
    return worstEvaluation(evaluations);
  }
  for (const name of check.features) {
    const logbook = new Logbook(job);
    const feature = await part.probed(logbook, name);
    const result = await (check.kind === "size"
      ? checkSize(logbook, part, feature, uncertainty)
      : checkHarmonics(logbook, feature, check.limits, uncertainty));
    evaluations.push({ ...result, name });
  }
  return worstEvaluation(evaluations);
}

export async function inspectPart(
  job: ControllerJob,
  plan: Plan,
  options: InspectOptions,
): Promise<Omit<InspectResult, "controller">> {
  if (!(plan?.features instanceof Map) || !(plan.checks?.length > 0)) {
    throw new GaugeError("plan", "The plan has no features or no checks.", "Read it with loadPlan().");
  }
  const part = probedPartOf(plan, options.data);
  const results: CheckResult[] = [];
  for (const check of plan.checks) {
    try {
      results.push({ name: check.name, ...(await runCheck(job, part, check, options)) });
    } catch (error) {
      if (!(error instanceof GaugeError) || error instanceof LinkFault) throw error;
      throw new GaugeError(error.code, `Check "${check.name}": ${error.reason}`, error.remedy);
    }
  }
  return { part: plan.part, verdict: largest(results, ({ verdict }) => SEVERITY[verdict]).verdict, results };
}
