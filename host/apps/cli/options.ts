// Flags that several commands share.
import { type Command, InvalidArgumentError, Option, type OptionValues } from "commander";
import type { ConnectOptions, LoneFeatureOptions } from "../../common/types/gauge.js";
import type { Vector } from "../../common/types/probe-data.js";

/** Takes a decimal point or a decimal comma. */
export function parseNumber(text: string): number {
  if (/^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(text.trim())) return Number(text.replace(",", "."));
  throw new InvalidArgumentError("Give a number.");
}

export function parseCount(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number above 0.");
}

export function listFlag(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(/[\s,]+/).filter((entry) => entry !== "")];
}

function parseDirection(text: string): Vector {
  const parts = text.trim().split(/\s*[, ]\s*/);
  if (parts.length !== 3) throw new InvalidArgumentError("Give three numbers, like 0,0,1.");
  const [x, y, z] = parts.map(parseNumber);
  return [x, y, z];
}

export function addControllerOptions(command: Command): Command {
  return command
    .option(
      "--port <port>",
      "the controller: a serial path or tcp://HOST:PORT (default: the same module, in this process)",
    )
    .option("--baud <rate>", "the serial port's rate (default: 921600)", parseCount)
    .addOption(
      new Option("--fallback <where>", "run a job here if the controller lacks the memory or features").choices([
        "host",
      ]),
    );
}

export function addDoubtOptions(command: Command): Command {
  return command
    .option("--strict", "a doubt turns a pass into undecided")
    .option("--accept <codes>", "doubts that do not count, such as unprobed-arc; may repeat", listFlag);
}

export function connectOptions({ port, baud, fallback }: OptionValues): ConnectOptions {
  return { port, baud, fallback };
}

export function addFeatureOptions(command: Command): Command {
  return command
    .option("--radius <mm>", "the part's radius at reading 0, for a column of deviations", parseNumber)
    .option("--internal", "the feature is a bore or a slot")
    .option("--axis <x,y,z>", "the rough direction of the axis, where few points leave it open", parseDirection)
    .option("--outward <x,y,z>", "the direction out of the material, for a line or a plane", parseDirection)
    .option(
      "--exclude <from:to>",
      "leave out these angles, or with auto the keyways and holes; may repeat",
      (text: string, earlier: string[] = []) => [...earlier, text],
    )
    .option(
      "--remove-dirt <percent>",
      "leave out specks, up to this percentage of the samples (at most 10)",
      parseNumber,
    )
    .option("--tip-radius <mm>", "correct for a ball stylus of this radius", parseNumber)
    .option("--spindle-error <file>", "subtract the error that `formgauge separate` saved");
}

export async function featureOptions(parsed: OptionValues): Promise<LoneFeatureOptions> {
  const { radius, internal, outward, axis, tipRadius, tension } = parsed;
  const options: LoneFeatureOptions = { radius, internal, outward, axis, tipRadius, tension };
  if (parsed.removeDirt !== undefined) options.removeDirt = parsed.removeDirt / 100;
  if (parsed.exclude)
    options.exclude = parsed.exclude.map((await import("../../reading/input/exclusion.js")).parseExclusion);
  if (parsed.spindleError)
    options.spindleError = await (
      await import("../../reading/input/spindle-error.js")
    ).readSpindleError(parsed.spindleError);
  return options;
}
