// What is said of one result, on a sheet and in a report alike.
import { parseSpecification } from "../reading/language/parse.js";
import { GaugeError } from "../common/errors.js";
import type { CylinderAnalysis, Evaluation, RoundnessAnalysis } from "../common/types/results.js";
import type { Specification } from "../common/types/specification.js";
import { degrees, fixed, smallLength, valueAndLimit } from "./numbers.js";

export type Figure = [name: string, value: string];
type Maybe = [name: string, value: string | false | undefined];

const MOST_LISTED = 3;

export function titleOf({ characteristic }: Evaluation): string {
  const words = characteristic.replace("-", " ").replace("runout", "run-out");
  return words[0].toUpperCase() + words.slice(1);
}

/** Nothing where `spec` is a description and not an indicator. */
export function specificationOf({ spec }: Evaluation): Specification | undefined {
  try {
    return parseSpecification(spec);
  } catch (error) {
    if (error instanceof GaugeError) return undefined;
    throw error;
  }
}

function size(lengthMm: number | undefined): string | undefined {
  return lengthMm === undefined ? undefined : `${fixed(lengthMm, 4)} mm`;
}

function small(lengthMm: number | undefined): string | undefined {
  return lengthMm === undefined ? undefined : smallLength(lengthMm);
}

function roundnessFigures(analysis: RoundnessAnalysis, isFace: boolean): Maybe[] {
  return [
    ["Least-squares diameter", size(analysis.diameter)],
    [
      isFace ? "Tilt, at the probe" : "Eccentricity",
      `${smallLength(analysis.eccentricity)} at ${degrees(analysis.eccentricityAngle)}`,
    ],
    ["Highest peak at", degrees(analysis.peakAngle)],
    ["Deepest valley at", degrees(analysis.valleyAngle)],
    ["Dominant lobes", analysis.dominantLobes.length > 0 && `${analysis.dominantLobes.slice(0, 5).join(", ")} UPR`],
    ["Largest slope", `${smallLength(analysis.largestSlope)}/° at ${degrees(analysis.largestSlopeAngle)}`],
    [`Worst ${analysis.sectorAngle}° sector`, smallLength(analysis.sectorRoundness)],
  ];
}

function cylinderFigures(analysis: CylinderAnalysis): Maybe[] {
  return [
    ["Least-squares diameter", size(analysis.diameter)],
    ["Taper, in radius", smallLength(analysis.taper)],
    ["Axis straightness", smallLength(analysis.axisStraightness)],
    ["Generatrix straightness", small(analysis.generatrixStraightness)],
  ];
}

function conditioningFigures({ conditioning = {} }: Evaluation): Maybe[] {
  const { excluded = [], dirt = [], turns } = conditioning;
  const spans = (name: string, list: { from: number; to: number }[]): Maybe[] =>
    list.length > MOST_LISTED
      ? [[name, `${list.length} places`]]
      : list.map(({ from, to }) => [name, `${degrees(from)} to ${degrees(to)}`]);
  return [
    ...spans("Left out", excluded),
    ...spans("Dirt removed", dirt),
    ["Highest speck", dirt.length > 0 && smallLength(dirt.reduce((most, { height }) => Math.max(most, height), 0))],
    turns?.worst ? ["Worst turn", `${turns.worst}`] : ["Turns averaged", turns && `${turns.count}`],
    ["Not repeating", small(turns?.nonRepeating)],
  ];
}

/** A cylinder's generatrices are told apart by their angle, and other sections by a length. */
export function positionText({ conventions }: Evaluation, position: number): string {
  return conventions.some((text) => text.startsWith("Each generatrix"))
    ? degrees(position)
    : `${fixed(position, 2)} mm`;
}

/** A table of a pattern's members, headings first, without the columns that none of them has. */
export function memberTable({ members = [] }: Evaluation): string[][] {
  const mm = (lengthMm: number | undefined): string => (lengthMm === undefined ? "" : fixed(lengthMm, 4));
  const rows = members.map(({ name, offset, size, bonus, value, tolerance }) => [
    name,
    ...offset.map((part, axis) => (members.some((each) => Math.abs(each.offset[axis]) >= 5e-5) ? mm(part) : "")),
    ...[size, bonus, value, tolerance].map(mm),
    value > tolerance ? "over" : "",
  ]);
  const headings = ["Member, in mm", "Δx", "Δy", "Δz", "Size", "Bonus", "Value", "Limit", ""];
  const isUsed = (_: string, column: number): boolean => rows.some((row) => row[column] !== "");
  return rows.length > 1 ? [headings, ...rows].map((row) => row.filter(isUsed)) : [];
}

/** The figures that go beside the value. */
export function figuresOf(result: Evaluation): Figure[] {
  const { analysis, reference, sections = [], plot, bounds } = result;
  const worst =
    sections.length > 1 && sections.reduce((most, section) => (section.value > most.value ? section : most));
  const { extremes } = valueAndLimit(result);
  const figures: Maybe[] = [
    ["Least and greatest", extremes && `${extremes} mm`],
    [
      "Beyond warning limit",
      result.nearLimit && `${result.nearLimit}, ${size(result.warningLimits?.[result.nearLimit])}`,
    ],
    ["Class", result.class?.name],
    ["Corrected to 20 °C from", result.temperature !== undefined && `${fixed(result.temperature, 1)} °C`],
    ["Tolerance gained", size(result.bonus)],
    ["Gained from datum shift", size(result.datumGain)],
    ["Standard uncertainty", small(result.uncertainty)],
    ["State", result.freeState && "free, unclamped"],
    ["Points plotted", plot && `${plot.deviation.length}`],
    [`Worst of ${sections.length} sections`, worst && `at ${positionText(result, worst.position)}`],
    ["Proved optimal within", bounds && smallLength(Math.max(bounds.upper - bounds.lower, 1e-6))],
    ["Reference diameter", analysis?.diameter === undefined && size(reference?.diameter)],
    ["Reference width", size(reference?.width)],
    ["Reference angle", reference?.angle !== undefined && `${fixed(reference.angle, 3)}°`],
    ...(analysis?.kind === "roundness"
      ? roundnessFigures(analysis, reference?.type === "plane")
      : analysis
        ? cylinderFigures(analysis)
        : []),
    ...conditioningFigures(result),
  ];
  return figures.filter((figure): figure is Figure => Boolean(figure[1]));
}
