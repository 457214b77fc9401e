// The measured points of a QIF results file: a MeasuredPointSet of QIF 3, or a feature's MeasurePoints in QIF 2.
import { checkAgreement, givenUnit } from "../column-units.js";
import { MAX_POINT_SETS } from "../limits.js";
import { NumberList, checkPointCount } from "../number-list.js";
import { parsePlain, requireInRange, requireNumber } from "../numbers.js";
import { counted, listed, quote, refuse } from "../refusal.js";
import { wordsOf } from "../text.js";
import type { ProbeFile, ReadOptions } from "../types.js";
import { MILLIMETRE, type Unit, findUnit } from "../units.js";
import { type XmlElement, xmlParser } from "./xml.js";

interface StatedUnit {
  name?: string;
  metres?: string;
}

interface PointSet {
  id: string;
  count?: string;
  /** Its Points, BinaryPoints or Point elements. */
  elements: Pick<XmlElement, "name" | "text" | "line">[];
  unit: StatedUnit;
  /** The coordinate system or transform that it refers to. */
  frame?: string;
  uncompensated?: boolean;
  tipRadius?: string;
}

const EXPORT_AGAIN = "Export the results again, or the points as CSV.";
const BYTES_PER_POINT = 24;

export function readQif(text: string, options: ReadOptions): ProbeFile {
  const { sets, fileUnit, labels } = scan(text);
  const set = chooseSet(sets, labels, options.pointSet);
  // Features in different frames would give wrong datums.
  if (set.frame !== undefined && sets.some(({ frame }) => frame !== set.frame))
    refuse(
      `the point set ${quote(set.id)} is in another coordinate system than the others`,
      "Export all points in one system.",
    );
  const unit = resolveUnit(set.unit.name === undefined ? fileUnit : set.unit, options);
  const [x, y, z] = coordinatesOf(set, unit);
  if (x.length === 0 || x.length !== z.length || (set.count !== undefined && Number(set.count) !== x.length))
    refuse(`the point set ${quote(set.id)} does not hold three numbers for each point that it announces`, EXPORT_AGAIN);
  const tipMm = parsePlain(set.tipRadius ?? "", ".", unit);
  return {
    data: { x, y, z },
    summary: {
      points: x.length,
      columns: (["x", "y", "z"] as const).map((name) => ({ name, unit: unit.symbol })),
      format: `QIF point set ${quote(set.id)}`,
      notes: set.uncompensated
        ? [`the points are the centres of the tip${tipMm ? `, of radius ${tipMm} mm` : ""}`]
        : [],
    },
  };
}

/** The element whose id names the points that this one describes, if any. */
function ownerOf({ parent }: XmlElement): XmlElement | undefined {
  if (parent?.name === "MeasuredPointSet") return parent;
  return parent?.name === "MeasurePoint" && parent.parent?.name === "PointList" ? parent.parent.parent : undefined;
}

