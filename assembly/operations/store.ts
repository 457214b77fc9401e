// The operations that take samples in, give them meaning, and hand them back.
import { COORDINATE_BITS, READING_BITS, SetKind } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { MAX_COLUMNS, MAX_RESULT_WORDS, MAX_SETS } from "../limits";
import {
  isWellFormed,
  isWellFormedSoFar,
  readDouble,
  readOneOf,
  readSamples,
  readUpTo,
  readWord,
} from "../link/request";
import { putSigned } from "../link/results";
import { Q30, Q32 } from "../math/fixed";
import { Ints, NO_INTS } from "../memory/views";
import { ANY_BITS, Column, addColumn, columnAt, columnCount } from "../store/column";
import { acceptSet, releaseStore, setAt, setCount } from "../store/sample-set";
import { RUN_BYTES, Run, readTraceRun } from "./run";

const SET_KINDS =
  (1 << SetKind.Points) | (1 << SetKind.RadialTrace) | (1 << SetKind.AxialTrace) | (1 << SetKind.Profile);
const NO_COLUMN = changetype<Column>(0);

export function openColumn(): Status {
  const id = readUpTo(MAX_COLUMNS);
  const capacity = readUpTo(i32.MAX_VALUE);
  if (!isWellFormed() || id != columnCount || capacity == 0) return Status.BadRequest;
  return id < MAX_COLUMNS ? addColumn(capacity) : Status.Unsupported;
}

export function storeData(): Status {
  const column = columnAt(readUpTo(columnCount - 1));
  const first = readUpTo(column.count);
  if (!isWellFormedSoFar() || column.sealed) return Status.BadRequest;
  column.count = max(column.count, first + readSamples(column.values.from(first), column.capacity - first));
  return isWellFormed() ? Status.Ok : Status.BadRequest;
}

export function sealColumn(): Status {
  const column = columnAt(readUpTo(columnCount - 1));
  const count = readUpTo(i32.MAX_VALUE);
  const checksum = readWord();
  const shift = readUpTo(COORDINATE_BITS);
  const originMm = readDouble();
  const stepMm = readDouble();
  if (!isWellFormed() || column.sealed || count == 0 || !(stepMm > 1e-30)) return Status.BadRequest;
  column.originMm = originMm;
  column.stepMm = stepMm;
  return count == column.count ? column.seal(checksum, shift) : Status.BadChecksum;
}

/** Into a new column, or over one while there is no set that has checked its range. */
export function copyColumn(): Status {
  const id = readUpTo(columnCount);
  const source = columnAt(readUpTo(columnCount - 1));
  if (!isWellFormed() || !source.sealed) return Status.BadRequest;
  if (id == columnCount) {
    const status = id < MAX_COLUMNS ? addColumn(source.count) : Status.Unsupported;
    if (status != Status.Ok) return status;
  } else if (setCount > 0 || columnAt(id).capacity < source.count) return Status.BadRequest;
  columnAt(id).copy(source);
  return Status.Ok;
}

/** A share of a turn from −½ to ½, in 2⁻⁶⁴ turn. */
function readTurnsQ64(): u64 {
  return <i64>(readDouble() * (Q32 * Q32));
}

export function unfoldAngles(): Status {
  const column = columnAt(readUpTo(columnCount - 1));
  const start = readTurnsQ64();
  const spacing = readTurnsQ64();
  const unit = readTurnsQ64();
  if (!isWellFormed() || !column.sealed || isInUse(column, setCount)) return Status.BadRequest;
  column.unfoldAngles(start, spacing, unit);
  return Status.Ok;
}

function readOptionalColumn(): Column {
  const number = readUpTo(columnCount);
  return number == 0 ? NO_COLUMN : columnAt(number - 1);
}

function suits(column: Column, count: i32, bits: i32): bool {
  return column == NO_COLUMN || (column.sealed && column.count == count && (bits == ANY_BITS || column.bits <= bits));
}

function valuesOf(column: Column): Ints {
  return column == NO_COLUMN ? NO_INTS : column.values;
}

