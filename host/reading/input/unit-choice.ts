// Decides the unit of each column that is read, from all that the file and the options say of it.
import { checkAgreement, defaultUnit, givenUnit, headingUnit, titleUnit } from "./column-units.js";
import { type Heading, parseHeading } from "./headings.js";
import { respell } from "./numbers.js";
import { quote, refuse } from "./refusal.js";
import { checkNoSlopeUnit, checkNotSlopes, namesSlope } from "./slopes.js";
import { type TableHead, unitColumns } from "./table-head.js";
import type { ColumnName, ReadOptions } from "./types.js";
import { MILLIMETRE, type Unit, millimetresIn } from "./units.js";

export interface Column {
  name: ColumnName;
  index: number;
  heading?: string;
  unit: Unit;
  /** Nothing states the unit, so it is the default. */
  assumed: boolean;
}

/** Finds each column's unit: in `--columns`, its heading, its cells, a title, or else the option. */
export function withUnits(
  used: Pick<Column, "name" | "index">[],
  head: TableHead,
  options: ReadOptions,
  given?: (Heading | undefined)[],
): Column[] {
  const cartesian = used.some(({ name }) => name === "x" || name === "y");
  const isTrace = used.some(({ name }) => name === "angle");
  const columns = used.map(({ name, index }) => {
    const quantity = name === "angle" ? ("angle" as const) : ("length" as const);
    const heading = head.headings?.[index];
    const cell = head.typical.cells[index] ?? "";
    const beside = unitBeside(head, index, cartesian);
    if (quantity === "length") [heading, beside].forEach(checkNoSlopeUnit);
    if (
      quantity === "length" &&
      name !== "x" &&
      !given?.[index]?.unit &&
      (!isTrace || (heading && namesSlope(heading)))
    )
      checkNotSlopes(
        heading,
        head.titles,
        options.pitch ? "correct that line" : `name the column with its unit in --columns, as in "${name} (um)"`,
      );
    const inFile = [
      given?.[index]?.unit ? heading?.unit : headingUnit(heading, quantity, options),
      headingUnit(beside, quantity, options),
      (respell(cell, ".") ?? respell(cell, ","))?.unit,
    ];
    const [first, ...others] = [given?.[index]?.unit, ...inFile].filter((unit) => unit !== undefined);
    const rival = [first, ...others].find((unit) => unit && (unit !== first || unit.quantity !== quantity));
    if (rival)
      refuse(
        `line ${head.typical.line}: ${rival.symbol} is at odds with the unit of ${name}`,
        "Give each column one unit.",
      );
    const stated: Unit | undefined = first ?? titleUnit(head.titles, quantity, options, name);
    return { name, index, heading: heading?.text, quantity, stated };
  });
  for (const quantity of ["length", "angle"] as const) {
    const stated = columns.filter((column) => column.quantity === quantity).map((column) => column.stated);
    checkAgreement(stated, givenUnit(quantity, options));
  }
  return columns.map(({ quantity, stated, ...column }) => {
    const unit = stated ?? givenUnit(quantity, options);
    return { ...column, unit: unit ?? defaultUnit(quantity), assumed: !unit };
  });
}

/**
 * A unit on one length may be meant for the others too, which would be read as millimetres. Only a fine unit on the
 * reading is usual beside positions in millimetres.
 */
export function checkLoneUnit(columns: Column[], options: ReadOptions): void {
  const lengths = columns.filter(({ name }) => name !== "angle");
  const has = (name: ColumnName): boolean => lengths.some((column) => column.name === name);
  const isReading = (name: ColumnName): boolean =>
    has("deviation") ? name === "deviation" : name !== "x" && !(name === "y" && has("z"));
  const isFromFile = (index: number): boolean => !parseHeading(options.columns?.[index] ?? "").unit;
  const silent = lengths.find(({ assumed }) => assumed);
  const stated = lengths.find(
    ({ name, index, unit }) =>
      unit !== MILLIMETRE && isFromFile(index) && !(isReading(name) && millimetresIn(unit) < 1),
  );
  if (!silent || !stated) return;
  const title = ({ name, heading }: Column): string => (heading ? quote(heading) : name);
  refuse(
    `${title(stated)} is in ${stated.unit.symbol}, but ${title(silent)} states no unit`,
    `Give its unit with --unit, such as ${stated.unit.symbol.replace("µ", "u")} or mm.`,
  );
}

/** A column of units speaks for the reading on its left, or for all of x, y and z. */
function unitBeside(head: TableHead, index: number, cartesian: boolean): Heading | undefined {
  const at = unitColumns(head).find((other) => other === index + 1 || (cartesian && other > index));
  return at === undefined ? undefined : parseHeading(`[${head.typical.cells[at]}]`);
}
