// A plan's bolt circles and rows.
import { memberName } from "../../common/geometry/pattern.js";
import { joinSeries } from "../../common/geometry/series.js";
import { Z_AXIS, across, dot, length, minus } from "../../common/geometry/vector.js";
import type { FeatureType, Nominal, Pattern } from "../../common/types/plan.js";
import type { ProbeFile } from "../input/probe-file.js";
import { quote } from "../input/refusal.js";
import type { FailFeature } from "./plan-text.js";
import type { FeatureEntry, PlanDocument } from "./schema.js";

const ROUND: FeatureType[] = ["point", "circle", "cylinder", "cone", "sphere", "torus"];
const FLAT: FeatureType[] = ["plane", "slab"];
const UNDIRECTED: FeatureType[] = ["point", "circle", "sphere"];
const LEAST_STEP_MM = 0.01;

export function readPattern(entry: FeatureEntry, nominal: Nominal | undefined, fail: FailFeature): Pattern | undefined {
  const { type, pattern, file, source } = entry;
  if (Array.isArray(file) && file.length !== pattern?.count)
    fail(["file"], `lists ${file.length} files`, "Give one, or one for each member of a pattern.");
  if (!pattern) return undefined;
  const { count, about, step } = pattern;
  if (!about === !step)
    fail(["pattern"], "needs either about or step in its pattern", "A bolt circle has about, and a row step.");
  const types = about ? ROUND : [...ROUND, ...FLAT];
  if (!types.includes(type))
    fail(["pattern"], `is a ${type}, which makes no such pattern`, `It is for: ${types.join(", ")}.`);
  if (!nominal?.point || !(nominal.direction || UNDIRECTED.includes(type)))
    fail(["pattern"], "is a pattern with no first member", "Give that member's point and direction under nominal.");
  if (source && source.folder === undefined)
    fail(["source"], "is a pattern, which one probe cannot trace", "Use a folder.");
  const unsuited = (["targets", "radius", "spindleError"] as const).find((key) => entry[key] !== undefined);
  if (unsuited) fail([unsuited], `is a pattern, which takes no ${unsuited}`, "Remove it.");
  const [x, y, z] = (about ?? step)!;
  const { point, direction = Z_AXIS } = nominal;
  const apartMm = about
    ? 2 * length(across(minus(point, [x, y, z]), direction)) * Math.sin(Math.PI / count)
    : FLAT.includes(type)
      ? Math.abs(dot([x, y, z], direction))
      : length([x, y, z]);
  if (apartMm < LEAST_STEP_MM)
    fail(
      ["pattern"],
      "has all its members in one place",
      about ? "Give the circle's middle as about." : "Give the step from one to the next.",
    );
  return about ? { count, about: [x, y, z] } : { count, step: [x, y, z] };
}

/** The members' files as one. */
export function joinFiles(files: ProbeFile[], fail: FailFeature): ProbeFile {
  const [first] = files;
  const names = first.data.z ? (["x", "y", "z"] as const) : (["x", "y"] as const);
  const odd = files.findIndex(({ data }) => !data.x || !data.y || !data.z !== !first.data.z || data.angle);
  if (odd >= 0) fail(["file", odd], "is a pattern, whose files must all hold x,y,z or all x,y", "Export them alike.");
  const column = (name: "x" | "y" | "z"): Float64Array =>
    joinSeries(files.map(({ data }) => Float64Array.from(data[name]!)));
  const data = Object.fromEntries(names.map((name) => [name, column(name)]));
  const notes = [...new Set(files.flatMap(({ summary }) => summary.notes))];
  return { data, summary: { ...first.summary, points: data.x.length, notes } };
}

/** How many features a list of names stands for. */
export const memberCount = ({ features }: PlanDocument, names: string[]): number =>
  names.reduce((count, name) => count + (features[name].pattern?.count ?? 1), 0);

export function requireFreeNames({ features }: PlanDocument, name: string, fail: FailFeature): void {
  for (let i = 0; i < (features[name].pattern?.count ?? 0); i++)
    if (Object.hasOwn(features, memberName(name, i)))
      fail(["pattern"], `has a member named ${quote(memberName(name, i))}, like another feature`, "Rename that one.");
}
