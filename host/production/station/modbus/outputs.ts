// The registers that a PLC reads. docs/station-interfaces.md has the map.
import type { ErrorCode } from "../../../common/errors.js";
import type { CheckResult } from "../../../common/types/results.js";
import type { Station } from "../station.js";
import { type Handshake, SERIAL_BYTES, type Shown } from "./handshake.js";

const MAP_VERSION = 1;
const FIRST_CHECK = 10;
const REGISTERS_PER_CHECK = 4;
const MAX_CHECKS = 200;
const FIRST_SERIAL_IN_BLOCK = 10;
const FIRST_CHECK_IN_BLOCK = 30;
const REGISTERS_PER_CHECK_IN_BLOCK = 3;
const FIRST_GRADE_IN_BLOCK = 700;
const BLOCK_REGISTERS = 1000;
/** Scaled values count hundredths of a micrometre. */
export const COUNTS_PER_MM = 1e5;
/** Zero would read as a perfect part. */
const NO_VALUE = 2 ** 31 - 1;
const NO_MASTERING = 0xffff;
const DUE_SOON_MINUTES = 15;

const VERDICT_NUMBERS = { pass: 1, fail: 2, undecided: 3, "no-result": 4 };
const ERROR_NUMBERS: Record<ErrorCode, number> = {
  probe: 1,
  link: 2,
  storage: 3,
  input: 4,
  degenerate: 5,
  "not-converged": 6,
  capacity: 7,
  unsupported: 8,
  plan: 9,
  indicator: 10,
  usage: 11,
};

export const wordOf = (bits: unknown[]): number =>
  bits.reduce<number>((word, bit, place) => word | (Number(Boolean(bit)) << place), 0);

/** The class's number in the low byte, and above it the warning limit that is crossed. */
const gradeOf = (check?: CheckResult): number =>
  (check?.class?.number ?? 0) | (wordOf([check?.nearLimit === "lower", check?.nearLimit === "upper"]) << 8);

const isNearLimit = (shown?: Shown): boolean => shown?.results.some(({ nearLimit }) => nearLimit) ?? false;

/** Each check at its place in the plan. One that gave no value leaves its place empty. */
function checksOf(shown?: Shown): (CheckResult | undefined)[] {
  const checks: (CheckResult | undefined)[] = [...(shown?.results ?? [])];
  for (const { position } of shown?.refusedChecks ?? []) checks.splice(position, 0, undefined);
  return checks.slice(0, MAX_CHECKS);
}

/** The verdict appears together with the fall of busy, never before it. */
const verdictShown = (station: Station, { standing }: Handshake): Shown | undefined =>
  station.busy ? undefined : standing;

/** Discrete inputs 0 to 15, and 16 to 31. */
export function statusWords(station: Station, handshake: Handshake): [number, number] {
  const { phase, obstacle, simulated, mastering, probeFault, notices, offsets = [] } = station.status();
  const verdict = verdictShown(station, handshake)?.verdict;
  const ready = !station.busy && !obstacle && phase !== "stopped";
  const { minutesLeft = Infinity, reading, next, refusal } = mastering ?? {};
  return [
    wordOf([
      ready,
      station.busy,
      verdict === "pass",
      verdict === "fail" || verdict === "undecided",
      verdict === "no-result",
      verdict === "undecided",
      simulated,
    ]),
    wordOf([
      handshake.refusal,
      probeFault,
      minutesLeft === 0,
      minutesLeft <= DUE_SOON_MINUTES,
      reading,
      next === 2,
      refusal,
      notices?.length,
      isNearLimit(verdictShown(station, handshake)),
      offsets.some(({ pending }) => pending),
      offsets.some(({ changeDue }) => changeDue),
    ]),
  ];
}

