// A plan file to a Plan. Each refusal begins with the file and the line.
import { dirname } from "node:path";
import { readBytes } from "../input/bytes.js";
import type { InputSummary } from "../input/probe-file.js";
import { decodeText } from "../input/text.js";
import { GaugeError } from "../../common/errors.js";
import { probeDataName } from "../../common/geometry/three-probes.js";
import { MAX_POINTS } from "../../common/limits.js";
import type { Plan, PlanFeature } from "../../common/types/plan.js";
import { CheckReader } from "./checks.js";
import { readDefaults } from "./defaults.js";
import { FeatureReader, toVector } from "./features.js";
import { checkGauging } from "./gauging.js";
import { requireFreeNames } from "./patterns.js";
import { MAX_PLAN_BYTES, PlanText } from "./plan-text.js";
import type { PlanDocument } from "./schema.js";
import { checkStation } from "./station-checks.js";
import { withThermalDefaults } from "./thermal.js";
import { validate } from "./validate.js";

export type { PlanDocument };

const MAX_PLAN_POINTS = 5 * MAX_POINTS;

export interface LoadedPlan {
  plan: Plan;
  text: string;
  /** The plan as written, with the keys that only a station reads. */
  document: PlanDocument;
  /** What was read from each feature's file. */
  inputs: ReadonlyMap<string, InputSummary>;
}

async function build(text: string, fileName: string, folder: string, readData: boolean): Promise<LoadedPlan> {
  const planText = new PlanText(text, fileName);
  const document = withThermalDefaults(validate(planText));
  const defaults = await readDefaults(planText, document);
  const checks = await new CheckReader(planText, document).readChecks();

  const features = new Map<string, PlanFeature>();
  const inputs = new Map<string, InputSummary>();
  let pointCount = 0;
  for (const [name, entry] of Object.entries(document.features)) {
    const reader = new FeatureReader(planText, folder, name, entry);
    const feature = await reader.describe();
    const file = readData ? await reader.readData() : undefined;
    requireFreeNames(document, name, reader.fail.bind(reader));
    if (file?.pointCounts) feature.pattern!.pointCounts = file.pointCounts;
    features.set(name, file ? { ...feature, data: file.data } : feature);
    if (file) inputs.set(name, file.summary);
    pointCount += file?.summary.points ?? 0;
    for (const [index, own] of (readData ? await reader.readProbes() : []).entries()) {
      if (!own) continue;
      feature.probes![index].data = own.data;
      inputs.set(probeDataName(name, index), own.summary);
      pointCount += own.summary.points;
    }
    if (pointCount > MAX_PLAN_POINTS)
      planText.fail(["features", name], `the plan's files hold over ${MAX_PLAN_POINTS} points.`, "Split the plan.");
  }
  const points = new Map(Object.entries(document.points ?? {}).map(([name, point]) => [name, toVector(point)]));
  const { part, accept } = document;
  const plan: Plan = { part, defaults, points, features, checks, ...(accept && { accept }) };
  checkGauging(planText, plan, document);
  checkStation(planText, plan, document);
  return { plan, text, document, inputs };
}

async function readPlanText(path: string): Promise<string> {
  try {
    return decodeText(await readBytes(path, MAX_PLAN_BYTES));
  } catch (error) {
    throw error instanceof GaugeError ? new GaugeError("plan", `${path}: ${error.reason}`, error.remedy) : error;
  }
}

export async function loadPlanDocument(path: string): Promise<LoadedPlan> {
  return build(await readPlanText(path), path, dirname(path), true);
}

/** Reads a plan and every file that it names. */
export async function loadPlan(path: string): Promise<Plan> {
  return (await loadPlanDocument(path)).plan;
}

/** The same from text, with paths relative to `folder`. `readData: false` skips probe data, but no other file. */
export async function parsePlan(text: string, folder: string, { readData = true } = {}): Promise<Plan> {
  return (await build(text, "plan", folder, readData)).plan;
}
