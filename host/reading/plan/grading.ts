// A check's warning limits and classes, which must lie inside its limits.
import { quote } from "../input/refusal.js";
import { mayGroupThousands } from "../language/limits.js";
import type { Plan, PlanCheck, SizeClass, WarningBand } from "../../common/types/plan.js";
import type { FailCheck } from "./plan-text.js";
import type { CheckEntry } from "./schema.js";

export type Limits = [lowerMm: number | undefined, upperMm: number];

/** NaN unless the text is one number, whose comma cannot mark thousands. */
export const readNumber = (text: string): number =>
  /^(\d+([.,]\d+)?|\.\d+)(e-?\d+)?$/i.test(text) && !mayGroupThousands(text) ? Number(text.replace(",", ".")) : NaN;

/** Those of each feature, indicator or range of harmonics that the check has. */
export function limitsOf({ features }: Plan, check: PlanCheck): Limits[] {
  if (check.kind === "formula") return [[check.lowerMm, check.upperMm]];
  if (check.kind === "harmonics") return check.limits.map(({ amplitudeMm }) => [undefined, amplitudeMm]);
  if (check.kind === "tolerance") return check.specifications.map(({ toleranceMm }) => [undefined, toleranceMm]);
  if (check.spreadLimitMm !== undefined) return [[undefined, check.spreadLimitMm]];
  return check.features.flatMap((name) => {
    const { size, pattern } = features.get(name)!;
    return Array.from({ length: pattern?.count ?? 1 }, (): Limits => [...size!]);
  });
}

const describe = ([lowerMm = 0, upperMm]: Limits): string => `${lowerMm} to ${upperMm}`;

function readWarning(warn: string | number | number[], limits: Limits[], fail: FailCheck): WarningBand {
  const remedy = "Write an upper limit, [lower, upper], or a share of the tolerance such as 80 %.";
  if (typeof warn === "string" && warn.endsWith("%")) {
    const share = readNumber(warn.slice(0, -1).trim()) / 100;
    return share > 0 && share < 1 ? { share } : fail("warn", `${quote(warn)} is no share below 100 %.`, remedy);
  }
  const [lowerMm, upperMm] = Array.isArray(warn) ? warn : [undefined, readNumber(String(warn))];
  const crossed = limits.find(
    ([least = 0, greatest]) => !((lowerMm ?? least) >= least && (lowerMm ?? least) < upperMm && upperMm <= greatest),
  );
  if (crossed) fail("warn", `the warning limits do not lie inside the tolerance, ${describe(crossed)}.`, remedy);
  return lowerMm === undefined || (lowerMm === 0 && limits[0][0] === undefined) ? { upperMm } : { lowerMm, upperMm };
}

function readClasses(given: number | Record<string, number[]>, limits: Limits, fail: FailCheck): SizeClass[] {
  const [leastMm = 0, greatestMm] = limits;
  if (typeof given === "number") {
    const edgeMm = (i: number): number => Number((leastMm + ((greatestMm - leastMm) * i) / given).toFixed(9));
    return Array.from({ length: given }, (_, i) => ({ name: `${i + 1}`, limitsMm: [edgeMm(i), edgeMm(i + 1)] }));
  }
  const classes = Object.entries(given)
    .map(([name, [from, to]]): SizeClass => ({ name, limitsMm: [from, to] }))
    .sort((one, other) => one.limitsMm[0] - other.limitsMm[0]);
  const remedy = `Let each begin where the last ends, from ${describe(limits)}, so that every good part has one.`;
  if (classes.length > 99) fail("classes", "there are over 99 classes.", "Use fewer.");
  const odd = classes.find(
    ({ limitsMm: [from, to] }, i) => from !== (classes[i - 1]?.limitsMm[1] ?? leastMm) || !(from < to),
  );
  if (odd) fail("classes", `class ${quote(odd.name)} leaves a gap, overlaps another or is empty.`, remedy);
  if (classes.at(-1)?.limitsMm[1] !== greatestMm) fail("classes", "the classes do not end at the upper limit.", remedy);
  return classes;
}

export function readGrading(
  plan: Plan,
  check: PlanCheck,
  { warn, classes }: CheckEntry,
  fail: FailCheck,
): Pick<PlanCheck, "warn" | "classes"> {
  const limits = limitsOf(plan, check);
  const hasOneValue =
    check.kind === "formula" || (check.kind === "size" && check.features.length === 1 && limits.length === 1);
  if (classes !== undefined && !hasOneValue)
    fail("classes", "classes are for a formula, or the size of one feature.", "Remove them here.");
  return {
    ...(warn !== undefined && { warn: readWarning(warn, limits, fail) }),
    ...(classes !== undefined && { classes: readClasses(classes, limits[0], fail) }),
  };
}