export function defineSet(): Status {
  const id = readUpTo(MAX_SETS);
  const kind = readOneOf(SET_KINDS);
  const period = readUpTo(i32.MAX_VALUE);
  const first = readOptionalColumn();
  const second = readOptionalColumn();
  const third = readOptionalColumn();
  const fine = readOptionalColumn();
  const start = readDouble();
  const spacing = readDouble();
  const constantMm = readDouble();
  const isPoints = kind == SetKind.Points;
  const leading = isPoints ? first : third;
  if (!isWellFormed() || id != setCount || period == 0 || leading == NO_COLUMN) return Status.BadRequest;
  if (id == MAX_SETS) return Status.Unsupported;
  const count = leading.count;
  // A filter changes the readings, and relies on their places to stay in order.
  const suited =
    (isPoints || (first != third && fine != third)) &&
    (kind != SetKind.Profile || fine == NO_COLUMN) &&
    count % period == 0 &&
    (!isPoints || (period == 1 && second != NO_COLUMN && second.stepMm == first.stepMm)) &&
    (!isPoints || third == NO_COLUMN || third.stepMm == first.stepMm) &&
    suits(first, count, isPoints || kind == SetKind.Profile ? COORDINATE_BITS : ANY_BITS) &&
    suits(second, count / period, COORDINATE_BITS) &&
    suits(third, count, isPoints ? COORDINATE_BITS : READING_BITS) &&
    suits(fine, isPoints ? count : (count + 1) >> 1, ANY_BITS);
  if (!suited) return Status.BadRequest;

  const set = setAt(id);
  set.kind = kind;
  set.count = count;
  set.period = period;
  set.first = valuesOf(first);
  set.second = valuesOf(second);
  set.third = valuesOf(third);
  set.fine = valuesOf(fine);
  set.stepMm = leading.stepMm;
  set.firstOriginMm = first == NO_COLUMN ? start : first.originMm;
  set.firstStepMm = first == NO_COLUMN ? (spacing * period) / Q30 : first.stepMm;
  set.secondOriginMm = second == NO_COLUMN ? constantMm : second.originMm;
  set.secondStepMm = second == NO_COLUMN ? 0 : second.stepMm;
  set.thirdOriginMm = third == NO_COLUMN ? constantMm : third.originMm;
  set.correctionCounts = fine == NO_COLUMN ? 0 : <i32>fine.stepMm;
  set.phase = kind == SetKind.Profile ? 0 : <u32>(<i64>(start * Q32));
  set.spacingQ32 = <u64>(kind == SetKind.Profile ? (Q30 * Q32) / period : spacing * (Q32 * Q32));
  acceptSet();
  return Status.Ok;
}

/** Whether one of the first `sets` sets has this column or a later one. */
function isInUse(column: Column, sets: i32): bool {
  for (let i = 0; i < sets; i++) {
    const set = setAt(i);
    const highest = max(changetype<usize>(set.first), changetype<usize>(set.second));
    if (
      max(highest, max(changetype<usize>(set.third), changetype<usize>(set.fine))) >= changetype<usize>(column.values)
    )
      return true;
  }
  return false;
}

export function release(): Status {
  const columns = readUpTo(columnCount);
  const sets = readUpTo(setCount);
  if (!isWellFormed() || (columns < columnCount && isInUse(columnAt(columns), sets))) return Status.BadRequest;
  releaseStore(columns, sets);
  return Status.Ok;
}

/** The least and greatest reading of each of several runs of equal length, one after another. */
export function rangeOfReadings(): Status {
  const run = changetype<Run>(memory.data(RUN_BYTES, 4));
  if (!readTraceRun(run)) return Status.BadRequest;
  const runs = readUpTo(min(MAX_RESULT_WORDS / 2, (run.set.count - run.first) / run.count));
  if (!isWellFormed()) return Status.BadRequest;
  const count = run.count;
  for (let rank = 0; rank < runs; rank++) {
    const readings = run.set.readings.from(run.first + rank * count);
    let least = readings[0];
    let greatest = least;
    for (let i = 1; i < count; i++) {
      const reading = readings[i];
      if (reading < least) least = reading;
      else if (reading > greatest) greatest = reading;
    }
    putSigned(least);
    putSigned(greatest);
  }
  return Status.Ok;
}

/** As many of the readings as a reply holds, as differences. */
export function readBack(): Status {
  const run = changetype<Run>(memory.data(RUN_BYTES, 4));
  if (!readTraceRun(run) || !isWellFormed()) return Status.BadRequest;
  const readings = run.set.readings.from(run.first);
  const count = min(run.count, MAX_RESULT_WORDS);
  for (let i = 0; i < count; i++) putSigned(readings[i] - (i > 0 ? readings[i - 1] : 0));
  return Status.Ok;
}
