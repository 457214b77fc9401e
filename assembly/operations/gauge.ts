// The operations of an in-line gauge: Tally, for two-point sizes and formulas, and ThreeProbes.
import {
  FormulaStep,
  LARGEST_SWING,
  LONGEST_PAIRING_STEP,
  MAX_FORMULA_DEPTH,
  MAX_FORMULA_STEPS,
  TallyKind,
} from "../../protocol/gauging";
import { READING_BITS } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { STEP_WORDS, STRETCH, tallyFormula } from "../gauging/formula";
import { putWide } from "../gauging/tally";
import { Layout, separateForm } from "../gauging/three-probes";
import { tallyTwoPointSizes } from "../gauging/two-point";
import { isWellFormed, readUpTo, readWord } from "../link/request";
import { allocateInts, dropScratch, hasRefused } from "../memory/arena";
import { RUN_BYTES, Run, readTraceRun } from "./run";

function formula(run: Run): Status {
  const words = STEP_WORDS * readUpTo(MAX_FORMULA_STEPS);
  dropScratch();
  const program = allocateInts(words);
  if (hasRefused()) return Status.OutOfMemory;
  const end = program.from(words);
  let depth = 0;
  let deepest = 0;
  for (let step = program; step != end; step = step.from(STEP_WORDS)) {
    const kind = (step[0] = readUpTo(FormulaStep.Greatest));
    if (kind <= FormulaStep.AddReading) {
      step[1] = readWord();
      step[2] = readUpTo(run.set.count - run.first - run.count);
    }
    if (kind == FormulaStep.Push) step[3] = readWord();
    if (kind != FormulaStep.AddReading) depth += kind == FormulaStep.Push ? 1 : -1;
    if (<u32>(depth - 1) >= <u32>MAX_FORMULA_DEPTH) return Status.BadRequest;
    deepest = max(deepest, depth);
  }
  if (!isWellFormed() || depth != 1) return Status.BadRequest;
  const stack = allocateInts(deepest * STRETCH);
  if (hasRefused()) return Status.OutOfMemory;
  tallyFormula(stack, program, end, run.set.readings.from(run.first), run.count);
  return Status.Ok;
}

export function tallyValues(): Status {
  const run = changetype<Run>(memory.data(RUN_BYTES, 4));
  if (!readTraceRun(run)) return Status.BadRequest;
  if (readUpTo(TallyKind.Formula) == TallyKind.Formula) return formula(run);
  const direction = readWord();
  const swing = readUpTo(LARGEST_SWING);
  const shortening = readUpTo((1 << READING_BITS) - 1);
  const longestStep = readUpTo(LONGEST_PAIRING_STEP);
  const withSums = readUpTo(1) == 1;
  if (!isWellFormed()) return Status.BadRequest;
  if (run.set.fine.present) return Status.Unsupported;
  const squares = tallyTwoPointSizes(run, direction, swing, shortening, longestStep, withSums);
  putWide(squares);
  return squares < 0 ? Status.Undetermined : Status.Ok;
}

export function threeProbes(): Status {
  const run = changetype<Run>(memory.data(RUN_BYTES, 4));
  const layout = changetype<Layout>(memory.data(<i32>offsetof<Layout>(), 4));
  if (!readTraceRun(run)) return Status.BadRequest;
  layout.firstWeight = readWord();
  layout.secondWeight = readWord();
  layout.thirdWeight = readWord();
  layout.secondAngle = readWord();
  layout.thirdAngle = readWord();
  layout.leastPower = readUpTo(1 << 28);
  const count = run.count;
  const isSuited = count >= 6 && count % 2 == 0 && count <= (run.set.count - run.first) / 3 && layout.leastPower > 0;
  if (!isWellFormed() || !isSuited) return Status.BadRequest;
  dropScratch();
  const values = allocateInts(2 * count);
  if (hasRefused()) return Status.OutOfMemory;
  return separateForm(layout, run.set.readings.from(run.first), count, values);
}
