// The samples that a request names: a set's number, a first sample and a count.
import { SetKind } from "../../protocol/operations";
import { isWellFormedSoFar, readUpTo } from "../link/request";
import { SampleSet, setAt, setCount } from "../store/sample-set";

@unmanaged
export class Run {
  set: SampleSet;
  first: i32;
  count: i32;
}

export const RUN_BYTES = <i32>offsetof<Run>();

/** False if the request names no samples. */
export function readRun(run: Run): bool {
  run.set = setAt(readUpTo(setCount - 1));
  run.first = readUpTo(run.set.count - 1);
  run.count = readUpTo(run.set.count - run.first);
  return isWellFormedSoFar() && run.count > 0;
}

export function readTraceRun(run: Run): bool {
  return readRun(run) && run.set.kind != SetKind.Points;
}
