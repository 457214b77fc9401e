// Evaluations that people ask for. They run in a thread of their own, so that none can hold up the measuring cycle.
import { parentPort } from "node:worker_threads";
import { drawDeviations, drawSpectrum } from "../../pictures/plot.js";
import type { Notation } from "../../pictures/numbers.js";
import { connect } from "../../gauge/connect.js";
import { describeInput, readProbeBytes, type ReadOptions } from "../../reading/input/probe-file.js";
import { parseSpecification } from "../../reading/language/parse.js";
import { keepResults } from "../../common/incomplete-inspection.js";
import type { DetailOptions, EvaluateOptions } from "../../common/types/gauge.js";
import type { Plan } from "../../common/types/plan.js";
import type { Evaluation } from "../../common/types/results.js";
import { type Evidence, storedPlan } from "../../production/station/replay.js";
import { toFault } from "../../production/station/judging.js";
import type { Pictures } from "../../production/station/status.js";
import type { Fault } from "../../production/store/records.js";
import type { FileEvaluation } from "./api.js";

export interface FileRequest {
  spec: string;
  name: string;
  bytes: Uint8Array;
  reading: ReadOptions;
  options: EvaluateOptions;
}

export type EvaluationRequest = ({ evidence: Evidence } | { file: FileRequest }) & { notation: Notation };
export type Reply = { value: unknown } | { fault: Fault };

/** Readings that were sent while the part turned were rounded on another grid. */
const SAME_VALUE_MM = 1e-6;
const gauge = await connect();

/** Data that allows no spectrum still gets its value and its plot. */
function withDetails<Result>(evaluate: (details: DetailOptions) => Promise<Result>): Promise<Result> {
  return evaluate({ plot: true, analysis: true }).catch(() => evaluate({ plot: true }));
}

/** `judged` is the result whose tolerance is shown. */
function draw({ plot, analysis }: Evaluation, notation: Notation, judged?: Evaluation): Pictures["checks"][number] {
  return {
    plot: plot && drawDeviations(plot, judged, notation),
    spectrum: analysis?.kind === "roundness" ? drawSpectrum(analysis.harmonics, notation) : undefined,
  };
}

/** A size or harmonics check has no plot of its own, so it is shown by its circle's unfiltered trace. */
async function drawTrace(
  plan: Plan,
  at: number,
  { traces }: Evidence,
  notation: Notation,
): Promise<Pictures["checks"][number]> {
  const { name, features, kind } = plan.checks[at];
  if (
    kind === "tolerance" ||
    kind === "formula" ||
    features.some((feature) => plan.features.get(feature)?.type !== "circle")
  )
    return {};
  const check = { name, features, kind: "tolerance" as const, specifications: [parseSpecification("roundness | 1")] };
  const plain = { ...plan, defaults: {}, checks: [check] };
  return withDetails((details) => gauge.inspect(plain, { ...details, data: traces })).then(
    ({ results }) => draw(results[0], notation),
    () => ({}),
  );
}

async function drawPart(evidence: Evidence, notation: Notation): Promise<Pictures> {
  const plan = await storedPlan(evidence);
  const outcome = await withDetails((details) => gauge.inspect(plan, { ...details, data: evidence.traces })).catch(
    keepResults,
  );
  // As the part was stored: only the checks that gave a value.
  const valued = outcome.results.flatMap((result, at) => (result.verdict === "no-result" ? [] : { result, at }));
  const checks = await Promise.all(
    valued.map(({ result, at }) =>
      result.plot ? draw(result, notation, result) : drawTrace(plan, at, evidence, notation),
    ),
  );
  const differs = evidence.part.results.some(
    ({ value }, at) => !(Math.abs(value - valued[at]?.result.value) < SAME_VALUE_MM),
  );
  const note = "The stored traces now give other values: the module or a file that the plan names has changed.";
  return { checks, note: differs ? note : undefined };
}

async function evaluateFile(
  { spec, name, bytes, reading, options }: FileRequest,
  notation: Notation,
): Promise<FileEvaluation> {
  const { data, summary } = await readProbeBytes(bytes, name, reading);
  const result = await withDetails((details) => gauge.evaluate(spec, data, { ...options, ...details }));
  const pictures = { checks: [draw(result, notation, result)] };
  return { result: { ...result, plot: undefined }, input: describeInput(summary), pictures };
}

parentPort?.on("message", (request: EvaluationRequest) => {
  const reply = (message: Reply): void => parentPort?.postMessage(message);
  ("file" in request
    ? evaluateFile(request.file, request.notation)
    : drawPart(request.evidence, request.notation)
  ).then(
    (value) => reply({ value }),
    (error) => reply({ fault: toFault(error) }),
  );
});
