// Holds a plan's values to the schema: mends what has only one meaning, and words the rest for a person.
import type { z } from "zod";
import { quote } from "../input/refusal.js";
import { mayGroupThousands } from "../language/limits.js";
import { foldWord, suggestion } from "../language/suggest.js";
import type { PlanText } from "./plan-text.js";
import { PLAN_VERSION, type PlanDocument, planJsonSchema, planSchema } from "./schema.js";
import type { Path } from "./yaml-values.js";

type Issue = z.core.$ZodIssue;
type Holder = Record<PropertyKey, unknown>;

const KINDS: Record<string, string | undefined> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "keys with their values",
  record: "keys with their values",
};

function valueAt(root: unknown, path: Path): unknown {
  return path.reduce((value, key) => (value as Holder | undefined)?.[key], root);
}

/** Where a key takes one value, a list or keys of its own, the issues of whichever was given. */
function unfold(issue: Issue, root: unknown): Issue[] {
  if (issue.code !== "invalid_union" || issue.errors.length === 0) return [issue];
  const value = valueAt(root, issue.path);
  const goesDeeper = (issues: Issue[]): boolean =>
    issues.some(({ path, code }) => path.length > 0 || code === "unrecognized_keys");
  const branch = issue.errors.find(goesDeeper) ?? issue.errors.at(Array.isArray(value) ? -1 : 0) ?? [];
  return branch.flatMap((inner) => unfold({ ...inner, path: [...issue.path, ...inner.path] }, root));
}

/** What a scalar must mean where the schema wants another type: 12,5 for a number, 4711 for a name, yes, Plane. */
function intended(issue: Issue, written: string): unknown {
  const word = foldWord(written.trim());
  const expected = issue.code === "invalid_type" ? issue.expected : undefined;
  const values = issue.code === "invalid_value" ? issue.values : [];
  if (expected === "string") return written;
  if (expected === "boolean" || values[0] === true) {
    if (/^(true|yes|on)$/.test(word)) return true;
    if (expected) return /^(false|no|off)$/.test(word) ? false : undefined;
  }
  if (expected === "number" && /^[-+−]?\d+([.,]\d+)?(e[-+]?\d+)?$/.test(word) && !mayGroupThousands(word))
    return Number(word.replace(",", ".").replace("−", "-"));
  return values.find((value) => foldWord(String(value)) === word);
}

function mend(issue: Issue, plan: PlanText): void {
  const { path } = issue;
  const written = plan.values.place(path)?.written;
  if (!written || path.length === 0 || valueAt(plan.values.value, path) === null) return;
  const value = intended(issue, written);
  if (value !== undefined) (valueAt(plan.values.value, path.slice(0, -1)) as Holder)[path[path.length - 1]] = value;
}

function knownKeys(path: Path): string[] {
  type Node =
    { properties?: Record<PropertyKey, Node>; additionalProperties?: Node; items?: Node; anyOf?: Node[] } | undefined;
  const stepInto = (at: Node, key: PropertyKey): Node => {
    const inner = at?.properties?.[key] ?? at?.items ?? at?.additionalProperties;
    return inner?.anyOf?.at(-1) ?? inner;
  };
  const node = path.reduce(stepInto, planJsonSchema() as Node);
  return Object.keys(node?.properties ?? {});
}

function wording(issue: Issue, value: unknown, written: string | undefined): [complaint: string, remedy: string] {
  const given = written === undefined ? "" : `, not ${quote(written)}`;
  const values = issue.code === "invalid_value" ? issue.values.map(String) : [];
  const wanted = issue.code === "invalid_type" ? (KINDS[issue.expected] ?? issue.expected) : values.join(", ");
  if (value === undefined || value === null)
    return [value === null ? "has no value" : "is missing", `Give ${values.length > 1 ? "one of " : ""}${wanted}.`];
  switch (issue.code) {
    case "invalid_type":
      if (issue.expected === "number" && mayGroupThousands(written ?? ""))
        return [`is ${written}, whose comma may mark decimals or thousands`, "Use a decimal point, and no other mark."];
      return [
        `must be ${wanted}${given}`,
        issue.expected === "number" ? "Write the number alone, with no unit." : "Correct it.",
      ];
    case "invalid_value":
      return [
        `must be ${values.length > 1 ? "one of " : ""}${wanted}${given}`,
        suggestion(written ?? "", values, "Correct it."),
      ];
    case "too_big":
    case "too_small": {
      const [limit, ...relations] =
        issue.code === "too_big" ? [issue.maximum, "at most", "below"] : [issue.minimum, "at least", "above"];
      if (/expansion$/i.test(String(issue.path.at(-1))))
        return [`is ${written}, which no material has`, "Write it per kelvin, as in 11.5e-6 for steel."];
      const bound = `${issue.exact ? "exactly" : relations[issue.inclusive ? 0 : 1]} ${limit}`;
      if (typeof value === "string") return [`must have a length of ${bound}`, "Correct it."];
      if (!Array.isArray(value)) return [`must be ${bound}${given}`, "Correct it."];
      return [
        `must list ${bound}, not ${value.length}`,
        issue.exact ? "Write numbers with a decimal point." : "Correct it.",
      ];
    }
    default:
      return [`is not valid: ${issue.message}`, "Correct it."];
  }
}

function refuse(issue: Issue, plan: PlanText): never {
  const { path } = issue;
  const keys = path.map((key) => (typeof key === "number" ? `${key + 1}` : quote(String(key)).slice(1, -1)));
  const subject = keys.join(".") || "the plan";
  if (issue.code === "unrecognized_keys") {
    const [key] = issue.keys;
    const known = knownKeys(path);
    const remedy = suggestion(key, known, `The keys there are ${known.join(", ")}.`);
    plan.fail([...path, key], `${subject} has no key ${quote(key)}.`, remedy);
  }
  const [complaint, remedy] = wording(issue, valueAt(plan.values.value, path), plan.values.place(path)?.written);
  plan.fail(path, `${subject} ${complaint}.`, remedy);
}

export function validate(plan: PlanText): PlanDocument {
  const root = plan.values.value;
  if (typeof root !== "object" || root === null || Array.isArray(root))
    plan.fail([], "this is not a plan.", "A plan is YAML with the keys part, features and checks.");
  // Before all else, since a later version's new keys would be taken for slips.
  const version = valueAt(root, ["version"]);
  if (typeof version === "number" && version > PLAN_VERSION) {
    const reason = `the plan has version ${version}, and this formgauge reads version ${PLAN_VERSION}.`;
    plan.fail(["version"], reason, "Update formgauge.");
  }
  const first = planSchema.safeParse(root);
  if (first.success) return first.data;
  for (const issue of first.error.issues) for (const each of unfold(issue, root)) mend(each, plan);

  const second = planSchema.safeParse(root);
  if (second.success) return second.data;
  const issues = second.error.issues.flatMap((issue) => unfold(issue, root));
  // A misspelt key also leaves one missing, and the slip is the better thing to show.
  refuse(issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0], plan);
}
