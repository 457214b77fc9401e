// The controller's end of a job: each step runs once and in order, however often or late its line arrives.
import { Pin } from "../../protocol/board";
import { Build, FIRST_QUERY, Op, PROTOCOL_REVISION, PROTOCOL_VERSION, Status, VerdictCode } from "../../protocol/wire";
import { capacityBytes, refusedBytes, takePeakBytes } from "../memory/arena";
import { runOperation } from "../operations/dispatch";
import { releaseStore } from "../store/sample-set";
import { PacketReader } from "./packets";
import { closeReply, openReply, writeWord } from "./reply";
import { isWellFormed, isWellFormedSoFar, readOneOf, readOp, readWord } from "./request";
import { clearResults, putWord, resultCount, resultWords, resultsSpoilt } from "./results";

const NO_JOB: u32 = 0;
const VERDICTS = (1 << VerdictCode.None) | (1 << VerdictCode.Pass) | (1 << VerdictCode.Fail);

/** What the board said of itself at boot. */
@unmanaged
class Identity {
  runtime: u32;
  bootId: u32;
  startCause: u32;
  windowBytes: u32;
  lineBytes: u32;
}

export const identity = changetype<Identity>(memory.data(<i32>offsetof<Identity>(), 4));
export let pinBits = 0;

let job = NO_JOB;
let nextStep: u32 = 0;
let lastStatus = Status.Ok;
/** Set by a failed step that the host did not wait for, and by the job's end. No further step runs. */
let halted = false;
let busyAtBegin: u32 = 0;

export function announce(op: i32, askingJob: u32, ticket: u32): void {
  openReply(op, askingJob, ticket, 0, Status.Ok);
  writeWord(PROTOCOL_VERSION);
  writeWord(FULL_BUILD ? Build.Full : Build.Core);
  writeWord(MODULE_ID);
  writeWord(identity.runtime);
  writeWord(identity.bootId);
  writeWord(identity.startCause);
  writeWord(identity.windowBytes);
  writeWord(identity.lineBytes);
  writeWord(capacityBytes());
  writeWord(PROTOCOL_REVISION);
  closeReply();
}

export function abandonJob(): void {
  job = NO_JOB;
  pinBits = 0;
}

function beginJob(newJob: u32, busyMicroseconds: u32): void {
  job = newJob;
  nextStep = 0;
  halted = false;
  busyAtBegin = busyMicroseconds;
  pinBits = Pin.Busy;
  releaseStore(0, 0);
  takePeakBytes();
}

function endJob(): Status {
  const verdict = readOneOf(VERDICTS);
  if (!isWellFormed()) return Status.BadRequest;
  pinBits = verdict == VerdictCode.Pass ? Pin.Pass : verdict == VerdictCode.Fail ? Pin.Fail : 0;
  return Status.Ok;
}

/** The protocol writes the steps that return results with small letters. */
function isAwaited(op: i32): bool {
  return op >= FIRST_QUERY;
}

function runStep(op: i32, busyMicroseconds: u32): void {
  if (halted) {
    if (lastStatus != Status.Ok) return;
    lastStatus = Status.BadRequest;
    clearResults();
    return;
  }
  clearResults();
  if (op == Op.Begin) lastStatus = nextStep == 0 && readWord() == PROTOCOL_VERSION ? Status.Ok : Status.Unsupported;
  else if (op == Op.End) lastStatus = endJob();
  else lastStatus = op == Op.Busy || op == Op.Peak ? Status.Ok : runOperation(op);
  if (op == Op.Peak) putWord(takePeakBytes());
  if (op == Op.End || op == Op.Busy) putWord(busyMicroseconds - busyAtBegin);
  if (resultsSpoilt) lastStatus = Status.Overflow;
  halted = op == Op.End || (lastStatus != Status.Ok && !isAwaited(op));
  if (lastStatus == Status.Ok) return;
  clearResults();
  if (lastStatus == Status.OutOfMemory) putWord(refusedBytes());
  if (halted) pinBits = 0;
}

/** Answers the packet that the reader has just completed. */
export function answerPacket(reader: PacketReader, busyMicroseconds: u32): void {
  const op = readOp(reader);
  const askingJob = readWord();
  const ticket = readWord();
  const step = readWord();
  if (!isWellFormedSoFar()) return;
  if (op == Op.Hello) {
    announce(op, askingJob, ticket);
    return;
  }
  if (op == Op.Begin && step == 0 && askingJob != job && askingJob != NO_JOB) beginJob(askingJob, busyMicroseconds);
  if (askingJob != job || job == NO_JOB) {
    openReply(op, askingJob, ticket, 0, Status.UnknownJob);
  } else if (op == Op.Poll || (step != nextStep && step + 1 != nextStep)) {
    openReply(op, job, ticket, nextStep, Status.OutOfOrder);
  } else {
    if (step == nextStep) {
      runStep(op, busyMicroseconds);
      nextStep++;
    }
    openReply(op, job, ticket, nextStep, lastStatus);
    for (let i = 0; i < resultCount; i++) writeWord(resultWords[i]);
  }
  closeReply();
}
