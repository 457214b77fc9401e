// From an association's solution to the value that the indicator asks for.
import { type Solution, rootMeanSquareMm } from "../association/associate.js";
import { describeIdeal, isRoundZone, referenceOf } from "../association/ideal.js";
import { type Frame, toLocal } from "../../common/geometry/frame.js";
import { largest, spanOf } from "../../common/geometry/series.js";
import type { FeatureType } from "../../common/types/plan.js";
import type { Contact, Evaluation } from "../../common/types/results.js";
import type { Association, Parameter } from "../../common/types/specification.js";
import { type Samples, pointAt } from "../samples/samples.js";
import type { Task } from "./callout.js";

export interface Finding extends Pick<
  Evaluation,
  "value" | "bounds" | "contacts" | "reference" | "sections" | "bonus" | "datumGain"
> {
  /** What the value was read from, for pictures and analysis. */
  solution?: Solution;
  /** How the solution's samples lie: a section is a circle, whatever it was cut from. */
  layout?: FeatureType;
  /** The datum axis of a run-out. */
  axis?: Frame;
}

/** Rounding the samples to the controller's integers can move the optimum by this much. */
const QUANTISATION_MM = 5e-7;

/** A contact with less of the weight holds next to nothing. */
const BEARING_WEIGHT = 1e-3;
/** Contacts within this share of the radius along the axis are in one section. */
const SECTION_SHARE = 0.01;

export const ASSOCIATION_WORDS: Record<Association, string> = {
  C: "minimax (minimum zone)",
  CE: "minimax, outside the material",
  CI: "minimax, inside the material",
  G: "least squares",
  GE: "least squares, outside the material",
  GI: "least squares, inside the material",
  N: "minimum circumscribed",
  X: "maximum inscribed",
};
const PARAMETER_WORDS: Record<Parameter, string> = {
  T: "the total range",
  P: "the peak height, out of the material",
  V: "the valley depth, into the material",
  Q: "the root mean square over the points",
};

function probedPoint(samples: Samples, index: number): Contact["point"] {
  return pointAt(samples.kind === "trace" && samples.stretch ? { ...samples, zeroMm: 0, stretch: 1 } : samples, index);
}

export function contactsOf({ parts, proof }: Solution): Contact[] | undefined {
  return proof?.contacts.map(({ member, index, above, weight }) => ({
    point: probedPoint(parts[member].samples, index),
    side: above ? "peak" : "valley",
    weight,
  }));
}

/** A range about a fixed shape is decided by its highest and its lowest sample. */
export function withExtremes(solution: Solution, peakIndex: number, valleyIndex: number): Solution {
  const contacts = [peakIndex, valleyIndex].map((index, i) => ({ member: 0, index, above: i === 0, weight: 0.5 }));
  const levelMm = solution.peakMm;
  return { ...solution, proof: { levelMm, lowerMm: levelMm, upperMm: levelMm, contacts } };
}

export function referenceIn(type: FeatureType, { parts: [part] }: Solution): Evaluation["reference"] {
  return describeIdeal(type, referenceOf(part), part.samples.kind === "trace" ? part.samples.stretch : undefined);
}

function restsOnOneSection({ parts: [{ samples, ideal }], proof }: Solution): boolean {
  const bearing = proof!.contacts.filter(({ weight }) => weight > BEARING_WEIGHT);
  const heightsMm = bearing.map(({ index }) => toLocal(ideal.frame, pointAt(samples, index))[2]);
  return spanOf(heightsMm) < SECTION_SHARE * ideal.sizeMm;
}

/** `referenceType` is how the result names the reference feature. */
export async function findingOf(task: Task, solution: Solution, referenceType: FeatureType): Promise<Finding> {
  const association = task.take("association") ?? "C";
  const parameter = task.take("parameter") ?? "T";
  const { parts, peakMm, valleyMm, proof } = solution;
  task.work.conventions.add(`Reference: ${ASSOCIATION_WORDS[association]}. Value: ${PARAMETER_WORDS[parameter]}.`);
  const round = isRoundZone(parts[0].ideal);
  // A feature may lie wholly on one side of a reference of fixed size, and that distance must count.
  const rangeMm = Math.abs(peakMm) + Math.abs(valleyMm);
  let value = round ? 2 * peakMm : association === "C" ? 2 * Math.max(peakMm, -valleyMm) : rangeMm;
  if (parameter === "P") value = peakMm;
  if (parameter === "V") value = -valleyMm;
  if (parameter === "Q") value = await rootMeanSquareMm(task.work.job, parts);
  const finding: Finding = {
    value: Math.max(value, 0),
    reference: referenceIn(referenceType, solution),
    solution,
    layout: referenceType,
  };
  if (proof) finding.contacts = contactsOf(solution);
  if ((association === "N" || association === "X") && referenceType === "cylinder" && restsOnOneSection(solution)) {
    task.work.warnings.add(
      "The reference touches in one section only, so its tilt, and with it the value, is barely determined. Use C or G.",
    );
  }
  if (proof && association.startsWith("C") && parameter !== "Q") {
    // The level is the value or half of it, and the proof's gap scales with it.
    const gapMm = 2 * (proof.upperMm - proof.lowerMm) + QUANTISATION_MM;
    const slackMm = 2 * (proof.upperMm - proof.levelMm) + QUANTISATION_MM;
    finding.bounds = { lower: Math.max(value - gapMm, 0), upper: finding.value + slackMm };
  }
  return finding;
}

export function scaledFinding(finding: Finding, factor: number): Finding {
  const { value, bounds } = finding;
  return {
    ...finding,
    value: value * factor,
    bounds: bounds && { lower: bounds.lower * factor, upper: bounds.upper * factor },
  };
}

/** Judges each item, and keeps the worst finding with every item's value. */
export async function worstOf<Item>(
  items: Item[],
  positionOf: (item: Item) => number,
  judge: (item: Item) => Promise<Finding>,
): Promise<Finding> {
  const findings: Finding[] = [];
  for (const item of items) findings.push(await judge(item));
  if (findings.length === 1) return findings[0];
  const sections = items.map((item, i) => ({ position: positionOf(item), value: findings[i].value }));
  return { ...largest(findings, ({ value }) => value), sections };
}
