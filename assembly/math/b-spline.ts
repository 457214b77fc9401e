// What a cubic B-spline gives the four nodes around a cell, from the moments of the cell's samples in t, which runs from
// −½ to ½. A node to the right takes the even part plus the odd one, and a node to the left their difference.
import { SIXTH_Q32, mulHigh } from "./fixed";

export const FORTY_EIGHTH_Q32 = 89478485;

/** @inline */
export function outerEvenOf(m0: i32, m2: i32): i32 {
  return mulHigh(m0, FORTY_EIGHTH_Q32) + (m2 >> 2);
}

/** @inline */
export function outerOddOf(m1: i32, m3: i32): i32 {
  return (m1 >> 3) + mulHigh(m3, SIXTH_Q32);
}

/** @inline */
export function innerEvenOf(m0: i32, outerEven: i32): i32 {
  return (m0 >> 1) - outerEven;
}

/** @inline */
export function innerOddOf(m1: i32, outerOdd: i32): i32 {
  return m1 - 3 * outerOdd;
}
