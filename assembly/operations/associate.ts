// The operations that fit a model and measure against it.
import { Limit, Objective, WEIGHT_BITS } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { deviationAt } from "../geometry/deviation";
import { MEMBER_BYTES, NO_OFFSET } from "../geometry/member";
import { base, extraOf, frame, isModelComplete, memberAt, memberCount, noiseMm, offsets } from "../geometry/model";
import { alongMm } from "../geometry/shapes";
import { MAX_RESULT_WORDS, RESOLUTION_MM } from "../limits";
import { isWellFormed, readDouble, readOneOf, readUpTo } from "../link/request";
import { putDouble, putFrame, putSigned, putWord } from "../link/results";
import { roundToInt } from "../math/fixed";
import { magnification, rootMeanSquareMm, solveLeastSquares } from "../solve/least-squares";
import { extremes, findExtremes } from "../solve/scan";
import { slackMm, solveMinimax } from "../solve/search";
import { levelMm, levelledWeight, rowAt, rowCount, weightedLevelMm } from "../solve/working-set";

const OBJECTIVES = (1 << Objective.Minimax) | (1 << Objective.LeastSquares);
/** Past this, a nanometre in the data moves the feature by a millimetre. */
const GREATEST_MAGNIFICATION = 1e6;
const MEASURE_SLACK_MM = 2 * RESOLUTION_MM;

function putPose(): void {
  putFrame(frame, base);
  putDouble(extraOf(memberAt(0)) - memberAt(0).extra);
  putDouble(offsets[0]);
}

/** The level, its bounds, and the contacts whose weights prove the lower one. */
function putProof(): void {
  const totalWeight = levelledWeight();
  putDouble(levelMm);
  putDouble(min(weightedLevelMm(), levelMm) - slackMm);
  putDouble(levelMm + 2 * slackMm);
  for (let i = 0; i < rowCount; i++) {
    const row = rowAt(i);
    if (!row.active) continue;
    const memberIndex = <i32>(changetype<usize>(row.member) - changetype<usize>(memberAt(0))) / MEMBER_BYTES;
    putWord(2 * memberIndex + (row.side > 0 ? 0 : 1));
    putWord(row.index - row.member.first);
    putWord(roundToInt(max(row.weight / totalWeight, 0) * <f64>(1 << WEIGHT_BITS)));
  }
}

function hasLevel(): bool {
  for (let m = 0; m < memberCount; m++) {
    if (memberAt(m).above == Limit.Level || memberAt(m).below == Limit.Level) return true;
  }
  return false;
}

export function associate(): Status {
  const objective = readOneOf(OBJECTIVES);
  const mustBeDetermined = readUpTo(1) == 1;
  const formMm = readDouble();
  const roamMm = readDouble();
  if (!isWellFormed() || !isModelComplete() || hasLevel() != (objective == Objective.Minimax)) return Status.BadRequest;
  const status = objective == Objective.Minimax ? solveMinimax(formMm, roamMm, mustBeDetermined) : solveLeastSquares();
  if (objective == Objective.LeastSquares && mustBeDetermined && magnification > GREATEST_MAGNIFICATION) {
    return Status.Undetermined;
  }
  if (status != Status.Ok) return status;
  putPose();
  if (objective == Objective.Minimax) putProof();
  return Status.Ok;
}

export function measure(): Status {
  const member = memberAt(readUpTo(memberCount - 1));
  const withRms = readUpTo(1) == 1;
  if (!isWellFormed() || !isModelComplete()) return Status.BadRequest;
  findExtremes(member, MEASURE_SLACK_MM + 64 * noiseMm);
  putDouble(member.offsetIndex == NO_OFFSET ? 0 : offsets[member.offsetIndex]);
  putDouble(extremes.peakMm);
  putDouble(extremes.valleyMm);
  putWord(extremes.peakIndex - member.first);
  putWord(extremes.valleyIndex - member.first);
  putDouble(withRms ? rootMeanSquareMm() : 0);
  return Status.Ok;
}

/** As many of a member's deviations, or places along its shape, as a reply holds, as differences, in a unit that the host names. */
export function deviations(): Status {
  const member = memberAt(readUpTo(memberCount - 1));
  if (!isModelComplete()) return Status.BadRequest;
  const first = readUpTo(member.count - 1);
  const unitMm = readDouble();
  const along = readUpTo(FULL_BUILD) == 1;
  if (!isWellFormed() || !(unitMm > 0)) return Status.BadRequest;
  for (let i = first, previous = 0; i < min(member.count, first + MAX_RESULT_WORDS); i++) {
    const deviationMm = deviationAt(member, member.first + i);
    const value = roundToInt((along ? alongMm : deviationMm) / unitMm);
    if (value == i32.MAX_VALUE || value == i32.MIN_VALUE) return Status.Overflow;
    putSigned(value - previous);
    previous = value;
  }
  return Status.Ok;
}
