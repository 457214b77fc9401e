import type { Heading } from "./headings.js";
import { quote, refuse } from "./refusal.js";
import type { ColumnName, ReadOptions, Row } from "./types.js";
import { DEGREE, MILLIMETRE, type Quantity, UNIT_FLAGS, type Unit, findUnit, fold, optionUnit } from "./units.js";

const DECLARATION =
  /(?:^|[^\p{L}])(?:units?|(?:maß|mass|langen|winkel)?einheit(?:en)?|unites?)(?= *[:=\t])[ :=\t]+[([]?(\p{L}+|[°"])|(?:values|dimensions|lengths|coordinates|data|werte|maße|angaben|valeurs|cotes)[ \t]+(?:are[ \t]+)?(?:in|en)[ \t]+(\p{L}+)/u;

const AXIS_DECLARATION =
  /(?<!\p{L})([xyz])[ _-]?(?:axis[ _-]?)?(?:units?|einheit|unites?) *[:=\t][ :=\t]*[([]?(\p{L}+)[)\]]?/gu;

export function givenUnit(quantity: Quantity, options: ReadOptions): Unit | undefined {
  return optionUnit(quantity === "length" ? options.unit : options.angleUnit, quantity);
}

export function defaultUnit(quantity: Quantity): Unit {
  return quantity === "length" ? MILLIMETRE : DEGREE;
}

/** An option fills in what the file leaves out. If it fills in nothing and agrees with nothing, one of them is wrong. */
export function checkAgreement(stated: (Unit | undefined)[], given: Unit | undefined): void {
  if (given && stated.length > 0 && stated.every((unit) => unit && unit !== given))
    refuse(
      `the file states ${stated[0]!.symbol}, but ${UNIT_FLAGS[given.quantity]} says ${given.symbol}`,
      `Leave out ${UNIT_FLAGS[given.quantity]}, or correct the file.`,
    );
}

/** The unit in a column's heading. One that is not understood is refused, unless an option stands in for it. */
export function headingUnit(heading: Heading | undefined, quantity: Quantity, options: ReadOptions): Unit | undefined {
  if (!heading) return undefined;
  // Words beside a name may be a unit or a scale: "deviation_counts", "z x1000".
  const unclear = heading.unknownUnit ?? (heading.resembles && !heading.unit ? heading.text : undefined);
  if (unclear === undefined && (heading.unit?.quantity ?? quantity) === quantity) return heading.unit;
  if (givenUnit(quantity, options)) return undefined;
  refuse(
    `the heading ${quote(heading.text)} does not give a known unit of ${quantity}`,
    `Say which unit is meant with ${UNIT_FLAGS[quantity]}.`,
  );
}

/**
 * The unit that a title declares, as in "Units: inch", or "Z unit: nm" for the column of that name.
 * A mere mention of another unit is too little to go by.
 */
export function titleUnit(
  titles: Row[],
  quantity: Quantity,
  options: ReadOptions,
  name?: ColumnName,
): Unit | undefined {
  const declared = new Set<Unit>();
  const ofAxes = new Map<string, { unit: Unit; row: Row }>();
  let doubt: Row | undefined;
  for (const row of titles) {
    const text = fold(row.cells.join("\t").slice(0, 1000)).replace(
      AXIS_DECLARATION,
      (all, axis: string, word: string) => {
        const unit = findUnit(word);
        if (!name || unit?.quantity !== quantity || (ofAxes.get(axis)?.unit ?? unit) !== unit) return all;
        ofAxes.set(axis, { unit, row });
        return "";
      },
    );
    const match = DECLARATION.exec(text);
    const unit = match ? findUnit(match[1] ?? match[2]) : undefined;
    if (unit?.quantity === quantity) declared.add(unit);
    if (match?.[1] && !unit && quantity === "length" && !/^(metri(c|sch|que))$/.test(match[1])) doubt ??= row;
    if (quantity === "length" && /(units?|einheit|unites?)[ :=\t]+(0[.,]0*1|1\/10+|10+)[ \t]?(mm|[uμ]m|in)/.test(text))
      doubt ??= row;
    // After a number, as in "stylus 5 µm", a unit says nothing about the columns.
    for (const [word] of text.matchAll(/(?<![\p{L}\d]|\d[ \t])(?!um[ \t]\d)\p{L}{2,}|(?<=[([])(m|in)(?=[)\]])/gu)) {
      const mentioned = word === "in" && !/[([]in[)\]]/.test(text) ? undefined : findUnit(word);
      if (mentioned?.quantity === quantity && mentioned !== (unit ?? defaultUnit(quantity))) doubt ??= row;
    }
    if (declared.size > 1) doubt ??= row;
  }
  const own = ofAxes.get(name ?? "");
  if (own && !doubt) return own.unit;
  // The two axes of a profile may go by other names, but one axis says nothing of another.
  const others = [...ofAxes.values()];
  if (others.length > 1 && ofAxes.has("z") && others.every(({ unit }) => unit === others[0].unit))
    declared.add(others[0].unit);
  if (declared.size !== 1) doubt ??= others.find(({ unit }) => unit !== MILLIMETRE)?.row;
  if (!doubt) return [...declared][0];
  if (givenUnit(quantity, options)) return undefined;
  refuse(
    `line ${doubt.line}, ${quote(doubt.cells.join(" "))}, leaves the unit of ${quantity} in doubt`,
    `Put the unit in each heading, or give ${UNIT_FLAGS[quantity]}.`,
  );
}
