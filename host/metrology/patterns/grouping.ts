// Problem: tell which of a pattern's points belong to which member, when they come in any order and lie in any pose.
// Method: a few poses of the drawn places are proposed from the points' spread, and each point goes to its nearest place.
// A row's best pose has the points nearest their places, and a bolt circle's has them all equally far, as on holes of one
// size. Nothing that is measured depends on the pose, only on the groups.
// Cost: some tens of passes over the points. Members that are missing or extra are left for the caller to find.
import { type Frame, directionToWorld, frameAlong, toLocal, toWorld } from "../../common/geometry/frame.js";
import { indicesTo, largest, meanOf, medianOf, rangeOf } from "../../common/geometry/series.js";
import { across, cross, dot, length, mean, minus, plus, unit } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";

/** An earlier pose stands against one that is not this much better. */
const CLEARLY_BETTER = 0.99;
/** Nearness settles what evenness leaves open, as among single points. */
const NEARNESS_WEIGHT = 0.05;
/** Seen end-on, all of a row would sit snugly in one place, so an empty one costs this share of a step. */
const EMPTY_PLACE_SHARE = 0.1;

/** Each place's points, and how far each point is from its place. */
interface Assignment {
  groups: number[][];
  distancesMm: number[];
}

/** `frame` is at the circle's middle, with its x towards the first group. */
export type RingGroups = Assignment & { frame: Frame };

export interface DrawnRing {
  count: number;
  radiusMm: number;
  /** The members are balls, whose points are equally far from a centre and not from an axis. */
  areBalls: boolean;
}

/** `placeOf` gives a point's nearest place and its distance from it. */
function assigned(points: Vector[], count: number, placeOf: (point: Vector) => number[]): Assignment {
  const groups = indicesTo(count).map((): number[] => []);
  const distancesMm = points.map((point, i) => {
    const [place, apartMm] = placeOf(point);
    groups[place].push(i);
    return apartMm;
  });
  return { groups, distancesMm };
}

function bestOf<Tried>(tried: Tried[], costOf: (each: Tried) => number): Tried {
  const costs = tried.map(costOf);
  return tried[costs.reduce((best, cost, i) => (cost < CLEARLY_BETTER * costs[best] ? i : best), 0)];
}

/** `directions` are those that the row may have, and `middle` is where the datums expect its middle. */
export function groupRow(
  points: Vector[],
  count: number,
  pitchMm: number,
  directions: Vector[],
  middle: Vector,
): number[][] {
  const tried = directions.flatMap((direction) => {
    const { least, greatest } = rangeOf(points.map((point) => dot(point, direction)));
    const middleMm = (least + greatest) / 2;
    // With a member too few or too many at one end, the middle of the points is half a step out.
    const isOdd = Math.floor((greatest - least) / pitchMm + 0.02) !== count - 1;
    const towards = dot(middle, direction) < middleMm ? -1 : 1;
    return (isOdd ? [towards / 2, -towards / 2, 0] : [0]).map((shift) =>
      assigned(points, count, (point) => {
        const steps = (dot(point, direction) - middleMm) / pitchMm - shift + (count - 1) / 2;
        const place = Math.min(Math.max(Math.round(steps), 0), count - 1);
        return [place, Math.min(Math.abs(steps - place), 0.5) * pitchMm];
      }),
    );
  });
  const costMm = ({ groups, distancesMm }: Assignment): number =>
    meanOf(distancesMm) + EMPTY_PLACE_SHARE * pitchMm * groups.filter((group) => group.length === 0).length;
  return bestOf(tried, costMm).groups;
}

/** The centroid is off centre where a member is missing or has more points, and two members lie on no one circle. */
function middlesOf(points: Vector[], axis: Vector, { count, radiusMm }: DrawnRing): Vector[] {
  const frame = frameAlong(mean(points), axis);
  let [xx, xy, yy, xr, yr] = [0, 0, 0, 0, 0];
  for (const [x, y] of points.map((point) => toLocal(frame, point))) {
    [xx, xy, yy] = [xx + x * x, xy + x * y, yy + y * y];
    [xr, yr] = [xr + x * (x * x + y * y), yr + y * (x * x + y * y)];
  }
  const determinant = 2 * (xx * yy - xy * xy);
  const ofCircle = toWorld(frame, [(xr * yy - yr * xy) / determinant, (yr * xx - xr * xy) / determinant, 0]);
  const farthestFrom = (from: Vector): Vector => largest(points, (point) => length(across(minus(point, from), axis)));
  const end = farthestFrom(frame.origin);
  const between = plus(frame.origin, across(minus(mean([end, farthestFrom(end)]), frame.origin), axis));
  const aside = unit(cross(axis, minus(end, between)));
  const ofTwo = [1, -1].map((side) => plus(between, aside, side * radiusMm * Math.cos(Math.PI / count)));
  return [frame.origin, between, ofCircle, ...ofTwo].filter((middle) => middle.every(Number.isFinite));
}

/** Members that nearly touch have most of their points by the webs, which looks like a turn by half a step. */
function turnsOf(points: Vector[], frame: Frame, count: number): Frame[] {
  let [cosines, sines] = [0, 0];
  for (const [x, y] of points.map((point) => toLocal(frame, point))) {
    cosines += Math.cos(count * Math.atan2(y, x));
    sines += Math.sin(count * Math.atan2(y, x));
  }
  return [0, Math.PI]
    .map((radians) => (radians + Math.atan2(sines, cosines)) / count)
    .map((radians) =>
      frameAlong(frame.origin, frame.z, directionToWorld(frame, [Math.cos(radians), Math.sin(radians), 0])),
    );
}

/** `expected` is the pose that the datums give, and `axes` are other directions that the circle's axis may have. */
export function groupRing(points: Vector[], ring: DrawnRing, expected: Frame, axes: Vector[]): RingGroups {
  const { count, radiusMm, areBalls } = ring;
  const stepRadians = (2 * Math.PI) / count;
  const frames = [expected.z, ...axes].flatMap((axis) =>
    middlesOf(points, axis, ring).flatMap((middle) => turnsOf(points, frameAlong(middle, axis), count)),
  );
  const tried = [expected, ...frames].map((frame) => ({
    frame,
    ...assigned(points, count, (point) => {
      const [x, y, z] = toLocal(frame, point);
      const place = (Math.round(Math.atan2(y, x) / stepRadians) + count) % count;
      const radians = place * stepRadians;
      return [place, Math.hypot(x - radiusMm * Math.cos(radians), y - radiusMm * Math.sin(radians), areBalls ? z : 0)];
    }),
  }));
  return bestOf(tried, ({ distancesMm }) => {
    const usualMm = medianOf(distancesMm);
    return meanOf(distancesMm.map((mm) => Math.abs(mm - usualMm))) + NEARNESS_WEIGHT * usualMm;
  });
}
