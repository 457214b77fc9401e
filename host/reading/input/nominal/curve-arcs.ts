// Problem: replace a curve by arcs that are nowhere further from it than CURVE_ERROR_MM.
// Method: try the arc through a segment's ends and middle, and halve the segment until that will do. Along the segment,
// the arc's implicit equation is a rational Bézier function, so its coefficients bound the distance: no sampling can
// miss a bump. Cost: the cube root of size over error, about 400 arcs for an ellipse of 100 by 60 mm.
// A curve that needs more points than an outline may have, or more halvings than MOST_HALVINGS, is refused.
import { type Bezier, halvesOf } from "./bezier.js";
import { JOIN_MM, type Vertex } from "./outline.js";
import { refuse } from "../refusal.js";

export const CURVE_ERROR_MM = 1e-5;
/** Shorter pieces have no direction to speak of. They are left out, at the cost of this much of the error. */
const SHORTEST_MM = 1e-6;
const FIT_MM = CURVE_ERROR_MM - 2 * SHORTEST_MM;
/** A quarter turn, and a little for rounding. */
const MOST_BULGE = 0.42;
const MOST_HALVINGS = 60;

const binomialRows = [[1]];

function binomials(degree: number): number[] {
  for (let n = binomialRows.length; n <= degree; n++)
    binomialRows.push([...binomialRows[n - 1], 0].map((value, k, row) => value + (row[k - 1] ?? 0)));
  return binomialRows[degree];
}

/** Whether the segment keeps to the arc of that bulge between its ends. */
function follows(segment: Bezier, bulge: number): boolean {
  const [start, end] = [segment[0], segment.at(-1)!];
  const chordMm = Math.hypot(end.x - start.x, end.y - start.y);
  const [cosine, sine] = [(end.x - start.x) / chordMm, (end.y - start.y) / chordMm];
  const along = segment.map(({ x, y }) => (x - start.x) * cosine + (y - start.y) * sine);
  const left = segment.map(({ x, y }) => (y - start.y) * cosine - (x - start.x) * sine);
  if (!along.every((mm) => mm >= -SHORTEST_MM && mm <= chordMm + SHORTEST_MM)) return false;

  // At a distance d from the circle, its equation gives d · (1 ± d / diameter).
  const halfSweep = 2 * Math.atan(bulge);
  const [leanAlong, leanLeft] = [Math.sin(halfSweep), Math.cos(halfSweep)];
  const perDiameter = leanAlong / chordMm;
  const allowedMm = FIT_MM * (1 - FIT_MM * Math.abs(perDiameter));
  const degree = segment.length - 1;
  const weights = segment.map(({ weight }, i) => weight * binomials(degree)[i]);
  for (let k = 1; k < 2 * degree; k++) {
    let [sum, total] = [0, 0];
    for (let i = Math.max(k - degree, 0); i <= Math.min(k, degree); i++) {
      const j = k - i;
      const product = along[i] * along[j] + left[i] * left[j];
      sum += weights[i] * weights[j] * (perDiameter * product - leanAlong * along[i] - leanLeft * left[i]);
      total += weights[i] * weights[j];
    }
    if (!(Math.abs(sum / total) <= allowedMm)) return false;
  }
  return true;
}

/** The bulge of an arc that may stand for the segment, if there is one. */
function bulgeFor(segment: Bezier, middle: Bezier[number]): number | undefined {
  const [start, end] = [segment[0], segment.at(-1)!];
  if (segment.every(({ x, y }) => Math.hypot(x - start.x, y - start.y) <= SHORTEST_MM) || follows(segment, 0)) return 0;
  const [ux, uy, vx, vy] = [middle.x - start.x, middle.y - start.y, end.x - middle.x, end.y - middle.y];
  const bulge = Math.tan(Math.atan2(ux * vy - uy * vx, ux * vx + uy * vy) / 2);
  return Math.abs(bulge) <= MOST_BULGE && follows(segment, bulge) ? bulge : undefined;
}

/** The segments follow one another. `countArc` hears of each arc, and may refuse. `place` names the curve. */
export function arcsAlong(segments: Bezier[], place: string, countArc: () => void): Vertex[] {
  const vertices: Vertex[] = [{ x: segments[0][0].x, y: segments[0][0].y, bulge: 0 }];
  const add = (segment: Bezier, halvings: number): void => {
    const halves = halvesOf(segment);
    const bulge = bulgeFor(segment, halves[1][0]);
    if (bulge === undefined) {
      if (halvings === MOST_HALVINGS)
        refuse(`${place} is too uneven to be followed within 10 nm`, "Rebuild the curve in CAD, with milder weights.");
      return halves.forEach((half) => add(half, halvings + 1));
    }
    countArc();
    const [last, { x, y }] = [vertices.at(-1)!, segment.at(-1)!];
    if (Math.hypot(x - last.x, y - last.y) <= SHORTEST_MM) return;
    last.bulge = bulge;
    vertices.push({ x, y, bulge: 0 });
  };
  for (const segment of segments) add(segment, 0);
  return withoutStubs(vertices);
}

/** Joining may move an end by JOIN_MM, which would turn a shorter last piece round, and with it the material's side. */
function withoutStubs(vertices: Vertex[]): Vertex[] {
  const isStub = (a: Vertex, b: Vertex): boolean => Math.hypot(a.x - b.x, a.y - b.y) <= JOIN_MM;
  let [second, lastButOne] = [1, vertices.length - 2];
  while (second <= lastButOne && isStub(vertices[0], vertices[second])) second++;
  while (second <= lastButOne && isStub(vertices[lastButOne], vertices.at(-1)!)) lastButOne--;
  const first = { ...vertices[0], bulge: vertices[second - 1].bulge };
  return [first, ...vertices.slice(second, lastButOne + 1), vertices.at(-1)!];
}
