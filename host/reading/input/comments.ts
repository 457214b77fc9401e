// Data that stands in comments, as the bed mesh in a 3D printer's settings does.
import { isNumber } from "./numbers.js";
import { counted, quote, refuse } from "./refusal.js";
import type { Row } from "./types.js";

/** How many numbers a comment holds, or 0 if it holds anything else. */
export function numbersInComment({ cells }: Row): number {
  const words = cells.flatMap((cell) => cell.split(/[\s;|[\]]+|,(?!\d+(?![\d.,]))/));
  const filled = words.filter((word) => !/^[#*/%!]*$/.test(word));
  return filled.every(isNumber) ? filled.length : 0;
}

/** Refuses rows whose only table stands in comments. `typical` is the commonest row that holds a number. */
export function checkNotInComments(rows: Row[], typical: Row | undefined): void {
  const isSetting =
    typical && /^[\p{L}_][\w ]*[:=]/u.test(typical.cells.join(" ")) && typical.cells.filter(isNumber).length < 2;
  if (typical && !isSetting) return;
  const hidden = rows.filter((row) => row.comment && numbersInComment(row) > (typical ? 1 : 0));
  if (hidden.length > (typical ? 1 : 0))
    refuse(
      `there are no data points outside comments: line ${hidden[0].line}, ${quote(hidden[0].cells.join(" "))}, is the first of ${counted(hidden.length, "comment")} with only numbers`,
      "Copy those rows to a file of their own, without the signs that begin them. For a grid of heights, give --pitch.",
    );
}
