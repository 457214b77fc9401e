// Results as a person reads them in a terminal.
import { valueAndLimit } from "../../pictures/numbers.js";
import { figuresOf, memberTable } from "../../pictures/summary.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { ControllerReport, Evaluation, IdealFeature, RefusedCheck, Verdict } from "../../common/types/results.js";
import { paint, plain } from "./style.js";

const VERDICT_COLOURS = { pass: "green", fail: "red", undecided: "yellow", "no-result": "yellow" } as const;
const LABEL_WIDTH = 26;
const LISTED_HARMONICS = 5;

export const row = (label: string, text: string): string =>
  `  ${paint("dim", plain(label).padEnd(LABEL_WIDTH))} ${plain(text)}`;
export const verdictWord = (verdict: Verdict | "no-result"): string =>
  paint(VERDICT_COLOURS[verdict], verdict.replace("-", " ").toUpperCase());
export const micrometres = (lengthMm: number): string => `${(lengthMm * 1000).toFixed(3)} µm`;

const fixed = (value: number, decimals: number): string => (Number(value.toFixed(decimals)) + 0).toFixed(decimals);
const vector = (parts: Vector, decimals: number): string => parts.map((part) => fixed(part, decimals)).join(", ");

export function idealRows({ type, point, direction, diameter, tubeDiameter, width, angle }: IdealFeature): string[] {
  const sizes = Object.entries({ Diameter: diameter, "Tube diameter": tubeDiameter, Width: width });
  return [
    row(`Reference ${type} at`, `${vector(point, 6)} mm`),
    ...(type === "point" || type === "sphere"
      ? []
      : [row(["plane", "circle", "slab"].includes(type) ? "Normal" : "Direction", vector(direction, 9))]),
    ...sizes.flatMap(([name, mm]) => (mm === undefined ? [] : [row(name, `${fixed(mm, 6)} mm`)])),
    ...(angle === undefined ? [] : [row("Angle", `${fixed(angle, 6)}°`)]),
  ];
}

export function headline(result: Evaluation): string {
  const { value, tolerance, verdict, characteristic } = result;
  const inMillimetres = valueAndLimit(result);
  const hidesExcess = value > tolerance && micrometres(value) === micrometres(tolerance);
  const figures =
    characteristic === "size" || result.lowerLimit !== undefined || hidesExcess
      ? `${inMillimetres.value} mm${inMillimetres.extremes ? ` (${inMillimetres.extremes})` : ""}, limit ${inMillimetres.limit} mm`
      : `${micrometres(value)}, limit ${micrometres(tolerance)}`;
  return `${verdictWord(verdict)}  ${paint("bold", figures)}  ${plain(result.spec)}`;
}

export const listRows = (label: string, texts: string[]): string[] =>
  texts.map((text, i) => row(i === 0 ? label : "", text));

export function detailRows(result: Evaluation): string[] {
  const { reference, analysis, parts = [], conventions, warnings, doubts = [] } = result;
  const harmonics =
    analysis?.kind === "roundness" ? analysis.harmonics.slice(1).sort((a, b) => b.amplitude - a.amplitude) : [];
  return [
    ...parts.map((part) => `  ${plain(part.name).padEnd(LABEL_WIDTH)} ${headline(part)}`),
    ...memberTable(result).map(([name, ...cells]) =>
      row(
        name,
        cells
          .map((cell) => cell.padStart(9))
          .join("")
          .trimEnd(),
      ),
    ),
    ...(reference ? idealRows(reference) : []),
    ...figuresOf({ ...result, reference: undefined, plot: undefined, least: undefined }).map(([name, text]) =>
      row(name, text),
    ),
    ...listRows(
      "Largest harmonics",
      harmonics
        .slice(0, LISTED_HARMONICS)
        .map(({ upr, amplitude, phase }) => `${upr} UPR: ${micrometres(amplitude)} at ${phase.toFixed(1)}°`),
    ),
    ...listRows("Conventions", conventions),
    ...warnings.map((warning) => {
      const code = doubts.find(({ text }) => text === warning)?.code;
      return `  ${paint("yellow", (code ? `Doubt (${code})` : "Warning").padEnd(LABEL_WIDTH))} ${plain(warning)}`;
    }),
  ];
}

export function checkRows(check: Evaluation | RefusedCheck): string[] {
  if (check.verdict !== "no-result") return [`  ${headline(check)}`, ...detailRows(check)];
  return [`  ${verdictWord(check.verdict)}  ${plain(`${check.error.reason} ${check.error.remedy}`)}`];
}

export function controllerRows({ runtime, build, busyMicroseconds, fallback }: ControllerReport): string[] {
  return [
    row("Controller", `${runtime}, ${build} build, busy for ${(busyMicroseconds / 1000).toFixed(2)} ms`),
    ...(fallback ? [row("Run here instead, because", fallback)] : []),
  ];
}
