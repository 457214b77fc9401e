// A size check: which sizes are held to which limit, and which of them is the value.
import { GaugeError } from "../../common/errors.js";
import type { PlanCheck } from "../../common/types/plan.js";
import type { Evaluation } from "../../common/types/results.js";
import { SIZE_MODIFIERS, type SizeModifier, type SizeRule, isSpread } from "../../common/types/sizes.js";
import { describeIdeal, referenceOf } from "../association/ideal.js";
import type { ProbedPart } from "../callouts/callout.js";
import { type Feature, titleOf } from "../features/feature.js";
import { leastSquaresMember, requireSize } from "../features/fit.js";
import type { Logbook } from "../features/logbook.js";
import { asSections } from "../features/sections.js";
import { lacksRadius } from "../samples/samples.js";
import { MODIFIER_WORDS, sizesBy } from "../sizes/modifiers.js";
import { allowedSizes } from "../zones/size-limits.js";
import { decide, notesOf, worstVerdict } from "./verdict.js";

type SizeCheck = Extract<PlanCheck, { kind: "size" }>;

function modifiersOf(logbook: Logbook, feature: Feature, rule: SizeRule): { lower: SizeModifier; upper: SizeModifier } {
  if (rule !== "E") return typeof rule === "object" ? rule : { lower: rule, upper: rule };
  if (feature.internal === undefined)
    logbook.remarks.add(`Ⓔ takes ${titleOf(feature)} as external. Say which it is, with internal: true or false.`);
  return feature.internal ? { lower: "GX", upper: "LP" } : { lower: "LP", upper: "GN" };
}

function limitsOf(logbook: Logbook, part: ProbedPart, feature: Feature, check: SizeCheck): [number, number] {
  const hasLimits = isSpread(check.rule) ? check.spreadLimitMm !== undefined : feature.size;
  if (!hasLimits || lacksRadius(feature.samples)) {
    const remedy = "Give it size limits, and give readings their radius.";
    throw new GaugeError("plan", `The size of ${titleOf(feature)} cannot be checked.`, remedy);
  }
  if (isSpread(check.rule)) return [-Infinity, check.spreadLimitMm!];
  const [least, greatest] = allowedSizes(part, feature);
  if (least < feature.size![0] || greatest > feature.size![1])
    logbook.conventions.add("Ⓡ: the size may reach the virtual size.");
  return [least, greatest];
}

function describe({ size }: Feature, rule: SizeRule | undefined, upperMm: number): string {
  if (isSpread(rule)) return `size ${rule} at most ${upperMm}`;
  if (typeof rule === "object") return `size ${size![0]} ${rule.lower} to ${size![1]} ${rule.upper}`;
  return `size ${size!.join(" to ")}${rule ? ` ${rule === "E" ? "(E)" : rule}` : ""}`;
}

export async function checkSize(
  logbook: Logbook,
  part: ProbedPart,
  given: Feature,
  check: SizeCheck,
  uncertainty?: number,
): Promise<Evaluation> {
  requireSize(given, "A size check");
  const [lowerMm, upperMm] = limitsOf(logbook, part, given, check);
  const rule = check.rule ?? given.sizeRule;
  const { lower, upper } = modifiersOf(logbook, given, rule ?? "LP");
  if (![lower, upper].every((modifier) => SIZE_MODIFIERS.includes(modifier)))
    throw new GaugeError("plan", "The size has an unknown modifier.", `Use E, or one of ${SIZE_MODIFIERS.join(", ")}.`);
  const feature = await asSections(logbook, given);
  const reference = describeIdeal(feature.type, referenceOf(await leastSquaresMember(logbook, feature)));
  const below = await sizesBy(logbook, feature, lower);
  const above = upper === lower ? below : await sizesBy(logbook, feature, upper);
  const [least, greatest] = [below.leastMm, above.greatestMm];
  // Each is judged against its own limit, but how near the limits are decides what certainty that takes.
  const middleMm = lowerMm === -Infinity ? least : (lowerMm + upperMm) / 2;
  const verdictOf = (sizeMm: number): Evaluation["verdict"] => decide(sizeMm, upperMm, uncertainty, lowerMm);
  const verdict = worstVerdict([Math.min(least, middleMm), Math.max(greatest, middleMm)].map(verdictOf));
  const mayBeOutside = below.possibleMm?.some((mm) => mm < lowerMm) || above.possibleMm?.some((mm) => mm > upperMm);
  if (verdict === "pass" && mayBeOutside)
    logbook.doubt(
      "no-opposite",
      `Points of ${titleOf(feature)} have none opposite, and its size there may be outside the limits.`,
    );

  // One modifier's size is the value. Where there are many, or two, the least-squares size is the steadiest to chart.
  const isNamed = lower === upper && rule !== undefined;
  const worstMm = greatest - middleMm >= middleMm - least ? greatest : least;
  const value = isNamed ? worstMm : (reference.diameter ?? reference.width)!;
  logbook.conventions.add(
    lower === upper
      ? `Size: ${MODIFIER_WORDS[lower]}.`
      : `Lower limit: ${MODIFIER_WORDS[lower]}. Upper limit: ${MODIFIER_WORDS[upper]}.`,
  );
  if (!isNamed) logbook.conventions.add("Value: the least-squares size.");
  return {
    ...{ spec: describe(feature, rule, upperMm), characteristic: "size", value, tolerance: upperMm },
    ...(lowerMm > -Infinity && { lowerLimit: lowerMm }),
    ...((!isNamed || lower === "LP" || least < greatest) && { least, greatest }),
    ...{ verdict, reference, conditioning: feature.conditioning },
    ...notesOf(logbook, uncertainty),
  };
}
