// Problem: combine several probes' readings of each instant, and reduce the result over the turn.
// Method: a program for a stack, each of whose entries is a stretch of instants, so that a step is seldom decoded.
// Cost: about ten instructions for each step and instant. Failure modes: the host scales the weights so that no sum
// overflows; one that does wraps, and touches no other memory.
import { FORMULA_VALUE_BITS, FormulaStep } from "../../protocol/gauging";
import { mulHigh } from "../math/fixed";
import { Ints } from "../memory/views";
import { putTally } from "./tally";

/** Each step is its kind, a weight, where its readings start, and a constant. */
export const STEP_WORDS = 4;

/** Instants in each entry of the stack. */
export const STRETCH = 128;

/** `program` leaves one value on `stack`, and never more than that holds. */
export function tallyFormula(stack: Ints, program: Ints, end: Ints, readings: Ints, count: i32): void {
  let least = i32.MAX_VALUE;
  let greatest = i32.MIN_VALUE;
  let sum: i64 = 0;
  for (let done = 0; done < count; done += STRETCH) {
    const length = min(STRETCH, count - done);
    let top = stack.from(-STRETCH);
    for (let step = program; step != end; step = step.from(STEP_WORDS)) {
      const kind = step[0];
      const weight = step[1];
      let source = kind <= FormulaStep.AddReading ? readings.from(step[2] + done) : top;
      if (kind != FormulaStep.AddReading) top = top.from(kind == FormulaStep.Push ? STRETCH : -STRETCH);
      let target = top;
      const last = target.from(length);
      if (kind == FormulaStep.Push) {
        const constant = step[3];
        do {
          target.value = constant + mulHigh(source.value, weight);
          source = source.next;
        } while ((target = target.next) != last);
      } else if (kind == FormulaStep.AddReading) {
        do {
          target.value += mulHigh(source.value, weight);
          source = source.next;
        } while ((target = target.next) != last);
      } else {
        do {
          const own = target.value;
          const other = source.value;
          const isKept = own < other == (kind == FormulaStep.Least);
          target.value = kind == FormulaStep.Sum ? own + other : isKept ? own : other;
          source = source.next;
        } while ((target = target.next) != last);
      }
    }
    for (const last = stack.from(length); top != last;) {
      // So many values add up within 32 bits.
      let partSum = 0;
      const partEnd = changetype<Ints>(
        min(changetype<usize>(top.from(1 << (31 - FORMULA_VALUE_BITS))), changetype<usize>(last)),
      );
      do {
        const value = top.value;
        if (value < least) least = value;
        if (value > greatest) greatest = value;
        partSum += value;
      } while ((top = top.next) != partEnd);
      sum += partSum;
    }
  }
  putTally(count, least, greatest, sum);
}
