// Holds each check against what its features can show, once both are read, and gives it its warning limits and classes.
import { quote } from "../input/refusal.js";
import { takesRange, variesOverTurn } from "../../common/formula.js";
import { hiddenHarmonics, probeDataName } from "../../common/geometry/three-probes.js";
import { THREE_PROBES_REMEDY, suitsThreeProbes } from "../../common/three-probe-checks.js";
import type { Plan, PlanCheck, PlanFeature } from "../../common/types/plan.js";
import { SIZED, modifiersOf } from "./feature-keys.js";
import { readGrading } from "./grading.js";
import type { FailCheck, PlanText } from "./plan-text.js";
import type { PlanDocument } from "./schema.js";

type CheckOf<Kind> = Extract<PlanCheck, { kind: Kind }>;

const TRACED = ["circle", "cylinder", "cone", "plane"];

function checkSize(plan: Plan, check: CheckOf<"size">, name: string, fail: FailCheck): void {
  const { type, sizeRule } = plan.features.get(name)!;
  const needs: Record<string, string[] | undefined> = {
    CC: ["circle", "cylinder"],
    CA: ["circle", "cylinder"],
    CV: ["cylinder"],
  };
  for (const modifier of modifiersOf(check.rule ?? sizeRule)) {
    const types = needs[modifier] ?? SIZED;
    if (!types.includes(type))
      fail("size", `${quote(name)} is a ${type}, which has no size ${modifier}.`, `It is for: ${types.join(", ")}.`);
  }
  const honours = (other: PlanCheck): boolean =>
    other.kind === "size" &&
    other.features.includes(name) &&
    String(modifiersOf(other.rule ?? sizeRule)) === String(modifiersOf(sizeRule));
  if (sizeRule && !plan.checks.some(honours))
    fail(
      "size",
      `no check holds ${quote(name)} to the modifier that is drawn with its size.`,
      "Add one with size: true.",
    );
}

function checkFormula(plan: Plan, { formula, features }: CheckOf<"formula">, isStill: boolean, fail: FailCheck): void {
  for (const name of features) {
    const { type, data, live, mount }: PlanFeature = plan.features.get(name)!;
    if (!TRACED.includes(type) || data?.x || data?.y || (live === "probe" && !mount))
      fail("formula", `${quote(name)} is not one probe's readings.`, "Name a trace, and make a feature of each probe.");
    const count = (data?.deviation ?? data?.radius)?.length;
    const turns = live === "probe" ? !isStill : count === undefined ? undefined : count > 1;
    if (turns === true && variesOverTurn(formula))
      fail("formula", "the formula has a value for each reading.", "Reduce them with min, max, mean or range.");
    if (turns === false && takesRange(formula))
      fail("formula", `${quote(name)} has one reading, which has no range.`, "Turn the part, or combine probes.");
  }
}

function checkThreeProbes(plan: Plan, check: PlanCheck, fail: FailCheck): void {
  const key = check.kind === "tolerance" ? "spec" : check.kind;
  const datums = check.kind === "tolerance" ? check.specifications.flatMap(({ datums }) => datums) : [];
  for (const name of [...check.features, ...datums.flatMap(({ letters }) => letters)]) {
    const angles = plan.features.get(name)?.probes?.map(({ at }) => at);
    if (!angles) continue;
    if (!suitsThreeProbes(check))
      fail(
        key,
        `${quote(name)} has three probes, which cannot tell where it lies or how large it is.`,
        THREE_PROBES_REMEDY,
      );
    for (const { fromUpr, toUpr } of check.kind === "harmonics" ? check.limits : []) {
      const hidden = [1, ...hiddenHarmonics(angles, Math.min(toUpr, 10_000))].find((upr) => upr >= fromUpr);
      if (hidden) fail(key, `the probes of ${quote(name)} hide ${hidden} UPR.`, "Leave it out, or move a probe.");
    }
  }
}

export function checkGauging(text: PlanText, plan: Plan, document: PlanDocument): void {
  for (const [name, { probes = [] }] of plan.features) {
    const taken = probes.map((_, index) => probeDataName(name, index)).find((own) => plan.features.has(own));
    if (taken) text.fail(["features", taken], `${quote(taken)} also names a probe of ${quote(name)}.`, "Rename it.");
  }
  for (const [index, check] of plan.checks.entries()) {
    const fail: FailCheck = (key, reason, remedy) => text.fail(["checks", index, key], reason, remedy);
    const isStill = document.station?.still !== undefined;
    if (isStill && check.kind !== "formula")
      fail("name", `a part that stands still gives check ${quote(check.name)} no trace.`, "Use a formula.");
    checkThreeProbes(plan, check, fail);
    if (check.kind === "size") for (const name of check.features) checkSize(plan, check, name, fail);
    if (check.kind === "formula") checkFormula(plan, check, isStill, fail);
    Object.assign(check, readGrading(plan, check, document.checks[index], fail));
  }
}
