// Several probes' readings, side by side for each instant. An instant is known by the spindle's angle.
import { GaugeError } from "../../common/errors.js";
import { indicesTo, pick, series, sortedBy, spanOf } from "../../common/geometry/series.js";
import { stepDegrees, wrapDegrees } from "../../common/geometry/vector.js";
import type { PlanFeature } from "../../common/types/plan.js";
import type { ProbeData } from "../../common/types/probe-data.js";
import type { Logbook } from "../features/logbook.js";
import { longestUsualStep } from "../filtering/steps.js";
import { checkedColumns } from "../samples/columns.js";
import { gapsOf } from "../samples/rings.js";
import { windingOf } from "../samples/sections.js";

/** Angles that files round differently are still the same. */
export const SAME_ANGLE_DEG = 2e-3;
/** No more of a probe's readings than this share may lie where another probe has a gap. */
const MOST_UNMATCHED_SHARE = 0.01;

export interface Readings {
  name: string;
  /** The spindle's. */
  angleDeg: Float64Array;
  /** As the probe gave them, after any mastering. */
  readingsMm: Float64Array;
  /** They are radii or heights, and no deviations from one. */
  areWhole: boolean;
}

export function readingsOf(name: string, { type, mount }: PlanFeature, data: ProbeData): Readings {
  const { x, y, z, angle, radius, deviation } = checkedColumns(data);
  const [placed, level] = type === "plane" ? [z, radius] : [radius, z];
  const column = deviation ?? placed;
  if (
    x ||
    y ||
    !column ||
    (deviation && placed) ||
    (level && spanOf(level) > 0) ||
    (!angle && !deviation && column.length > 1)
  ) {
    const remedy = "Give one probe's trace: angle with deviation or radius, or on a face with z.";
    throw new GaugeError("input", `The data of "${name}" is not one probe's readings.`, remedy);
  }
  const zeroMm = deviation ? 0 : (mount?.zeroMm ?? 0);
  return {
    name,
    angleDeg:
      angle?.map((degrees) => degrees - (mount?.atDeg ?? 0)) ?? series(column.length, (i) => (360 * i) / column.length),
    readingsMm: column.map((mm) => mm - zeroMm),
    areWhole: !deviation && !mount,
  };
}

export const areSimultaneous = ([first, ...others]: Readings[]): boolean =>
  others.every(
    ({ angleDeg }) =>
      angleDeg.length === first.angleDeg.length &&
      angleDeg.every((degrees, i) => Math.abs(stepDegrees(degrees, first.angleDeg[i])) <= SAME_ANGLE_DEG),
  );

/** One file that is named twice cancels itself. */
export function doubtTwins(logbook: Logbook, all: Readings[]): void {
  all.forEach(({ name, readingsMm }, rank) => {
    const twin = all.slice(0, rank).find((other) => readingsMm.every((mm, i) => mm === other.readingsMm[i]));
    if (twin && spanOf(readingsMm) > 0)
      logbook.doubt("same-readings", `"${name}" has the very readings of "${twin.name}".`);
  });
}

/** By rising angle from 0°. `what` is whatever needs them so. */
export function asOneTurn(readings: Readings, what: string): Readings {
  const { name, angleDeg } = readings;
  if ((windingOf(indicesTo(angleDeg.length), angleDeg)?.at(-1) ?? 0) > 1.25 * 360)
    throw new GaugeError("input", `"${name}" has more than one turn, and ${what} need exactly one.`, "Give one turn.");
  const wrapped = angleDeg.map((degrees) => wrapDegrees(degrees + 1e-6) - 1e-6);
  const order = sortedBy(indicesTo(wrapped.length), wrapped).filter(
    (index, rank, sorted) => rank === 0 || wrapped[index] - wrapped[sorted[rank - 1]] > 1e-6,
  );
  return { ...readings, angleDeg: pick(wrapped, order), readingsMm: pick(readings.readingsMm, order) };
}

/** One turn's readings at rising angles from 0°, along the cubic through the nearest four. NaN in a gap. */
export function readingsAt({ angleDeg, readingsMm }: Readings, wantedDeg: Float64Array): Float64Array {
  const count = angleDeg.length;
  const steps = gapsOf(angleDeg);
  const longestDeg = longestUsualStep(steps);
  const angleAt = (i: number): number => angleDeg.at(i % count)! + 360 * Math.floor(i / count);
  let before = -1;
  return wantedDeg.map((degrees) => {
    while (angleAt(before + 1) <= degrees + 1e-6) before++;
    if (degrees - angleAt(before) <= 1e-6) return readingsMm.at(before % count)!;
    const stepDeg = steps.at(before % count)!;
    if (stepDeg > longestDeg) return NaN;
    // A cubic through a gap, or through readings that lie much closer, would swing.
    const isEven = [-1, 1].every((by) => Math.abs(Math.log2(steps.at((before + by) % count)! / stepDeg)) < 1.5);
    const nodes = (isEven ? [-1, 0, 1, 2] : [0, 1]).map((by) => before + by);
    const weightOf = (node: number): number =>
      nodes.reduce(
        (weight, other) =>
          other === node ? weight : (weight * (degrees - angleAt(other))) / (angleAt(node) - angleAt(other)),
        1,
      );
    return nodes.reduce((sum, node) => sum + weightOf(node) * readingsMm.at(node % count)!, 0);
  });
}

/** For probes that are read one after another: each is interpolated at all the others' instants, so no reading is lost. */
export function interleaved(all: Readings[], isLeftOut: (spindleDeg: number) => boolean): Readings[] {
  const few = all.find(({ angleDeg }) => angleDeg.length < 8);
  if (few) {
    const reason = `The probes have different angles, and "${few.name}" has too few readings to match them by.`;
    throw new GaugeError("input", reason, "Read all the probes at the same instants.");
  }
  const turns = all.map((readings) => asOneTurn(readings, "probes with different angles"));
  const angleDeg = Float64Array.from(turns.flatMap((turn) => [...turn.angleDeg]).filter((at) => !isLeftOut(at))).sort();
  const columns = turns.map((turn) => readingsAt(turn, angleDeg));
  const matched = indicesTo(angleDeg.length).filter((i) => columns.every((column) => !Number.isNaN(column[i])));
  if (matched.length < (1 - MOST_UNMATCHED_SHARE) * angleDeg.length) {
    const { name } = turns[columns.findIndex((column) => column.some(Number.isNaN))];
    const reason = `"${name}" has no readings over a stretch where the other probes have some.`;
    throw new GaugeError("input", reason, "Read all the probes over the same angles, or exclude that stretch.");
  }
  return turns.map((turn, i) => ({
    ...turn,
    angleDeg: pick(angleDeg, matched),
    readingsMm: pick(columns[i], matched),
  }));
}
