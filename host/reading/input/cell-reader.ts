import { type DecimalMark, inRange, parsePlain, refuseOutOfRange, respell } from "./numbers.js";
import { quote, refuse } from "./refusal.js";
import type { ReadOptions, Row } from "./types.js";
import type { Unit } from "./units.js";

export const MEND_THE_ROW = "Correct the row or measure again. If it is not data, begin it with #.";
const SAY_WHICH_MARK = "Give --decimal comma or --decimal point; the other sign then groups thousands.";
const MAYBE_THOUSANDS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Reads a table's numbers, and holds the whole file to one decimal mark. */
export class CellReader {
  mark: DecimalMark = ".";
  private readonly given: boolean;
  /** The other sign is known to group thousands. */
  private grouping: boolean;
  /** Some number could only be read with this mark. */
  private proven: boolean;
  /** Until then: the first number like 1,234, and the columns that hold such numbers and ones like 987. */
  private doubtful?: { text: string; line: number };
  private readonly withThousands = new Set<number>();
  private readonly withHundreds = new Set<number>();

  constructor(decimal: ReadOptions["decimal"]) {
    this.proven = this.grouping = this.given = decimal !== undefined;
    if (decimal === "comma") this.mark = ",";
  }

  /** One cell in mm or degrees. `name` is for messages. */
  read(row: Row, index: number, name: string, unit: Unit): number {
    const text = row.cells[index] ?? "";
    if (!this.proven) this.learnMark(text, index, row.line);
    let value = parsePlain(text, this.mark, unit);
    if (Number.isNaN(value)) value = this.readSpelled(text, `line ${row.line}`, name, unit);
    return inRange(value, unit) ? value : refuseOutOfRange(text, unit, `line ${row.line}`);
  }

  /** Refuses a column that reads like 987, 1,002, 1,015, where nothing shows that the sign is a decimal mark. */
  finish(): void {
    if (this.proven || ![...this.withThousands].some((index) => this.withHundreds.has(index))) return;
    const { line, text } = this.doubtful!;
    refuse(`line ${line}: ${quote(text)} may have a decimal mark or grouped thousands`, SAY_WHICH_MARK);
  }

  private learnMark(text: string, index: number, line: number): void {
    const last = Math.max(text.lastIndexOf("."), text.lastIndexOf(","));
    if (last < 0) {
      if (/^[+-]?[5-9]\d\d$/.test(text)) this.withHundreds.add(index);
      return;
    }
    if (this.doubtful && text[last] !== this.mark) return;
    this.mark = text[last] as DecimalMark;
    if (MAYBE_THOUSANDS.test(text)) {
      this.doubtful ??= { text, line };
      this.withThousands.add(index);
    } else this.proven = true;
  }

  private readSpelled(text: string, place: string, name: string, unit: Unit): number {
    if (text === "") refuse(`${place} has no value for ${name}`, MEND_THE_ROW);
    const other = this.mark === "." ? "," : ".";
    const spelled = respell(text, this.mark);
    const mixed = text.includes(other) && !text.includes(this.mark) && respell(text, other);
    if (mixed && !(spelled && this.grouping))
      refuse(
        `${place}: ${quote(text)} does not have the decimal ${other === "," ? "point" : "comma"} of ${this.given ? "--decimal" : "the numbers before it"}`,
        `Use one mark throughout. ${SAY_WHICH_MARK}`,
      );
    if (!spelled) refuse(`${place}: ${quote(text)} is not a number, as ${name} must be`, MEND_THE_ROW);
    if (spelled.unit && spelled.unit !== unit)
      refuse(
        `${place}: ${quote(text)} is not in ${unit.symbol}, as the rest of ${name} is`,
        "Use one unit in a column.",
      );
    this.grouping ||= text.includes(other);
    return parsePlain(spelled.plain, this.mark, unit);
  }
}