function scan(xml: string): { sets: PointSet[]; fileUnit: StatedUnit; labels: Map<string, string | undefined> } {
  const sets = new Map<XmlElement, PointSet>();
  const setOf = (owner: XmlElement): PointSet => {
    const { id = "", count } = owner.attributes;
    if (!sets.has(owner)) sets.set(owner, { id, count, elements: [], unit: {} });
    if (sets.size > MAX_POINT_SETS)
      refuse(`there are more than the limit of ${counted(MAX_POINT_SETS, "point set")}`, EXPORT_AGAIN);
    return sets.get(owner)!;
  };
  const fileUnit: StatedUnit = {};
  const featureNames = new Map<string | undefined, string>();
  const labels = new Map<string, string | undefined>();
  let label: string | undefined;

  const parser = xmlParser((element) => {
    const { name, parent, line } = element;
    const text = element.text.trim();
    if (name === "FeatureName") featureNames.set(parent?.attributes.id, text);
    if (name === "FeatureItemId") labels.set(parent?.attributes.id ?? "", (label = featureNames.get(text)));
    if (name.endsWith("PointSetId")) labels.set(text, label);

    const linear = name === "UnitName" ? parent : name === "Factor" ? parent?.parent : undefined;
    if (linear?.name === "LinearUnit" && linear.parent) {
      const owner = ownerOf(linear.parent);
      const unit = owner ? setOf(owner).unit : linear.parent.name === "PrimaryUnits" ? fileUnit : {};
      unit[name === "UnitName" ? "name" : "metres"] = text;
    }

    const owner = ownerOf(element);
    if (!owner) return;
    const set = setOf(owner);
    if (/^(Points?|BinaryPoints)$/.test(name)) {
      const { linearUnit } = element.attributes;
      if (set.elements.length === 0) set.unit.name ??= linearUnit;
      else if (linearUnit !== set.unit.name)
        refuse(`line ${line}: the points of one feature differ in unit`, EXPORT_AGAIN);
      checkPointCount(set.elements.push({ name, line, text: element.text }));
    }
    // The schema itself misspells TransformId.
    if (/^(CoordinateSystemId|Trans?formId)$/.test(name)) set.frame = text;
    if (/^Compensat(ed|ions)$/.test(name)) set.uncompensated ||= /false|0/.test(text);
    if (name === "ProbeRadius") set.tipRadius = text;
  });
  parser.write(xml).close();
  return { sets: [...sets.values()], fileUnit, labels };
}

function chooseSet(sets: PointSet[], labels: Map<string, string | undefined>, id: string | undefined): PointSet {
  if (sets.length === 0) refuse("the QIF file has no measured points", "Export the results with their points.");
  const matching = sets.filter((set) => id === undefined || set.id === String(id));
  if (matching.length === 1) return matching[0];
  const choices = sets.map((set) => {
    const label = labels.get(set.id);
    const points = counted(Number(set.count ?? set.elements.length), "point");
    return `${quote(set.id)} (${label ? `${quote(label)}, ` : ""}${points})`;
  });
  refuse(
    id === undefined
      ? `there are ${counted(sets.length, "point set")}`
      : `no single point set has the id ${quote(String(id))}`,
    `Choose one with --point-set: ${listed(choices, 40)}.`,
  );
}

/** The conversion factor is what counts, since QIF leaves a unit's name free. */
function resolveUnit({ name, metres }: StatedUnit, options: ReadOptions): Unit {
  const given = givenUnit("length", options);
  const named = findUnit(name ?? "");
  const millimetres = parsePlain(metres ?? "", ".", { ...MILLIMETRE, power: 3 });
  let unit = named?.quantity === "length" ? named : undefined;
  if (unit && metres !== undefined && !(Math.abs(parsePlain("1", ".", unit) / millimetres - 1) < 1e-9))
    refuse(`the unit ${quote(name!)} is at odds with its factor of ${quote(metres)} m`, EXPORT_AGAIN);
  if (millimetres > 0) unit ??= { ...MILLIMETRE, symbol: `${millimetres} mm`, factor: millimetres };
  checkAgreement([unit], given);
  return unit ?? given ?? refuse("the QIF file gives no known unit of length", "Say which is meant with --unit.");
}

function coordinatesOf(set: PointSet, unit: Unit): Float64Array[] {
  const lists = [new NumberList(), new NumberList(), new NumberList()];
  let count = 0;
  const add = (value: number): void => {
    lists[count++ % 3].push(value);
    checkPointCount(lists[0].length);
  };
  const scale = parsePlain("1", ".", unit);
  for (const { name, text, line } of set.elements) {
    if (name === "BinaryPoints") {
      const bytes = Buffer.from(text, "base64");
      if (bytes.length % BYTES_PER_POINT !== 0)
        refuse(`line ${line}: the binary points are not triples of doubles`, EXPORT_AGAIN);
      for (let at = 0; at < bytes.length; at += 8) add(requireInRange(bytes.readDoubleLE(at) * scale, `line ${line}`));
    } else for (const { word } of wordsOf(text)) add(requireNumber(word, unit, `in the points from line ${line} on`));
    if (count % 3 !== 0) refuse(`line ${line}: a point lacks one of its three coordinates`, EXPORT_AGAIN);
  }
  return lists.map((list) => list.toArray());
}
