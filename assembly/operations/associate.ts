// The operations that fit a model and measure against it.
import { Limit, Objective, WEIGHT_BITS } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { footAt } from "../geometry/deviation";
import { FOOT_BYTES, Foot } from "../geometry/foot";
import { MEMBER_BYTES, NO_OFFSET } from "../geometry/member";
import { Model } from "../geometry/model";
import { MAX_RESULT_WORDS, RESOLUTION_MM, TOLERATED_BLUR_MM } from "../limits";
import { isWellFormed, readDouble, readOneOf, readUpTo } from "../link/request";
import { putDouble, putFrame, putSigned, putWord } from "../link/results";
import { Q30, roundToInt } from "../math/fixed";
import { Detail, Purpose, block, straightened } from "../screen/block";
import { blockEnd, prepareScreen, screenBlock, screenedDeviationMm } from "../screen/screen";
import { rootMeanSquareMm, solveLeastSquares, solveRoughly } from "../solve/least-squares";
import { isDenseMeshZone, solveDenseMeshZone } from "../solve/mesh-minimax";
import { Extremes, findExtremes } from "../solve/scan";
import { minimaxSlackMm, solveMinimax } from "../solve/search";
import { Solver } from "../solve/solver";

const OBJECTIVES = (1 << Objective.Minimax) | (1 << Objective.LeastSquares);
const MEASURE_SLACK_MM = 2 * RESOLUTION_MM;

function putPose(model: Model): void {
  putFrame(model.frame, model.base);
  putDouble(model.extraOf(model.memberAt(0)) - model.memberAt(0).extra);
  putDouble(model.offsets[0]);
}

/** The level, its bounds, and the contacts whose weights prove the lower one. */
function putProof(solver: Solver): void {
  const model = solver.model;
  const rows = solver.rows;
  const slackMm = minimaxSlackMm(model);
  const totalWeight = rows.levelledWeight();
  putDouble(rows.levelMm);
  putDouble(min(rows.weightedLevelMm(), rows.levelMm) - slackMm);
  putDouble(rows.levelMm + 2 * slackMm + solver.scan.blurMm);
  for (let i = 0; i < rows.count; i++) {
    const row = rows.at(i);
    if (!row.active) continue;
    const memberIndex = <i32>(changetype<usize>(row.member) - changetype<usize>(model.memberAt(0))) / MEMBER_BYTES;
    putWord(2 * memberIndex + (row.side > 0 ? 0 : 1));
    putWord(row.index - row.member.first);
    putWord(roundToInt(max(row.weight / totalWeight, 0) * <f64>(1 << WEIGHT_BITS)));
  }
}

function hasLevel(model: Model): bool {
  for (let m = 0; m < model.memberCount; m++) {
    if (model.memberAt(m).above == Limit.Level || model.memberAt(m).below == Limit.Level) return true;
  }
  return false;
}

/** For least squares, `form` is a share of the sum, and not a length. */
function solveInFull(solver: Solver, objective: Objective, strict: bool, form: f64, roamMm: f64): Status {
  if (objective != Objective.Minimax) return solveRoughly(solver, strict, form);
  if (!strict && isDenseMeshZone(solver.model)) return solveDenseMeshZone(solver, roamMm);
  return solveMinimax(solver, form, roamMm, strict);
}

export function associate(solver: Solver): Status {
  const model = solver.model;
  const objective = readOneOf(OBJECTIVES);
  const mustBeDetermined = readUpTo(1) == 1;
  const form = readDouble();
  const roamMm = readDouble();
  if (!isWellFormed() || !model.isComplete || hasLevel(model) != (objective == Objective.Minimax))
    return Status.BadRequest;
  const status = FULL_BUILD
    ? solveInFull(solver, objective, mustBeDetermined, form, roamMm)
    : objective == Objective.Minimax
      ? solveMinimax(solver, form, roamMm, mustBeDetermined)
      : solveLeastSquares(solver, mustBeDetermined);
  if (status != Status.Ok) return status;
  putPose(model);
  if (objective == Objective.Minimax) putProof(solver);
  return Status.Ok;
}

export function measure(solver: Solver): Status {
  const model = solver.model;
  const member = model.memberAt(readUpTo(model.memberCount - 1));
  const withRms = readUpTo(1) == 1;
  if (!isWellFormed() || !model.isComplete) return Status.BadRequest;
  const extremes = changetype<Extremes>(memory.data(<i32>offsetof<Extremes>(), 8));
  findExtremes(solver.scan, member, MEASURE_SLACK_MM + 64 * model.noiseMm, extremes);
  putDouble(member.offsetIndex == NO_OFFSET ? 0 : model.offsets[member.offsetIndex]);
  putDouble(extremes.peakMm);
  putDouble(extremes.valleyMm);
  putWord(extremes.peakIndex - member.first);
  putWord(extremes.valleyIndex - member.first);
  putDouble(withRms ? rootMeanSquareMm(solver) : 0);
  return Status.Ok;
}

/** Up to which score the prepared screen gives deviations well enough, and within range in this unit. It may be none. */
function largestStraightScore(unitMm: f64): i32 {
  const blurMm = 0.4 * TOLERATED_BLUR_MM;
  if (block.margin * block.unitMm > blurMm || block.bendQ48 == i32.MAX_VALUE) return 0;
  // What `straightened` leaves out is s³ / 2R², and s is below a sixty-fourth of R.
  const seriesMm = sqrt((128 * blurMm) / block.curvaturePerMm);
  return <i32>(min(min(seriesMm, 1 / (64 * block.curvaturePerMm)), unitMm * Q30) / block.unitMm);
}

/** As many of a member's deviations, or places along its shape, as a reply holds, as differences, in a unit that the host names. */
export function deviations(solver: Solver): Status {
  const model = solver.model;
  const member = model.memberAt(readUpTo(model.memberCount - 1));
  if (!model.isComplete) return Status.BadRequest;
  const first = readUpTo(member.count - 1);
  const unitMm = readDouble();
  const along = readUpTo(FULL_BUILD) == 1;
  if (!isWellFormed() || !(unitMm > 0)) return Status.BadRequest;
  const end = member.first + min(member.count, first + MAX_RESULT_WORDS);
  const screened = !along && prepareScreen(model, member, Purpose.Precision);
  const factorQ30 = <i64>((member.sign * block.unitMm * Q30) / unitMm);
  const bendQ48 = block.bendQ48;
  const largestScore = largestStraightScore(unitMm);
  const foot = changetype<Foot>(memory.data(FOOT_BYTES, 8));
  for (let index = member.first + first, previous = 0; index < end;) {
    const start = index;
    const next = blockEnd(member, start, end);
    let inIntegers = screened && largestScore > 0;
    if (inIntegers) screenBlock(member, start, next, Detail.Scores);
    inIntegers = inIntegers && max(block.highest, -block.lowest) < largestScore;
    for (; index < next; index++) {
      let value: i32;
      if (inIntegers) value = <i32>((straightened(block.scores[index - start], bendQ48) * factorQ30 + (1 << 29)) >> 30);
      else {
        const deviationMm = screened ? screenedDeviationMm(model, member, index) : footAt(model, member, index, foot);
        value = roundToInt((along ? foot.alongMm : deviationMm) / unitMm);
        if (value == i32.MAX_VALUE || value == i32.MIN_VALUE) return Status.Overflow;
      }
      putSigned(value - previous);
      previous = value;
    }
  }
  return Status.Ok;
}
