// A column is a run of integers with a scale: value i means originMm + stepMm · values[i].
import { CHECKSUM_FACTOR, Status } from "../../protocol/wire";
import { MAX_COLUMNS } from "../limits";
import { allocateInts, dropScratch, hasRefused, keepAllocations, releaseFrom } from "../memory/arena";
import { Ints } from "../memory/views";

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
