// A column is a run of integers with a scale: value i means originMm + stepMm · values[i].
import { CHECKSUM_FACTOR, Status } from "../../protocol/wire";
import { MAX_COLUMNS } from "../limits";
import { allocateInts, dropScratch, hasRefused, keepAllocations, releaseFrom } from "../memory/arena";
import { Ints } from "../memory/views";

export const ANY_BITS = 32;

@unmanaged
export class Column {
  originMm: f64;
  stepMm: f64;
  values: Ints;
  capacity: i32;
  count: i32;
  /** Every value lies in [−2^bits, 2^bits). Negative until the column is sealed. */
  bits: i32;

  @inline get sealed(): bool {
    return this.bits >= 0;
  }

  /** Checks what arrived against the host's checksum, and scales it up so that integer passes lose nothing. */
  seal(checksum: u32, shift: i32): Status {
    let sum = this.count;
    let magnitude = 0;
    let entry = this.values;
    const end = entry.from(this.count);
    do {
      const value = entry.value;
      sum = (sum + value) * CHECKSUM_FACTOR;
      magnitude |= value ^ (value >> 31);
      entry.value = value << shift;
      entry = entry.next;
    } while (entry != end);
    if (<u32>sum != checksum) return Status.BadChecksum;
    this.bits = 32 - clz(magnitude) + shift;
    return Status.Ok;
  }

  /** `source` is sealed, and no longer than this column's capacity. */
  copy(source: Column): void {
    this.originMm = source.originMm;
    this.stepMm = source.stepMm;
    this.count = source.count;
    this.bits = source.bits;
    this.values.copy(source.values, source.count);
  }

  /** Makes each value v of place i the angle start + i · spacing + v · unit. All three are in 2⁻⁶⁴ turn. */
  unfoldAngles(start: u64, spacing: u64, unit: u64): void {
    for (let at = this.values, end = at.from(this.count); at != end; at = at.next, start += spacing)
      at.value = <i32>((start + <i64>at.value * unit) >> 32);
    this.bits = ANY_BITS;
  }
}

const columns = memory.data(MAX_COLUMNS * <i32>offsetof<Column>(), 8);
export let columnCount = 0;

export function columnAt(index: i32): Column {
  return changetype<Column>(columns + index * offsetof<Column>());
}

export function addColumn(capacity: i32): Status {
  dropScratch();
  const values = allocateInts(capacity);
  if (hasRefused()) return Status.OutOfMemory;
  keepAllocations();
  const column = columnAt(columnCount++);
  column.values = values;
  column.capacity = capacity;
  column.count = 0;
  column.bits = -1;
  return Status.Ok;
}

export function keepColumns(count: i32): void {
  if (count == 0) releaseFrom(0);
  else if (count < columnCount) releaseFrom(changetype<usize>(columnAt(count).values));
  else dropScratch();
  columnCount = count;
}
