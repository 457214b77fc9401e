// Which group of a pattern's points is which member. A bolt circle looks the same after a turn by one step, so the plan's
// other features say which hole is the first. Where none does, it is the one that the gauge's own axes suggest.
import { GuessKind } from "../../../protocol/operations.js";
import { GaugeError } from "../../common/errors.js";
import { type Frame, directionToLocal, frameAlong } from "../../common/geometry/frame.js";
import { memberPoint } from "../../common/geometry/pattern.js";
import { indicesTo, largest } from "../../common/geometry/series.js";
import {
  Z_AXIS,
  across,
  areParallel,
  dot,
  facing,
  length,
  mean,
  minus,
  turned,
  unit,
} from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import { guess } from "../../device/controller/model-operations.js";
import { LinkFault } from "../../device/link/faults.js";
import { Alignment } from "../datums/alignment.js";
import type { Named } from "../datums/drawing.js";
import { type PartFeatures, completed } from "../datums/system.js";
import { Logbook } from "../features/logbook.js";
import { holdCloud } from "../samples/hold.js";
import { type Cloud, countOf, isPlanar, pointAt } from "../samples/samples.js";
import { type RingGroups, groupRing, groupRow } from "./grouping.js";

export type ProbedPattern = Named & { samples: Cloud };

/** Turns that suit all the bolt circles equally well, to within this many radians, are told apart by their size. */
const TIED_RADIANS = 0.02;

/** cos 55°: a part lies within 45° of its drawing. */
const TURNED_COSINE = 0.57;

const pointsOf = (samples: Cloud): Vector[] => indicesTo(countOf(samples)).map((i) => pointAt(samples, i));
const axisOf = ({ nominal }: Named): Vector => nominal!.direction ?? Z_AXIS;
const spokeOf = (ring: Named): Vector => across(minus(ring.nominal!.point!, ring.pattern!.about!), axisOf(ring));

/** A feature that cannot be fitted says nothing of the pose, and refuses only its own checks. */
async function completedBy({ job }: Logbook, part: PartFeatures, all: Named[], start: Alignment): Promise<Alignment> {
  let alignment = start;
  for (const feature of all) {
    alignment = await completed(new Logbook(job), { ...part, all: [feature] }, alignment).catch((error) => {
      if (error instanceof GaugeError && !(error instanceof LinkFault) && !job.halted) return alignment;
      throw error;
    });
  }
  return alignment;
}

/** The points' principal axes that a direction may have been turned into, unless the datums say where it points. */
async function rivalsOf({ job }: Logbook, samples: Cloud, expected: Alignment, drawn: Vector): Promise<Vector[]> {
  const { turns } = expected;
  if (!turns || (turns !== "all" && areParallel(turns, drawn))) return [];
  let axes = [unit(minus(pointAt(samples, 1), pointAt(samples, 0)))];
  if (countOf(samples) > 2) {
    const { x, y, z } = (await guess(job, await holdCloud(job, samples, false), GuessKind.Axes, false)).frame;
    axes = [x, y, z];
  }
  const seen = expected.direction(drawn);
  return axes.map((axis) => facing(axis, seen)).filter((axis) => dot(axis, seen) > TURNED_COSINE);
}

/** The direction in which a row's members lie apart. */
export function rowDirection({ type, nominal, pattern }: Named): Vector {
  const [step, direction = Z_AXIS] = [pattern!.step!, nominal!.direction];
  if (type === "plane" || type === "slab") return facing(direction, step);
  const isLong = (type === "cylinder" || type === "cone") && !areParallel(unit(step), direction);
  return unit(isLong ? across(step, direction) : step);
}

async function rowGroups(logbook: Logbook, row: ProbedPattern, expected: Alignment): Promise<number[][]> {
  const { count, step } = row.pattern!;
  const drawn = rowDirection(row);
  const directions = [...(await rivalsOf(logbook, row.samples, expected, drawn)), expected.direction(drawn)];
  const middle = expected.point(mean([0, count - 1].map((i) => memberPoint(row.nominal!, row.pattern!, i))));
  return groupRow(pointsOf(row.samples), count, dot(step!, drawn), directions, middle);
}

