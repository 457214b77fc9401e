import { type Command, InvalidArgumentError, Option, type OptionValues } from "commander";
import type { ReadOptions } from "../../reading/input/types.js";

/** The flags that say what a data file leaves unsaid. */
export function addInputOptions(command: Command): Command {
  return command
    .option(
      "--columns <names>",
      "name the file's columns, such as angle,deviation; _ skips one; z for a grid",
      parseColumns,
    )
    .option("--unit <unit>", "unit of the file's lengths where it states none: mm, um, nm, cm, m, in, thou, uin")
    .option("--angle-unit <unit>", "unit of the file's angles where it states none: deg, rad, mrad, gon")
    .addOption(new Option("--decimal <mark>", "the file's decimal mark, if in doubt").choices(["point", "comma"]))
    .option("--pitch <x,y>", "read a grid of heights, with these millimetres between columns and rows", parsePitch)
    .option("--sheet <name>", "the sheet of a workbook that has several")
    .option("--point-set <id>", "the measured point set of a QIF file that has several");
}

export function readOptions(parsed: OptionValues): ReadOptions {
  const { columns, unit, angleUnit, decimal, pitch, sheet, pointSet } = parsed;
  return { columns, unit, angleUnit, decimal, pitch, sheet, pointSet };
}

/** PowerShell turns an unquoted a,b into "a b". */
function parseColumns(text: string): string[] {
  return text.trim().split(text.includes(",") ? /\s*,\s*/ : /\s+(?![([])/);
}

function parsePitch(text: string): [number, number] {
  // "0,5" is no pair, since a pitch of 0 is refused, but "2,5" is 2 by 5: the output repeats what was understood.
  const steps = /[x×]/i.test(text) ? text.replaceAll(",", ".").split(/[x×]/i) : text.split(/[, ]/);
  const [x, y = x] = steps.map(Number);
  if (steps.length > 2 || ![x, y].every((step) => Number.isFinite(step) && step > 0))
    throw new InvalidArgumentError("Give millimetres above 0, with a decimal point: 2.5, or 2.5,10 for x and y.");
  return [x, y];
}
