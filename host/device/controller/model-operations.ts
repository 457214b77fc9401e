// The controller's operations on models, typed. protocol/README.md gives their meaning.
import { type GuessKind, type Limit, Objective, type Shape, WEIGHT_BITS } from "../../../protocol/operations.js";
import { Op } from "../../../protocol/wire.js";
import type { Frame } from "../../common/geometry/frame.js";
import { indicesTo } from "../../common/geometry/series.js";
import { ZERO, cross } from "../../common/geometry/vector.js";
import { Arguments, type Results, ShortReply } from "../link/packets.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { ControllerJob } from "./job.js";
import type { HeldSet } from "./sample-store.js";

export interface Run {
  set: HeldSet;
  first: number;
  count: number;
}

/** How a zone changes along its shape, from `startMm` on: its offset and its relative width, per millimetre. */
export interface Variation {
  startMm: number;
  biasSlope: number;
  widthSlope: number;
}

export interface HeldMember {
  run: Run;
  shape: Shape;
  /** The material lies outside the shape. */
  flipped: boolean;
  above: Limit;
  below: Limit;
  offsetIndex?: number;
  sizeMm: number;
  extra: number;
  biasMm: number;
  nominal?: HeldSet;
  /** In the model's frame. A variation needs one. */
  placement?: Frame;
  variation?: Variation;
}

export interface Model {
  frame: Frame;
  /** Bits of `Freedom`. */
  freedoms: number;
  /** About the greatest distance from the frame's origin to a sample. */
  leverMm: number;
  members: HeldMember[];
}

export interface Guess {
  spreadsMm: Vector;
  frame: Frame;
  sizeMm: number;
  extra: number;
}

export interface Pose {
  frame: Frame;
  extraChange: number;
  firstOffsetMm: number;
}

export interface Proof {
  levelMm: number;
  lowerMm: number;
  upperMm: number;
  contacts: { memberIndex: number; index: number; above: boolean; weight: number }[];
}

export interface Measurement {
  offsetMm: number;
  peakMm: number;
  valleyMm: number;
  peakIndex: number;
  valleyIndex: number;
  rmsMm: number;
}

const withFrame = (args: Arguments, { origin, x, z }: Frame): Arguments => args.doubles(...origin, ...x, ...z);
const readVector = (results: Results): Vector => [results.double(), results.double(), results.double()];

function readFrame(results: Results): Frame {
  const [origin, x, z] = [readVector(results), readVector(results), readVector(results)];
  const y = cross(z, x);
  if (![x, y, z].every((axis) => Math.abs(Math.hypot(...axis) - 1) < 1e-6)) throw new ShortReply();
  return { origin, x, y, z };
}

function readPose(results: Results): Pose {
  return { frame: readFrame(results), extraChange: results.double(), firstOffsetMm: results.double() };
}

export async function guess(
  job: ControllerJob,
  set: HeldSet,
  kind: GuessKind,
  exact: boolean,
  hint: Vector = ZERO,
): Promise<Guess> {
  const results = await job.ask(Op.Guess, new Arguments().words(set.id, kind, exact).doubles(...hint));
  return {
    spreadsMm: readVector(results),
    frame: readFrame(results),
    sizeMm: results.double(),
    extra: results.double(),
  };
}

export function defineModel(job: ControllerJob, { frame, freedoms, leverMm, members }: Model): void {
  job.memberCounts = members.map(({ run }) => run.count);
  const offsetCount = members.reduce((count, { offsetIndex }) => Math.max(count, (offsetIndex ?? -1) + 1), 0);
  job.send(Op.Model, withFrame(new Arguments().words(members.length, freedoms, offsetCount).doubles(leverMm), frame));
  for (const member of members) {
    const { run, placement, variation, nominal } = member;
    const args = new Arguments()
      .words(run.set.id, run.first, run.count, member.shape, member.flipped, member.above, member.below)
      .words((member.offsetIndex ?? -1) + 1)
      .doubles(member.sizeMm, member.extra, member.biasMm);
    job.send(Op.Member, nominal ? args.words(nominal.id) : args);
    if (!placement) continue;
    const { startMm = 0, biasSlope = 0, widthSlope = 0 } = variation ?? {};
    job.send(Op.Place, withFrame(new Arguments(), placement).doubles(startMm, biasSlope, widthSlope));
  }
}

