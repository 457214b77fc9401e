// Every check of a plan.
import { GaugeError } from "../../common/errors.js";
import { indicesTo, sortedBy } from "../../common/geometry/series.js";
import { IncompleteInspection } from "../../common/incomplete-inspection.js";
import type { DetailOptions, InspectOptions } from "../../common/types/gauge.js";
import type { Plan, PlanCheck } from "../../common/types/plan.js";
import type { ProbeData } from "../../common/types/probe-data.js";
import type { CheckResult, Evaluation, InspectResult, RefusedCheck } from "../../common/types/results.js";
import type { ControllerJob } from "../../device/controller/job.js";
import { LinkFault } from "../../device/link/faults.js";
import type { ProbedPart } from "../callouts/callout.js";
import type { Feature } from "../features/feature.js";
import { Logbook } from "../features/logbook.js";
import { requireWithin } from "../features/options.js";
import { withPatterns } from "../patterns/patterned-part.js";
import { weighDoubts } from "./doubts.js";
import { type RawPart, checkFormula } from "./formula.js";
import { graded, withdrawClasses } from "./grading.js";
import { checkHarmonics } from "./harmonics.js";
import { noteIdleTension } from "./idle-options.js";
import { type WarmPart, probedPartOf, requireSuitedProbes } from "./probed-part.js";
import { checkSize } from "./size.js";
import { evaluateTolerance, worstEvaluation } from "./tolerance.js";
import { judgeTurns } from "./turns.js";
import { worstVerdict } from "./verdict.js";

/** A check's refusal ended the controller's job, so the other checks need a new one that leaves it out. */
export class HaltedByCheck extends GaugeError {
  constructor(
    readonly position: number,
    readonly refused: RefusedCheck,
  ) {
    super(refused.error.code, refused.error.reason, refused.error.remedy);
  }
}

async function runCheck(
  job: ControllerJob,
  part: ProbedPart & RawPart & WarmPart,
  check: PlanCheck,
  options: DetailOptions,
): Promise<Evaluation> {
  const uncertainty = check.uncertainty ?? part.plan.defaults.uncertainty;
  requireWithin("uncertainty", uncertainty, 0, 1000);
  requireSuitedProbes(part, check);
  if (check.kind === "formula") return checkFormula(new Logbook(job), part, check, { ...options, uncertainty });
  const names = check.features.flatMap(part.membersOf);
  const evaluations: Evaluation[] = [];
  if (check.kind === "tolerance") {
    for (const spec of check.specifications) {
      const logbook = new Logbook(job);
      part.doubtDistances(logbook, spec, check.features);
      const features: Feature[] = [];
      for (const name of names) features.push(await part.probed(logbook, name));
      evaluations.push(await evaluateTolerance(logbook, part, spec, features, { ...options, uncertainty }));
    }
    return worstEvaluation(evaluations, (i) => `${check.name} (${i + 1})`);
  }
  for (const name of names) {
    const logbook = new Logbook(job);
    const feature = await part.probed(logbook, name);
    noteIdleTension(logbook, part, feature);
    evaluations.push(
      await (check.kind === "size"
        ? checkSize(logbook, part, feature, check, uncertainty)
        : checkHarmonics(logbook, feature, check.limits, uncertainty)),
    );
  }
  return worstEvaluation(evaluations, (i) => names[i]);
}

/** With no room for a copy a filter overwrites its feature's readings, so those checks go first that need them as they are. */
function rankOf(check: PlanCheck): number {
  if (check.kind !== "tolerance") return check.kind === "harmonics" ? 2 : 0;
  if (!check.specifications.some(({ filter }) => filter)) return 0;
  return check.specifications.some(({ datums }) => datums.length > 0) ? 1 : 3;
}

const sampleCountOf = (data?: ProbeData): number => (data?.x ?? data?.z ?? data?.angle ?? data?.deviation)?.length ?? 0;

/** `setAside` holds, by position, the checks that are known to halt a job. */
export async function inspectPart(
  job: ControllerJob,
  plan: Plan,
  options: InspectOptions,
  setAside: ReadonlyMap<number, RefusedCheck>,
): Promise<Omit<InspectResult, "controller">> {
  if (!(plan?.features instanceof Map) || !(plan.checks?.length > 0)) {
    throw new GaugeError("plan", "The plan has no features or no checks.", "Read it with loadPlan().");
  }
  const part = withPatterns(
    plan,
    (read) => probedPartOf(read, options.data),
    (name) => options.data?.has(name) === true,
  );
  const outcomeOf = async (check: PlanCheck, position: number): Promise<CheckResult | RefusedCheck> => {
    const { name } = check;
    const accept = [...(plan.accept ?? []), ...(check.accept ?? []), ...(options.accept ?? [])];
    try {
      const result = await judgeTurns(part, options, (seen, details) => runCheck(job, seen, check, details));
      const temperature = part.celsiusOf(check.features[0]);
      const weighed = weighDoubts(result, { strict: options.strict, accept });
      return { name, ...graded(weighed, check), ...(temperature !== undefined && { temperature }) };
    } catch (error) {
      if (!(error instanceof GaugeError) || error instanceof LinkFault || error.code === "link") throw error;
      const { code, reason, remedy } = error;
      const refused: RefusedCheck = { name, verdict: "no-result", error: { code, reason, remedy } };
      if (job.halted) throw new HaltedByCheck(position, refused);
      return refused;
    }
  };
  const order = sortedBy(indicesTo(plan.checks.length), plan.checks.map(rankOf));
  const judged = await job.together(
    [...plan.features].reduce((count, [name, { data }]) => count + sampleCountOf(options.data?.get(name) ?? data), 0),
    order.map((position) => async () => setAside.get(position) ?? outcomeOf(plan.checks[position], position)),
  );
  const outcomes = plan.checks.map((_, position) => judged[order.indexOf(position)]);
  withdrawClasses(outcomes);
  const refused = outcomes.filter((outcome) => outcome.verdict === "no-result");
  if (refused.length > 0) {
    // A lack of memory or operations goes first, since a fallback may still mend it.
    throw new IncompleteInspection(
      plan.part,
      outcomes,
      refused.find(({ error }) => error.code === "capacity") ?? refused[0],
    );
  }
  const results = outcomes.filter((outcome) => outcome.verdict !== "no-result");
  return { part: plan.part, verdict: worstVerdict(results.map(({ verdict }) => verdict)), results };
}