/** Registers 0 to 999 at one moment, so that a read never mixes two parts. */
export function statusBlock(station: Station, handshake: Handshake): Buffer {
  const { obstacle, mastering } = station.status();
  const { standing } = handshake;
  const checks = checksOf(standing);
  const fault = station.current?.error ?? standing?.error ?? obstacle;
  const [status, moreStatus] = statusWords(station, handshake);
  const image = Buffer.alloc(2 * BLOCK_REGISTERS);
  image.writeUInt16BE(MAP_VERSION, 0);
  image.writeUInt16BE(status, 2);
  image.writeUInt32BE(station.partCount % 2 ** 32, 4);
  image.writeUInt16BE(fault ? ERROR_NUMBERS[fault.code] : 0, 8);
  image.writeUInt16BE(checks.length, 10);
  image.writeUInt16BE(Math.floor(performance.now() / 1000) % 2 ** 16, 12);
  image.writeUInt16BE(moreStatus, 14);
  image.writeUInt16BE((verdictShown(station, handshake)?.request ?? 0) % 2 ** 16, 16);
  image.writeUInt16BE(mastering ? Math.min(mastering.minutesLeft, NO_MASTERING - 1) : NO_MASTERING, 18);
  for (let at = 0; at < MAX_CHECKS; at++) {
    const [check, offset] = [checks[at], 2 * (FIRST_CHECK + REGISTERS_PER_CHECK * at)];
    image.writeFloatBE(check?.value ?? NaN, offset);
    image.writeUInt16BE(check ? VERDICT_NUMBERS[check.verdict] : 0, offset + 4);
    image.writeUInt16BE(gradeOf(check), offset + 6);
  }
  return image;
}

/** One verdict with all that says whose it is, and its values as integers. */
function verdictBlock(shown: Shown | undefined, partCount: number): Buffer {
  const checks = checksOf(shown);
  const image = Buffer.alloc(2 * BLOCK_REGISTERS);
  image.writeUInt16BE(shown ? VERDICT_NUMBERS[shown.verdict] : 0, 0);
  image.writeUInt16BE((shown?.request ?? 0) % 2 ** 16, 2);
  image.writeUInt32BE(partCount % 2 ** 32, 4);
  image.writeUInt16BE(shown?.error ? ERROR_NUMBERS[shown.error.code] : 0, 8);
  image.writeUInt16BE(checks.length, 10);
  image.writeUInt16BE(Number(isNearLimit(shown)), 18);
  image.write((shown?.serial ?? "").replace(/[^\0-\xff]/gu, "?"), 2 * FIRST_SERIAL_IN_BLOCK, SERIAL_BYTES, "latin1");
  for (let at = 0; at < MAX_CHECKS; at++) {
    const [check, offset] = [checks[at], 2 * (FIRST_CHECK_IN_BLOCK + REGISTERS_PER_CHECK_IN_BLOCK * at)];
    const counts = check ? Math.round(check.value * COUNTS_PER_MM) : NO_VALUE;
    image.writeInt32BE(Math.abs(counts) < NO_VALUE ? counts : NO_VALUE, offset);
    image.writeUInt16BE(gradeOf(check), 2 * (FIRST_GRADE_IN_BLOCK + at));
    image.writeUInt16BE(check ? VERDICT_NUMBERS[check.verdict] : 0, offset + 4);
  }
  return image;
}

export function standingBlock(station: Station, handshake: Handshake): Buffer {
  return verdictBlock(verdictShown(station, handshake), station.partCount);
}

/** The numbers of the chosen plan, and of those that gave the standing and the latched verdict. */
export function planWords(station: Station, handshake: Handshake): number[] {
  const { plans, latch } = station;
  const parts = [plans.isChosen && plans.inUse.part, verdictShown(station, handshake)?.part, latch.oldest?.part.part];
  return parts.map((name) => plans.all.find(({ part }) => part === name)?.number ?? 0);
}

export function latchedBlock({ latch }: Station): Buffer {
  const { oldest, waiting, overrun } = latch;
  const image = verdictBlock(oldest?.part, oldest?.partCount ?? 0);
  [oldest?.sequence ?? 0, waiting, Number(overrun)].forEach((word, at) => image.writeUInt16BE(word, 12 + 2 * at));
  return image;
}
