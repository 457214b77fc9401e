// One tolerance or one fit on one set of columns, with no plan.
import { GaugeError } from "../../common/errors.js";
import { unit } from "../../common/geometry/vector.js";
import type { EvaluateOptions, FitOptions, LoneFeatureOptions } from "../../common/types/gauge.js";
import type { FeatureType, Plan, PlanFeature } from "../../common/types/plan.js";
import type { ProbeData } from "../../common/types/probe-data.js";
import type { Evaluation, FitResult } from "../../common/types/results.js";
import type { Specification } from "../../common/types/specification.js";
import type { ControllerJob } from "../../device/controller/job.js";
import { AUXILIARIES, RUNOUT } from "../../reading/language/vocabulary.js";
import { associate, measureMembers } from "../association/associate.js";
import { describeIdeal, referenceOf } from "../association/ideal.js";
import { FREE } from "../association/mobility.js";
import { ASSOCIATION_WORDS, referenceIn } from "../callouts/measured-value.js";
import { OWN_SHAPES } from "../callouts/own-shapes.js";
import { unsupported } from "../features/feature.js";
import { axisThrough, fitFeature, leastSquaresMember, requireSize } from "../features/fit.js";
import { Logbook } from "../features/logbook.js";
import { requireDirection, requireWithin } from "../features/options.js";
import { prepareFeature } from "../preparation/prepare.js";
import { weighDoubts } from "./doubts.js";
import { idleTensionText } from "./idle-options.js";
import { probedPartOf } from "./probed-part.js";
import { evaluateTolerance } from "./tolerance.js";
import { judgeTurns } from "./turns.js";

const UNNAMED = "";

function usualType({ characteristic }: Specification, data: ProbeData): FeatureType {
  if (characteristic === "straightness") return (data?.x ?? data?.y) === undefined ? "cylinder" : "line";
  if (characteristic === "line-profile") return "line";
  if (characteristic === "flatness" || characteristic === "surface-profile") return "plane";
  if (characteristic === "roundness" || (RUNOUT.includes(characteristic) && data?.z === undefined)) return "circle";
  return OWN_SHAPES[characteristic] ?? "cylinder";
}

function loneFeature(type: FeatureType, options: LoneFeatureOptions): PlanFeature {
  const { internal, outward, axis, radius, tipRadius, exclude, removeDirt, tension, spindleError } = options;
  requireDirection("axis", axis);
  if (axis && !["circle", "cylinder", "cone", "torus"].includes(type))
    throw new GaugeError("usage", `A ${type} has no axis.`, "Remove --axis.");
  const nominal = axis && { direction: unit(axis) };
  return { type, internal, outward, nominal, radius, tipRadius, exclude, removeDirt, tension, spindleError };
}

export async function evaluateOne(
  job: ControllerJob,
  spec: Specification,
  data: ProbeData,
  options: EvaluateOptions,
): Promise<Evaluation> {
  const { characteristic, datums } = spec;
  const isRunout = RUNOUT.includes(characteristic);
  const needsPlan =
    (datums.length > 0 && !isRunout) ||
    characteristic === "position" ||
    (characteristic.endsWith("profile") && !options.feature);
  const auxiliary = AUXILIARIES.map(({ key }) => spec[key]?.datum).filter((letter) => letter !== undefined);
  if (needsPlan || (auxiliary.length > 0 && !isRunout && data?.angle === undefined)) {
    throw unsupported(
      `This ${characteristic} needs datums or drawn geometry, which one file does not hold.`,
      "Describe the part in a plan, and use `formgauge inspect`.",
    );
  }
  requireWithin("uncertainty", options.uncertainty, 0, 1000);
  const letters = [...datums.flatMap((datum) => datum.letters), ...auxiliary];
  const features = new Map<string, PlanFeature>(letters.map((letter) => [letter, { type: "spindle" }]));
  features.set(UNNAMED, { ...loneFeature(options.feature ?? usualType(spec, data), options), data: data ?? {} });
  const plan: Plan = { part: UNNAMED, defaults: {}, points: new Map(), features, checks: [] };
  const result = await judgeTurns(probedPartOf(plan, undefined), options, async (part, details) => {
    const logbook = new Logbook(job);
    const wanted = { ...details, uncertainty: options.uncertainty };
    return evaluateTolerance(
      logbook,
      { ...part, liesAsStated: true },
      spec,
      [await part.probed(logbook, UNNAMED)],
      wanted,
    );
  });
  return weighDoubts(result, options);
}

export async function fitOne(
  job: ControllerJob,
  type: FeatureType,
  data: ProbeData,
  { method = "G", ...options }: FitOptions,
): Promise<Omit<FitResult, "controller">> {
  if (!["G", "C", "N", "X"].includes(method))
    throw new GaugeError("usage", `"${method}" is not a method.`, "Use G, C, N or X.");
  const logbook = new Logbook(job);
  const feature = await prepareFeature(logbook, UNNAMED, loneFeature(type, options), data);
  if (method === "N" || method === "X") requireSize(feature, `The method ${method}`);
  if (feature.tension !== undefined) logbook.conventions.add(idleTensionText(feature));
  logbook.conventions.add(`Association: ${ASSOCIATION_WORDS[method]}.`);
  const described = (): Pick<FitResult, "method" | "conventions"> => ({
    method,
    conventions: [...logbook.conventions],
  });
  if (type === "point")
    return { ...describeIdeal(type, referenceOf(await leastSquaresMember(logbook, feature))), form: 0, ...described() };
  if (type === "line" && feature.samples.kind === "cloud" && feature.samples.z && !feature.outward) {
    logbook.conventions.add("A line in space has no sides, so its form is the diameter that holds the points.");
    const axis = await axisThrough(logbook, feature.samples);
    const fit = await (method === "G" ? measureMembers(job, [axis], true) : associate(job, [axis], FREE, method));
    return { ...referenceIn(type, fit)!, form: 2 * fit.peakMm, ...described() };
  }
  const fit = await fitFeature(logbook, feature, method, true);
  return { ...referenceIn(type, fit)!, form: fit.peakMm - fit.valleyMm, ...described() };
}
