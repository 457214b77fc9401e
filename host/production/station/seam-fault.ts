// Whether a turn's last reading leads on to its first. It does not if the part slipped, or went more or less than once round.
import { meanOf } from "../../common/geometry/series.js";
import type { Trace } from "./layout.js";
import { type SurveyedTrace, type TraceFault, stretchOf } from "./trace-faults.js";

/** A seam is a fault if it is this many times as rough as any other place, and a real share of the trace's range. */
const SEAM_RATIO = 3;
const SEAM_SHARE = 0.2;
const SEAM_STEPS = 2.5;
/** Short windows find a jump in a lobed shape, and long ones a corner under chatter. */
const SEAM_WINDOWS = [24, 8];

const OPEN_SEAM = "does not end its turn where it began";

function stepsAtSeam(readingsMm: number[], leastMm: number): boolean {
  const seamMm = Math.abs(readingsMm[0] - readingsMm.at(-1)!);
  return (
    seamMm > leastMm && readingsMm.every((mm, i) => i === 0 || seamMm > SEAM_RATIO * Math.abs(mm - readingsMm[i - 1]))
  );
}

/** The least-squares line through readings, at the half step beyond the last. */
function lineAtEnd(readingsMm: number[]): { heightMm: number; slopeMm: number } {
  const [count, meanMm] = [readingsMm.length, meanOf(readingsMm)];
  const slopeMm =
    (12 * readingsMm.reduce((sum, mm, i) => sum + (i - (count - 1) / 2) * (mm - meanMm), 0)) / (count ** 3 - count);
  return { heightMm: meanMm + (slopeMm * count) / 2, slopeMm };
}

function bendsAtSeam(readingsMm: number[], windows: number, leastMm: number, bySlope: boolean): boolean {
  const count = readingsMm.length;
  const length = Math.max(Math.floor(count / windows), 3);
  const roughnessAt = (at: number): [jumpMm: number, cornerMm: number] => {
    const before = lineAtEnd(stretchOf(readingsMm, at - length, length));
    const after = lineAtEnd(stretchOf(readingsMm, at, length).reverse());
    const cornerMm = (Math.abs(before.slopeMm + after.slopeMm) * count) / (4 * Math.PI);
    return [Math.abs(before.heightMm - after.heightMm), bySlope ? cornerMm : 0];
  };
  const atSeam = roughnessAt(0);
  if (atSeam.every((mm) => mm <= leastMm)) return false;
  const elsewhere = [0, 0];
  for (let at = length; at <= count - length; at += Math.ceil(length / 4))
    roughnessAt(at).forEach((mm, kind) => (elsewhere[kind] = Math.max(elsewhere[kind], mm)));
  return atSeam.some((mm, kind) => mm > Math.max(SEAM_RATIO * elsewhere[kind], leastMm));
}

/** With `bySlope`, a corner at the seam counts too. */
export function seamFault({ readingsMm, spanMm, stepMm }: SurveyedTrace, bySlope: boolean): TraceFault | undefined {
  const leastMm = Math.max(SEAM_SHARE * spanMm, SEAM_STEPS * stepMm);
  const isOpen =
    stepsAtSeam(readingsMm, leastMm) ||
    SEAM_WINDOWS.some((windows) => bendsAtSeam(readingsMm, windows, leastMm, bySlope));
  const remedy = `Check that the part is held and goes once round${bySlope ? ", with one index mark a turn" : ""}.`;
  return isOpen ? [OPEN_SEAM, remedy] : undefined;
}

/** With a stated speed alone, nothing else shows that the part went once round, so a step of any height counts. */
export function speedFault({ readingsMm }: Trace): TraceFault | undefined {
  const remedy = "Check that the spindle turns at the plan's rpm, or fit an index mark.";
  return stepsAtSeam(readingsMm, 0) ? [OPEN_SEAM, remedy] : undefined;
}
