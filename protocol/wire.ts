// The line protocol's framing, once for both ends. This folder compiles as TypeScript and as AssemblyScript.

export const PROTOCOL_VERSION = 1;
/** The greeting's last word. Each revision of a version adds operations, and keeps all earlier ones. */
export const PROTOCOL_REVISION = 1;

export const REQUEST_MARK = 0x24; // $
export const REPLY_MARK = 0x21; // !
export const CHECK_MARK = 0x2a; // *
export const LINE_END = 0x0a;
export const CRC_DIGITS = 8;
export const CRC_POLYNOMIAL = 0xedb88320;

/** A number is a run of digits, five bits each, the least significant first. */
export const DIGIT_ZERO = 0x30;
export const DIGIT_BITS = 5;
export const DIGIT_MASK = 31;
/** Added to every digit but a number's last. */
export const DIGIT_MORE = 32;
export const MAX_WORD_DIGITS = 7;

export const MIN_LINE_BYTES = 256;
export const MAX_REPLY_BYTES = 1024;
/** With seven digits a word, the results of a reply stay within that. */
export const CORE_RESULT_WORDS = 56;
export const FULL_RESULT_WORDS = 128;
export const CORE_COLUMNS = 8;
export const FULL_COLUMNS = 64;

/** A column's checksum starts at its count; each value makes it `(sum + value) * CHECKSUM_FACTOR`, modulo 2³². */
export const CHECKSUM_FACTOR = 0x01000193;

export enum Op {
  // Outside any job.
  Hello = 0x48, // H
  Booted = 0x4f, // O
  Heartbeat = 0x57, // W
  Poll = 0x3f, // ?
  // Steps that return nothing, so that the host sends them without waiting.
  Begin = 0x42, // B
  Column = 0x43, // C
  Data = 0x44, // D
  Seal = 0x4b, // K
  Copy = 0x4c, // L
  Angles = 0x41, // A
  Set = 0x53, // S
  Release = 0x58, // X
  Filter = 0x46, // F
  ArealFilter = 0x55, // U
  AddTrend = 0x54, // T
  AddCircle = 0x52, // R
  Model = 0x4d, // M
  Member = 0x4e, // N
  Place = 0x50, // P
  // Steps that return results.
  Range = 0x72, // r
  Read = 0x76, // v
  Guess = 0x67, // g
  Associate = 0x61, // a
  Measure = 0x6d, // m
  Deviations = 0x64, // d
  Analyse = 0x68, // h
  Widths = 0x77, // w
  Tally = 0x79, // y
  ThreeProbes = 0x74, // t
  Busy = 0x62, // b
  Peak = 0x70, // p
  End = 0x65, // e
}

/** Steps from this letter on return results. */
export const FIRST_QUERY = 0x61;

export enum Status {
  Ok = 0,
  // The line was not executed.
  OutOfOrder = 1,
  UnknownJob = 2,
  // The step failed.
  BadRequest = 3,
  Unsupported = 4,
  OutOfMemory = 5,
  BadChecksum = 6,
  TooFewPoints = 7,
  Coincident = 8,
  Collinear = 9,
  Coplanar = 10,
  Undetermined = 11,
  NotEnclosed = 12,
  NotConverged = 13,
  Infeasible = 14,
  Overflow = 15,
  Ambiguous = 16,
}

export enum Build {
  Core = 0,
  Full = 1,
}

export enum VerdictCode {
  None = 0,
  Pass = 1,
  Fail = 2,
}
