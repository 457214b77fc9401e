// Which of a feature's keys go with its type, and with each other.
import { LAYOUT_REMEDY, layoutFault } from "../../common/geometry/three-probes.js";
import type { FeatureType } from "../../common/types/plan.js";
import type { SizeModifier, SizeRule } from "../../common/types/sizes.js";
import type { FailFeature } from "./plan-text.js";
import type { FeatureEntry } from "./schema.js";

const READING_KEYS = ["columns", "unit", "angleUnit", "decimal", "pitch", "sheet", "pointSet"] as const;
export const SIZED: FeatureType[] = ["circle", "cylinder", "sphere", "slab"];
const NOMINAL_KEYS: Record<string, FeatureType[] | undefined> = {
  diameter: ["circle", "cylinder", "cone", "sphere", "torus"],
  tubeDiameter: ["torus"],
  angle: ["cone"],
  width: ["slab"],
  projection: ["slab"],
  file: ["profile", "surface"],
};

/** One for both limits, or one for each. The two-point size is the default. */
export const modifiersOf = (rule?: SizeRule): (SizeModifier | "E")[] =>
  typeof rule === "object" ? Object.values(rule) : [rule ?? "LP"];

export function checkFeatureKeys(entry: FeatureEntry, fail: FailFeature): void {
  const { type, source, size, probes, nominal = {} } = entry;
  if (probes) checkProbes(entry, probes, fail);
  const file = entry.file ?? probes?.[0].file;
  if (type === "spindle") {
    const extra = Object.keys(entry).find((key) => key !== "type" && key !== "nominal");
    if (extra) fail([extra], `is the gauge's own axis, so it takes no ${extra}`, "Remove it.");
  } else if ((file === undefined) === (source === undefined)) {
    fail(
      [],
      `has ${file ? "both a file and a source" : "no probe data"}`,
      "Give it a file or, at a station, a source.",
    );
  }
  const idle = READING_KEYS.find((key) => file === undefined && entry[key] !== undefined);
  if (idle) fail([idle], `has no file for ${idle} to describe`, "Remove it, or put it under source.");
  if (size && !SIZED.includes(type))
    fail(["size"], `is a ${type}, which has no size`, `Sizes are for: ${SIZED.join(", ")}.`);
  if (Array.isArray(size) && size[0] > size[1])
    fail(["size"], "has its least size above its greatest", "Write [least, greatest], with decimal points.");
  const unsuited = Object.keys(nominal).find((key) => NOMINAL_KEYS[key]?.includes(type) === false);
  if (unsuited)
    fail(["nominal", unsuited], `is a ${type}, which has no nominal ${unsuited}`, "Remove it, or change the type.");
  if (NOMINAL_KEYS.file?.includes(type) && nominal.file === undefined)
    fail(
      ["nominal"],
      `is a ${type}, but has no nominal shape`,
      "Give nominal a file: a CSV or DXF outline, or an STL.",
    );
}

function checkProbes(entry: FeatureEntry, probes: NonNullable<FeatureEntry["probes"]>, fail: FailFeature): void {
  const { type, source } = entry;
  if (type !== "circle") fail(["probes"], `is a ${type}, and three probes give a circle`, "Make it a circle.");
  const unsuited = (["file", "exclude", "arc", "spindleError", "pattern"] as const).find((key) => key in entry);
  if (unsuited) fail([unsuited], `has three probes, which do not go with ${unsuited}`, "Remove it.");
  if (source?.folder !== undefined || source?.sections || source?.master || source?.at !== undefined)
    fail(["source"], "has three probes, so its source has no folder, sections, master or at", "Remove it.");
  const [wanted, other] = source ? (["channel", "file"] as const) : (["file", "channel"] as const);
  const odd = probes.findIndex((probe) => probe[wanted] === undefined || probe[other] !== undefined);
  if (odd >= 0)
    fail(["probes", odd], `needs a ${wanted} for each probe, and no ${other}`, "A channel goes with a source.");
  const fault = layoutFault(probes.map(({ at }) => at));
  if (fault) fail(["probes"], fault, LAYOUT_REMEDY);
}