/** It may stop once its steps lower the sum by less than `worthwhileShare` of it. */
export async function leastSquares(job: ControllerJob, mustBeDetermined: boolean, worthwhileShare = 0): Promise<Pose> {
  const args = new Arguments().words(Objective.LeastSquares, mustBeDetermined).doubles(worthwhileShare, 0);
  return readPose(await job.ask(Op.Associate, args));
}

/** Rivals are sought within `roamMm`. With `mustStay`, going further means that the samples do not enclose the model. */
export async function minimax(
  job: ControllerJob,
  formMm: number,
  roamMm: number,
  mustStay: boolean,
): Promise<Pose & Proof> {
  const { memberCounts } = job;
  const results = await job.ask(
    Op.Associate,
    new Arguments().words(Objective.Minimax, mustStay).doubles(formMm, roamMm),
  );
  const pose = readPose(results);
  const proof: Proof = {
    levelMm: results.double(),
    lowerMm: results.double(),
    upperMm: results.double(),
    contacts: [],
  };
  while (results.remaining >= 3) {
    const [code, index, weight] = [results.word(), results.word(), results.word()];
    if (!(index < memberCounts[code >>> 1])) throw new ShortReply();
    proof.contacts.push({ memberIndex: code >> 1, index, above: code % 2 === 0, weight: weight / 2 ** WEIGHT_BITS });
  }
  return { ...pose, ...proof };
}

export async function measure(job: ControllerJob, memberIndex: number, withRms: boolean): Promise<Measurement> {
  const results = await job.ask(Op.Measure, new Arguments().words(memberIndex, withRms));
  return {
    offsetMm: results.double(),
    peakMm: results.double(),
    valleyMm: results.double(),
    peakIndex: results.word(),
    valleyIndex: results.word(),
    rmsMm: results.double(),
  };
}

/** Collects `count` integers that arrive as differences, each reply with as many as it holds. */
export async function collect(
  job: ControllerJob,
  op: Op,
  count: number,
  argumentsFrom: (first: number) => Arguments,
): Promise<Float64Array> {
  const perReply = job.resultWords;
  const questions = indicesTo(Math.ceil(count / perReply)).map((i) => argumentsFrom(i * perReply));
  const values = new Float64Array(count);
  for (const [i, results] of (await job.askEach(op, questions)).entries()) {
    for (let index = i * perReply, value = 0; index < Math.min((i + 1) * perReply, count); index++)
      values[index] = value = (value + results.signed()) | 0;
  }
  return values;
}

/** Each of a member's deviations, or places along its shape. None may exceed `reachMm`. */
export async function sampleValues(
  job: ControllerJob,
  memberIndex: number,
  count: number,
  what: "deviation" | "along",
  reachMm: number,
): Promise<Float64Array> {
  const unitMm = Math.max(reachMm / 2 ** 29, 1e-8);
  const values = await collect(job, Op.Deviations, count, (first) =>
    new Arguments()
      .words(memberIndex, first)
      .doubles(unitMm)
      .words(what === "along"),
  );
  return values.map((value) => value * unitMm);
}

/** The minimum-zone straightness of the run, and of the lines that each start `stride` samples after the last. */
export async function widthsOfLines(
  job: ControllerJob,
  { set, first, count }: Run,
  lines: number,
  stride: number,
): Promise<number[]> {
  const perReply = job.resultWords / 2;
  const counts = Array.from({ length: Math.ceil(lines / perReply) }, (_, i) =>
    Math.min(perReply, lines - i * perReply),
  );
  const questions = counts.map((own, i) => new Arguments().words(set.id, first + i * perReply * stride, count, own));
  const replies = await job.askEach(Op.Widths, questions);
  return replies.flatMap((results, i) => Array.from({ length: counts[i] }, () => results.double()));
}
