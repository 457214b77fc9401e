// Lines described by a pattern, such as "{angle};{1};{2}" or "{channel} MW{value} {unit}".
import { findUnit } from "../../../reading/input/units.js";
import { GaugeError } from "../../../common/errors.js";
import { type Fields, type LineReader, decimalsOf, toMillimetres } from "./telegram.js";

const FIELD_NAME = /^(angle|serial|channel|value|unit|_|[1-9]\d?)$/;

function escape(text: string): string {
  return text.replace(/[^\w\s]/g, "\\$&");
}

export function patternReader(pattern: string, needsReading = true): LineReader {
  const refuse = (problem: string): never => {
    const remedy = "Use {1}, {2}… or {channel} and {value}, with {angle}, {unit}, {serial} and {_}, parted by text.";
    throw new GaugeError("plan", `The pattern "${pattern}" ${problem}.`, remedy);
  };
  const pieces = pattern.trim().split(/\{([^{}]*)\}/);
  const names = pieces.filter((_, at) => at % 2 === 1);
  const unknown = names.find((name, at) => !FIELD_NAME.test(name) || (name !== "_" && names.indexOf(name) < at));
  if (unknown !== undefined) refuse(`has an unknown or repeated field {${unknown}}`);
  if (needsReading && !names.some((name) => /^(value|\d+)$/.test(name))) refuse("has no reading");

  const number = `(?:[+-] *)?\\d+(?:${pattern.includes(",") ? "\\." : "[.,]"}\\d+)?(?:[eE][+-]?\\d+)?`;
  const parts = pieces.map((piece, at) => {
    if (at % 2 === 0) return escape(piece).replace(/\s+/g, "\\s+");
    const [following, nextName] = pieces.slice(at + 1);
    const isText = piece === "serial" || piece === "_";
    if (following === "" && nextName !== undefined && (isText || nextName !== "unit")) refuse("has fields that touch");
    // Each field stops where the text after it begins, and spaces have one owner, so matching cannot go back and forth.
    const padding = /\s$/.test(pieces[at - 1]) ? "" : " *";
    if (isText) return /^\s/.test(following) ? "(\\S+)" : `((?!\\s)[^${escape(following.slice(0, 1))}]*)`;
    if (piece === "unit") return `${padding}([A-Za-zµμ"]+)`;
    return padding + (piece === "channel" ? "(\\d{1,2})" : `(${number})`);
  });
  const expression = new RegExp(`^${parts.join("")}$`);

  return (line, defaultUnitMm) => {
    const match = expression.exec(line.trim());
    if (!match) return undefined;
    const field = (name: string): string | undefined =>
      names.includes(name) ? match[names.indexOf(name) + 1] : undefined;
    const [unitText, angleText] = [field("unit"), field("angle")];
    const unit = unitText === undefined ? undefined : findUnit(unitText);
    if (unitText !== undefined && unit?.quantity !== "length") return undefined;
    const unitMm = unit ? unit.factor * 10 ** unit.power : defaultUnitMm;
    const angle = angleText === undefined ? undefined : Number(angleText.replace(",", ".").replaceAll(" ", ""));
    if (angle !== undefined && !(Math.abs(angle) < 1e12)) return undefined;
    const channels = names.flatMap((name, at): Fields["channels"] => {
      const channel = Number(name === "value" ? (field("channel") ?? 1) : name);
      if (Number.isNaN(channel)) return [];
      // Nothing measures hundreds of whole millimetres, but multiplexers number their errors so.
      const isCode = unitMm >= 1 && /^[1-9]\d{2,}$/.test(match[at + 1]);
      return [
        [
          channel,
          isCode ? "an error code" : toMillimetres(match[at + 1], unitMm),
          unit ? undefined : decimalsOf(match[at + 1]),
        ],
      ];
    });
    return { channels, angle, serial: field("serial")?.trim() || undefined };
  };
}
