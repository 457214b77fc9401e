// The last step's results. They are kept as words, so that a repeated request gets them again without a second run.
import { MAX_RESULT_WORDS } from "../limits";
import { Frame } from "../math/frame";
import { Vector } from "../math/vector";
import { Ints } from "../memory/views";

export const resultWords = changetype<Ints>(memory.data(MAX_RESULT_WORDS * 4, 4));
export let resultCount = 0;
/** Whether a result was not finite. Such a reply carries a status in place of its numbers. */
export let resultsSpoilt = false;

export function clearResults(): void {
  resultCount = 0;
  resultsSpoilt = false;
}

export function putWord(word: u32): void {
  if (resultCount < MAX_RESULT_WORDS) resultWords[resultCount++] = word;
}

export function putSigned(value: i32): void {
  putWord((value << 1) ^ (value >> 31));
}

export function putDouble(value: f64): void {
  if (!isFinite(value)) resultsSpoilt = true;
  const bits = reinterpret<u64>(value);
  putWord(<u32>(bits >> 32));
  putWord(<u32>bits);
}

export function putVector(vector: Vector): void {
  for (let i = 0; i < 3; i++) putDouble(vector.components[i]);
}

/** `frame.origin` is relative to `base`. */
export function putFrame(frame: Frame, base: Vector): void {
  for (let i = 0; i < 3; i++) putDouble(frame.origin.components[i] + base.components[i]);
  putVector(frame.x);
  putVector(frame.z);
}
