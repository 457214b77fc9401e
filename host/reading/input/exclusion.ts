import { GaugeError } from "../../common/errors.js";
import type { Exclusion } from "../../common/types/plan.js";
import { quote } from "./refusal.js";

const ANGLE = /^[+-]?(\d+([.,]\d+)?|\.\d+)$/;

/** `FROM:TO` in degrees, anticlockwise and perhaps across 0°, or `auto`. The angles stay as written. */
export function parseExclusion(text: string): Exclusion {
  const refuse = (reason: string): never => {
    const remedy = "Write FROM:TO in degrees, such as 345:11, or auto.";
    throw new GaugeError("usage", `The exclusion ${quote(text)} ${reason}.`, remedy);
  };
  if (text.trim().toLowerCase() === "auto") return "auto";
  const ends = text.split(":").map((end) => end.replace("−", "-").replace("°", "").trim());
  if (ends.length !== 2 || !ends.every((end) => ANGLE.test(end))) refuse("is not a range of angles");
  const [from, to] = ends.map((end) => Number(end.replace(",", ".")));
  if (Math.max(Math.abs(from), Math.abs(to)) > 360) refuse("has an angle beyond ±360°");
  if (from === to) refuse("is empty");
  if (Math.abs(to - from) >= 360) refuse("covers the whole turn");
  return [from, to];
}
