// From an association's fit to the value that the indicator asks for.
import { type Fit, rootMeanSquareMm } from "../association/associate.js";
import { type Member, describeIdeal, isRoundZone, referenceOf } from "../association/ideal.js";
import { stripWidthsMm } from "../association/strips.js";
import { type Frame, toLocal } from "../../common/geometry/frame.js";
import { indicesTo, largest, spanOf } from "../../common/geometry/series.js";
import type { FeatureType } from "../../common/types/plan.js";
import type { Contact, Evaluation } from "../../common/types/results.js";
import type { Association, Parameter } from "../../common/types/specification.js";
import type { ControllerJob } from "../../device/controller/job.js";
import { type Cloud, type Samples, countOf, pointAt } from "../samples/samples.js";
import type { Callout } from "./callout.js";

export interface MeasuredValue extends Pick<
  Evaluation,
  "value" | "bounds" | "contacts" | "reference" | "sections" | "bonus" | "datumGain" | "members"
> {
  /** What the value was read from, for pictures and analysis. */
  fit?: Fit;
  /** How the fit's samples lie: a section is a circle, whatever it was cut from. */
  layout?: FeatureType;
  /** How much longer the fit's deviations are in the direction of the zone's width. */
  widthFactor?: number;
  /** The datum axis of a run-out. */
  axis?: Frame;
  /** Where the boundaries of datums that may shift came to lie. */
  datumMembers?: Member[];
  /** Where each feature's zone or boundary came to lie, and what that feature needs there. */
  shares?: { frame: Frame; value: number; bonus?: number }[];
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

export function contactsOf({ members, proof }: Fit): Contact[] | undefined {
  return proof?.contacts.map(({ memberIndex, index, above, weight }) => ({
    point: probedPoint(members[memberIndex].samples, index),
    side: above ? "peak" : "valley",
    weight,
  }));
}

/** A range about a fixed shape is decided by its highest and its lowest sample. */
export function withExtremes(fit: Fit, peakIndex: number, valleyIndex: number): Fit {
  const contacts = [peakIndex, valleyIndex].map((index, i) => ({ memberIndex: 0, index, above: i === 0, weight: 0.5 }));
  const levelMm = fit.peakMm;
  return { ...fit, proof: { levelMm, lowerMm: levelMm, upperMm: levelMm, contacts } };
}

export function referenceIn(type: FeatureType, { members: [member] }: Fit): Evaluation["reference"] {
  return describeIdeal(type, referenceOf(member), member.samples.kind === "trace" ? member.samples.stretch : undefined);
}

function restsOnOneSection({ members: [{ samples, ideal }], proof }: Fit): boolean {
  const bearing = proof!.contacts.filter(({ weight }) => weight > BEARING_WEIGHT);
  const heightsMm = bearing.map(({ index }) => toLocal(ideal.frame, pointAt(samples, index))[2]);
  return spanOf(heightsMm) < SECTION_SHARE * ideal.sizeMm;
}

/** `referenceType` is how the result names the reference feature. */
export async function measuredValueOf(callout: Callout, fit: Fit, referenceType: FeatureType): Promise<MeasuredValue> {
  const association = callout.take("association") ?? "C";
  const parameter = callout.take("parameter") ?? "T";
  const { members, peakMm, valleyMm, proof } = fit;
  callout.logbook.conventions.add(
    `Reference: ${ASSOCIATION_WORDS[association]}. Value: ${PARAMETER_WORDS[parameter]}.`,
  );
  const round = isRoundZone(members[0].ideal);
  // A feature may lie wholly on one side of a reference of fixed size, and that distance must count.
  const rangeMm = Math.abs(peakMm) + Math.abs(valleyMm);
  let value = round ? 2 * peakMm : association === "C" ? 2 * Math.max(peakMm, -valleyMm) : rangeMm;
  if (parameter === "P") value = peakMm;
  if (parameter === "V") value = -valleyMm;
  if (parameter === "Q") value = await rootMeanSquareMm(callout.logbook.job, members);
  const measured: MeasuredValue = {
    value: Math.max(value, 0),
    reference: referenceIn(referenceType, fit),
    fit,
    layout: referenceType,
  };
  if (proof) measured.contacts = contactsOf(fit);
  if ((association === "N" || association === "X") && referenceType === "cylinder" && restsOnOneSection(fit)) {
    callout.logbook.doubt(
      "unsteady-fit",
      "The reference touches in one section only, so its tilt, and with it the value, is barely determined. Use C or G.",
    );
  }
  if (proof && association.startsWith("C") && parameter !== "Q") {
    // The level is the value or half of it, and the proof's gap scales with it.
    const gapMm = 2 * (proof.upperMm - proof.lowerMm) + QUANTISATION_MM;
    const slackMm = 2 * (proof.upperMm - proof.levelMm) + QUANTISATION_MM;
    measured.bounds = { lower: Math.max(value - gapMm, 0), upper: measured.value + slackMm };
  }
  return measured;
}

/** For a fit on points that were moved: its contacts, as each member's were probed. */
export function onProbed(measured: MeasuredValue, probed: Samples[]): MeasuredValue {
  const members = measured.fit!.members.map((member, i) => ({ ...member, samples: probed[i] }));
  return { ...measured, contacts: contactsOf({ ...measured.fit!, members }) };
}

export function scaledValue(measured: MeasuredValue, factor: number): MeasuredValue {
  const { value, bounds } = measured;
  return {
    ...measured,
    value: value * factor,
    widthFactor: factor,
    bounds: bounds && { lower: bounds.lower * factor, upper: bounds.upper * factor },
  };
}

/** Judges each item, and keeps the worst with every item's value. `sharing` lets them share the controller's waits. */
export async function worstOf<Item>(
  items: Item[],
  positionOf: (item: Item) => number,
  judge: (item: Item) => Promise<MeasuredValue>,
  sharing?: { job: ControllerJob; samples: Samples },
): Promise<MeasuredValue> {
  const tasks = items.map((item) => () => judge(item));
  const measuredValues = sharing ? await sharing.job.together(countOf(sharing.samples), tasks) : [];
  if (!sharing) for (const task of tasks) measuredValues.push(await task());
  if (measuredValues.length === 1) return measuredValues[0];
  const sections = items.map((item, i) => ({ position: positionOf(item), value: measuredValues[i].value }));
  return { ...largest(measuredValues, ({ value }) => value), sections };
}

/** The same for lines whose zones are free. One loop on the controller finds the worst, which alone is then judged in full. */
export async function worstLineOf<Line>(
  { logbook: { job }, spec }: Callout,
  { lines, samples, profileOf }: { lines: Line[]; samples: Samples; profileOf: (line: Line) => Cloud },
  positionOf: (line: Line) => number,
  judge: (line: Line) => Promise<MeasuredValue>,
): Promise<MeasuredValue> {
  const { association = "C", parameter = "T", extent } = spec;
  const isPlain = association === "C" && parameter === "T" && !extent;
  const widthsMm = isPlain ? await stripWidthsMm(job, lines.map(profileOf)) : undefined;
  if (!widthsMm) return worstOf(lines, positionOf, judge, { job, samples });
  const worst = largest(indicesTo(lines.length), (i) => widthsMm[i]);
  const measured = await judge(lines[worst]);
  const sections = lines.map((line, i) => ({
    position: positionOf(line),
    value: i === worst ? measured.value : Math.min(widthsMm[i], measured.value),
  }));
  return { ...measured, sections };
}
