// Where a drawing puts the members of a bolt circle or a row.
import type { Nominal, Pattern } from "../types/plan.js";
import type { Vector } from "../types/probe-data.js";
import { Z_AXIS, minus, plus, turned } from "./vector.js";

export const memberName = (pattern: string, index: number): string => `${pattern}.${index + 1}`;

export function memberPoint({ point, direction = Z_AXIS }: Nominal, pattern: Pattern, index: number): Vector {
  if (pattern.step) return plus(point!, pattern.step, index);
  return plus(pattern.about, turned(minus(point!, pattern.about), direction, (2 * Math.PI * index) / pattern.count));
}
