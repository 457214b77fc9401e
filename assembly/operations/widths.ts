// The Widths operation: the straightness of many lines in one step.
import { SetKind } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { MAX_RESULT_WORDS } from "../limits";
import { isWellFormed, readUpTo } from "../link/request";
import { putDouble } from "../link/results";
import { allocateInts, dropScratch, hasRefused } from "../memory/arena";
import { Line, rises, stripWidthMm } from "../solve/strip";
import { RUN_BYTES, Run, readRun } from "./run";

export function widthsOfLines(): Status {
  const run = changetype<Run>(memory.data(RUN_BYTES, 4));
  if (!readRun(run)) return Status.BadRequest;
  const set = run.set;
  const isPoints = set.kind == SetKind.Points;
  // Lines of points follow each other. A trace's lines run across its rings, side by side.
  const lineStride = isPoints ? run.count : 1;
  const room = isPoints ? (set.count - run.first) / run.count : set.period - run.first;
  const lines = readUpTo(min(room, MAX_RESULT_WORDS / 2));
  if (!isWellFormed() || run.count < 2 || !set.second.present) return Status.BadRequest;
  if (!isPoints && run.count != set.count / set.period) return Status.BadRequest;
  dropScratch();
  const scratch = allocateInts(2 * run.count);
  if (hasRefused()) return Status.OutOfMemory;
  const line = changetype<Line>(memory.data(<i32>offsetof<Line>(), 8));
  line.count = run.count;
  line.positionStepMm = isPoints ? set.stepMm : set.secondStepMm;
  line.heightStepMm = set.stepMm;
  line.positionStride = 1;
  line.heightStride = isPoints ? 1 : set.period;
  for (let i = 0, first = run.first; i < lines; i++, first += lineStride) {
    line.positions = isPoints ? set.first.from(first) : set.second;
    line.heights = (isPoints ? set.second : set.readings).from(first);
    if (!rises(line)) return Status.BadRequest;
    putDouble(stripWidthMm(line, scratch));
  }
  return Status.Ok;
}
