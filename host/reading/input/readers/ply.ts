// The vertices of a PLY file. Every other element is walked too, since only that shows that the counts are true.
import { viewOf } from "../binary-numbers.js";
import { checkAgreement, givenUnit, titleUnit } from "../column-units.js";
import { MAX_PLY_HEADER_BYTES } from "../limits.js";
import { NumberList } from "../number-list.js";
import { requireInRange, requireNumber } from "../numbers.js";
import { EXPORT_PLY_AGAIN, type PlyElement, type PlyHeader, readPlyHeader } from "./ply-header.js";
import { counted, listed, quote, refuse } from "../refusal.js";
import { ROWS_OF_HABIT, checkNotCut } from "../table-body.js";
import { linesOf } from "../text.js";
import type { ProbeFile, ReadOptions, Row } from "../types.js";
import { MILLIMETRE, type Unit, millimetresIn } from "../units.js";

const NAMES = ["x", "y", "z"] as const;

export function readPly(bytes: Uint8Array, options: ReadOptions): ProbeFile {
  const opening = Buffer.from(bytes.subarray(0, MAX_PLY_HEADER_BYTES)).toString("latin1");
  const isBinary = /^[ \t]*format[ \t]+binary/im.test(opening);
  const bodyStart = isBinary ? headerBytes(opening) : bytes.length;
  const lines = linesOf(bytes.subarray(0, bodyStart));
  const header = readPlyHeader(lines);
  if (isBinary === (header.encoding === "ascii")) refuse("the PLY header is damaged", EXPORT_PLY_AGAIN);

  const stated = titleUnit(header.comments, "length", options);
  const given = givenUnit("length", options);
  checkAgreement([stated], given);
  const unit = stated ?? given ?? MILLIMETRE;
  const lists = isBinary ? readBinary(bytes.subarray(bodyStart), header, unit) : readAscii(lines, header, unit);
  const others = header.vertex.properties.filter((_, index) => !header.coordinates.includes(index));
  const unused = [...others, ...header.elements.filter((element) => element !== header.vertex && element.count > 0)];
  return {
    data: Object.fromEntries(lists.map((list, axis) => [NAMES[axis], list.toArray()])),
    summary: {
      points: header.vertex.count,
      columns: lists.map((_, axis) => ({ name: NAMES[axis], unit: unit.symbol })),
      format: isBinary ? "binary PLY" : "ASCII PLY",
      notes: unused.length > 0 ? [`not used: ${listed(unused.map(({ name }) => quote(name)))}`] : [],
    },
  };
}

function headerBytes(opening: string): number {
  // After a lone CR, a byte of 10 is data, unless the lines above end in CR LF too.
  const end = (/^[^\r\n]*\r(?!\n)/.test(opening) ? /^end_header[ \t]*\r/im : /^end_header[ \t]*\r?\n/im).exec(opening);
  if (!end) refuse("the PLY header has no end_header, so the file is cut short or damaged", EXPORT_PLY_AGAIN);
  return end.index + end[0].length;
}

function refuseShort({ name, count }: PlyElement, found: number): never {
  refuse(
    `the PLY file is cut short: its header announces ${counted(count, `${quote(name)} element`)}, but it has ${found}`,
    EXPORT_PLY_AGAIN,
  );
}

function readBinary(body: Uint8Array, header: PlyHeader, unit: Unit): NumberList[] {
  const view = viewOf(body);
  const littleEndian = header.encoding === "binary_little_endian";
  const unitMm = millimetresIn(unit);
  const lists = header.coordinates.map(() => new NumberList());
  let at = 0;
  for (const element of header.elements) {
    const { properties, count } = element;
    const targets = properties.map((_, index) =>
      element === header.vertex ? lists[header.coordinates.indexOf(index)] : undefined,
    );
    for (let done = 0; done < count && properties.length > 0; done++)
      for (let index = 0; index < properties.length; index++) {
        const { type, lengthType } = properties[index];
        if (at + (lengthType ?? type).bytes > body.length) refuseShort(element, done);
        const items = lengthType ? lengthType.read(view, at, littleEndian) : 1;
        targets[index]?.push(coordinateMm(type.read(view, at, littleEndian) * unitMm, done));
        at += (lengthType?.bytes ?? 0) + items * type.bytes;
        if (items < 0 || at > body.length) refuseShort(element, done);
      }
  }
  // Some writers end the file with a line break.
  if (body.length - at > 2 || body.subarray(at).some((byte) => byte !== 10 && byte !== 13))
    refuse(`the file has ${counted(body.length - at, "byte")} more than its PLY header announces`, EXPORT_PLY_AGAIN);
  return lists;
}

function coordinateMm(valueMm: number, index: number): number {
  if (Number.isNaN(valueMm))
    refuse(`vertex ${index + 1} has a coordinate that is not a number`, "Export only the points that were measured.");
  return requireInRange(valueMm, `vertex ${index + 1}`);
}

function* rowsOf(lines: Iterator<string>, linesAbove: number): Generator<Row, undefined> {
  for (let next = lines.next(), line = linesAbove + 1; !next.done; line++) {
    const text = next.value.trim();
    next = lines.next();
    if (text !== "") yield { line, cells: text.split(/\s+/), unfinished: next.done };
  }
}

function readAscii(lines: Iterator<string>, header: PlyHeader, unit: Unit): NumberList[] {
  const rows = rowsOf(lines, header.lines);
  const lists = header.coordinates.map(() => new NumberList());
  const recent: Row[] = [];
  for (const element of header.elements)
    for (let done = 0; done < element.count && element.properties.length > 0; done++) {
      const row = rows.next().value ?? refuseShort(element, done);
      const starts = propertyStarts(row, element);
      if (element !== header.vertex) continue;
      header.coordinates.forEach((property, axis) => {
        const at = starts[property];
        if (row.unfinished && at === row.cells.length - 1 && done >= ROWS_OF_HABIT) checkNotCut(row, recent, at);
        lists[axis].push(requireNumber(row.cells[at], unit, `line ${row.line}`));
      });
      recent[done % (4 * ROWS_OF_HABIT)] = row;
    }
  const extra = rows.next().value;
  if (extra) refuse(`line ${extra.line} is more than the PLY header announces`, EXPORT_PLY_AGAIN);
  return lists;
}

/** The cell at which each property begins. */
function propertyStarts({ cells, line }: Row, { name, properties }: PlyElement): number[] {
  let end = 0;
  const starts = properties.map(({ lengthType }) => {
    const start = end++;
    if (lengthType) end += /^\d+$/.test(cells[start] ?? "") ? Number(cells[start]) : NaN;
    return start;
  });
  if (end !== cells.length)
    refuse(`line ${line}, ${quote(cells.join(" "))}, is not a ${quote(name)} as the header has it`, EXPORT_PLY_AGAIN);
  return starts;
}
