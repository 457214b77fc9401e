// The results of a Tally.
import { putSigned, putWord } from "../link/results";

export function putWide(value: i64): void {
  putSigned(<i32>(value >> 32));
  putWord(<u32>value);
}

export function putTally(count: i32, least: i32, greatest: i32, sum: i64): void {
  putWord(count);
  putSigned(least);
  putSigned(greatest);
  putWide(sum);
}
