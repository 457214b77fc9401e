// Answers from other methods: the HiGHS linear solver, and exhaustive search.
import loadHighs from "highs";
import { cross, distancesFrom, dot, greatest, least, minus, plus, range, unit } from "./shapes.js";

const highs = await loadHighs();
const term = (value, name) => `${value < 0 ? "-" : "+"} ${Math.abs(value).toFixed(14)} ${name}`;

/** The step that makes hi − lo, hi or −lo least for distances d + J · step, all in nanometres. */
function linearStep(distances, slopes, goal, boxNm) {
  const names = slopes.map((_, j) => `p${j}`);
  const rows = distances.flatMap((distance, i) => {
    const sum = names.map((name, j) => term(slopes[j][i], name)).join(" ");
    return [
      ...(goal === "X" ? [] : [`${sum} - hi <= ${-distance}`]),
      ...(goal === "N" ? [] : [`${sum} - lo >= ${-distance}`]),
    ];
  });
  const levels = { C: ["hi", "lo"], N: ["hi"], X: ["lo"] }[goal];
  const bounds = [...names.map((name) => `${-boxNm} <= ${name} <= ${boxNm}`), ...levels.map((name) => `${name} free`)];
  const objective = { C: "hi - lo", N: "hi", X: "- lo" }[goal];
  const solution = highs.solve(
    ["Minimize", `obj: ${objective}`, "Subject To", ...rows, "Bounds", ...bounds, "End"].join("\n"),
  );
  return names.map((name) => solution.Columns[name].Primal);
}

/** `feature` moved by up to four lengths: shifts and tilts across its direction, as its type has them. */
function nudged({ type, point, direction }, step, leverMm) {
  const x = unit(cross(direction, type === "line" ? [0, 0, 1] : [0.3, 0.8, 0.52]));
  const y = cross(direction, x);
  const [a, b = 0, c = 0, d = 0] = step;
  const [shift, tilt] =
    type === "plane" || type === "line"
      ? [
          [0, 0],
          [a, b],
        ]
      : [
          [a, b],
          [c, d],
        ];
  return {
    type,
    point: plus(plus(point, x, shift[0]), y, shift[1]),
    direction: unit(plus(plus(direction, x, tilt[0] / leverMm), y, tilt[1] / leverMm)),
  };
}

export const scoreOf = (goal, distances) =>
  goal === "C" ? range(distances) : goal === "N" ? greatest(distances) : -least(distances);

/** Successive linear programs from `start`: the least zone (C), outer radius (N), or negated inner radius (X). */
export function linearProgramOptimum(start, points, goal) {
  const unknowns = { line: 1, plane: 2, circle: 2, cylinder: 4 }[start.type];
  const leverMm = greatest(points.map((point) => Math.hypot(...minus(point, start.point))));
  let feature = start;
  let boxNm = 1e6 * Math.min(0.1 * leverMm, 1e3 * range(distancesFrom(start, points)) + 1e-5);
  for (let round = 0; round < 25 && boxNm > 1e-2; round++) {
    const distances = distancesFrom(feature, points);
    const slopes = Array.from({ length: unknowns }, (_, j) => {
      const [ahead, behind] = [1, -1].map((sign) => {
        const step = Array.from({ length: unknowns }, (_, k) => (k === j ? sign * 1e-5 * leverMm : 0));
        return distancesFrom(nudged(feature, step, leverMm), points);
      });
      return ahead.map((value, i) => (value - behind[i]) / (2e-5 * leverMm));
    });
    const stepNm = linearStep(
      distances.map((mm) => (mm - distances[0]) * 1e6),
      slopes,
      goal,
      boxNm,
    );
    const trial = nudged(
      feature,
      stepNm.map((nm) => nm / 1e6),
      leverMm,
    );
    const gainMm = scoreOf(goal, distances) - scoreOf(goal, distancesFrom(trial, points));
    if (gainMm > 0) feature = trial;
    if (Math.abs(gainMm) < 1e-9) break;
    if (gainMm < 0) boxNm = greatest(stepNm.map(Math.abs)) / 4;
  }
  return scoreOf(goal, distancesFrom(feature, points));
}

const pairsOf = (items) => items.flatMap((a, i) => items.slice(i + 1).map((b) => [a, b]));

/** A narrowest slab is parallel to two segments between the points. */
export function exhaustiveWidth(points, planar) {
  const segments = pairsOf(points).map(([a, b]) => minus(a, b));
  const normals = planar
    ? segments.map((segment) => cross(segment, [0, 0, 1]))
    : pairsOf(segments).map(([a, b]) => cross(a, b));
  return least(
    normals
      .filter((normal) => Math.hypot(...normal) > 1e-9)
      .map((normal) => range(points.map((point) => dot(minus(point, points[0]), unit(normal))))),
  );
}

/** The centre of every optimal circle lies on two perpendicular bisectors, or halfway between two points. */
export function exhaustiveCircle(points, goal, around, reachMm) {
  const pairs = pairsOf(points.map((point) => minus(point, around)));
  const bisectors = pairs.map(([a, b]) => [b[0] - a[0], b[1] - a[1], (dot(a, a) - dot(b, b)) / 2]);
  const crossings = pairsOf(bisectors)
    .map(([first, second]) => cross(first, second))
    .map(([x, y, w]) => [x / w, y / w, 0]);
  const centres = [...crossings, ...pairs.map(([a, b]) => plus(a, minus(b, a), 0.5))].filter(
    (centre) => Math.hypot(...centre) < reachMm,
  );
  return least(
    centres.map((centre) =>
      scoreOf(
        goal,
        points.map((point) => Math.hypot(...minus(minus(point, around), centre))),
      ),
    ),
  );
}
