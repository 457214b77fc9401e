// Problem: tell which of a pattern's points belong to which member, when they come in any order and lie in any pose.
// Method: a few poses of the drawn places are proposed from the points' spread, each point goes to its nearest place, and the
// pose with the least squared distances wins. Nothing that is measured depends on the pose, only on the groups.
// Cost: some tens of passes over the points. Members that are missing or extra are left for the caller to find.
import { type Frame, frameAlong, toLocal, toWorld } from "../../common/geometry/frame.js";
import { indicesTo, largest, rangeOf } from "../../common/geometry/series.js";
import { across, dot, length, mean, minus } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";

/** An earlier pose stands against one that is not this much better. */
const CLEARLY_BETTER = 0.99;

/** Each place's points, and how badly they fit. */
interface Assignment {
  groups: number[][];
  costMm2: number;
}

/** `frame` is at the circle's middle, with its x towards the first group. */
export type RingGroups = Assignment & { frame: Frame };

/** `placeOf` gives a point's nearest place and its distance from it. */
function assigned(points: Vector[], count: number, pitchMm: number, placeOf: (point: Vector) => number[]): Assignment {
  const groups = indicesTo(count).map((): number[] => []);
  let sumMm2 = 0;
  for (const [i, point] of points.entries()) {
    const [place, apartMm] = placeOf(point);
    groups[place].push(i);
    sumMm2 += apartMm ** 2;
  }
  // Seen end-on, all of a row would sit snugly in one place.
  const emptyShare = groups.filter((group) => group.length === 0).length / count;
  return { groups, costMm2: sumMm2 / points.length + (emptyShare * pitchMm ** 2) / 8 };
}

const bestOf = <Tried extends Assignment>(tried: Tried[]): Tried =>
  tried.reduce((best, next) => (next.costMm2 < CLEARLY_BETTER * best.costMm2 ? next : best));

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
      assigned(points, count, pitchMm, (point) => {
        const steps = (dot(point, direction) - middleMm) / pitchMm - shift + (count - 1) / 2;
        const place = Math.min(Math.max(Math.round(steps), 0), count - 1);
        return [place, (steps - place) * pitchMm];
      }),
    );
  });
  return bestOf(tried).groups;
}

/** The centroid is off centre where a member is missing or has more points, and the circle is unknown with only two. */
function middlesOf(points: Vector[], axis: Vector): Vector[] {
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
  return [frame.origin, mean([end, farthestFrom(end)]), ...(determinant > 0 ? [ofCircle] : [])];
}

/** `expected` is the pose that the datums give, and `axes` are other directions that the circle's axis may have. */
export function groupRing(
  points: Vector[],
  count: number,
  radiusMm: number,
  expected: Frame,
  axes: Vector[],
): RingGroups {
  const stepRadians = (2 * Math.PI) / count;
  const phased = (middle: Vector, axis: Vector): Frame[] => {
    const frame = frameAlong(middle, axis);
    let [cosines, sines] = [0, 0];
    for (const [x, y] of points.map((point) => toLocal(frame, point))) {
      cosines += Math.cos(count * Math.atan2(y, x));
      sines += Math.sin(count * Math.atan2(y, x));
    }
    // Members that nearly touch have most of their points by the webs.
    return [0, stepRadians / 2]
      .map((radians) => radians + Math.atan2(sines, cosines) / count)
      .map((radians) =>
        frameAlong(middle, axis, minus(toWorld(frame, [Math.cos(radians), Math.sin(radians), 0]), middle)),
      );
  };
  const frames = [expected.z, ...axes].flatMap((axis) =>
    middlesOf(points, axis).flatMap((middle) => phased(middle, axis)),
  );
  const tried = [...frames, expected].map((frame) => ({
    frame,
    ...assigned(points, count, 2 * radiusMm * Math.sin(stepRadians / 2), (point) => {
      const [x, y] = toLocal(frame, point);
      const place = (Math.round(Math.atan2(y, x) / stepRadians) + count) % count;
      const radians = place * stepRadians;
      return [place, Math.hypot(x - radiusMm * Math.cos(radians), y - radiusMm * Math.sin(radians))];
    }),
  }));
  return bestOf(tried);
}