async function ringGroups(logbook: Logbook, ring: ProbedPattern, expected: Alignment): Promise<RingGroups> {
  const { samples, pattern } = ring;
  const axis = expected.direction(axisOf(ring));
  const frame = frameAlong(expected.point(pattern!.about!), axis, expected.direction(spokeOf(ring)));
  const axes = isPlanar(samples) ? [] : await rivalsOf(logbook, samples, expected, axisOf(ring));
  const drawn = { count: pattern!.count, radiusMm: length(spokeOf(ring)), areBalls: ring.type === "sphere" };
  return groupRing(pointsOf(samples), drawn, frame, axes);
}

/** How many steps from its first group a direction points. */
function stepsTo(frame: Frame, count: number, direction: Vector): number {
  const [x, y] = directionToLocal(frame, direction);
  return (Math.atan2(y, x) * count) / (2 * Math.PI);
}

/** Each ring's groups from its first member on. Rings about one axis must agree on the turn that is still open. */
function numbered(rings: { ring: Named; found: RingGroups }[], alignment: Alignment): number[][][] {
  const stepsOf = ({ ring, found }: (typeof rings)[number], radians: number): number => {
    const spoke = alignment.direction(turned(spokeOf(ring), axisOf(rings[0].ring), radians));
    return stepsTo(found.frame, ring.pattern!.count, spoke);
  };
  const misfitOf = (radians: number): number =>
    rings.reduce((sum, each) => {
      const steps = stepsOf(each, radians);
      return sum + (2 * Math.PI * Math.abs(steps - Math.round(steps))) / each.ring.pattern!.count;
    }, 0);
  const { count } = rings[0].ring.pattern!;
  const steps = stepsOf(rings[0], 0);
  const turns = indicesTo(count + 1).map((k) => (2 * Math.PI * (Math.round(steps) - steps + k - (count >> 1))) / count);
  const leastMisfit = Math.min(...turns.map(misfitOf));
  const suiting = turns.filter((radians) => misfitOf(radians) < leastMisfit + TIED_RADIANS);
  const turn = alignment.turns ? largest(suiting, (radians) => -Math.abs(radians)) : 0;
  return rings.map((each) => {
    const { groups } = each.found;
    const first = Math.round(stepsOf(each, turn)) + groups.length;
    return groups.map((_, i) => groups[(first + i) % groups.length]);
  });
}

/** The points of each member of a row, or of a pattern that came with a file for each. */
export async function groupsInOrder(logbook: Logbook, part: PartFeatures, probed: ProbedPattern): Promise<number[][]> {
  const { pointCounts } = probed.pattern!;
  if (!pointCounts) return rowGroups(logbook, probed, await completedBy(logbook, part, part.all, Alignment.OPEN));
  let next = 0;
  return pointCounts.map((count) => indicesTo(count).map(() => next++));
}

/** The same for all of a part's bolt circles. `part` has the features whose places are known. */
export async function groupsOfRings(logbook: Logbook, part: PartFeatures, all: ProbedPattern[]): Promise<number[][][]> {
  const expected = await completedBy(logbook, part, part.all, Alignment.OPEN);
  const rings: { ring: Named; found: RingGroups }[] = [];
  for (const ring of all) rings.push({ ring, found: await ringGroups(logbook, ring, expected) });
  if (!expected.turns && expected.moves.length === 0) return numbered(rings, expected);
  // A lone hole beside a bolt circle says how that is turned only once the circle's middle is known.
  const planes = part.all.filter(({ type }) => type === "plane");
  let alignment = await completedBy(logbook, part, planes, Alignment.OPEN);
  for (const { ring, found } of rings) {
    const drawn = { kind: "line", point: ring.pattern!.about!, direction: axisOf(ring) } as const;
    alignment = alignment.lock(drawn, { kind: "line", point: found.frame.origin, direction: found.frame.z });
  }
  return numbered(rings, await completedBy(logbook, part, part.all, alignment));
}
