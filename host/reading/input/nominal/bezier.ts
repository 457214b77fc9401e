// Problem: one exact form for every curve of a drawing, which scaling and turning keep: rational Bézier segments.
// Method: an ellipse is quadratic segments of up to a quarter turn. A NURBS gives one segment for each span between
// knots, by inserting both of the span's knots in full. Cost: the square of the degree for each span.
// The weights must be positive, or a segment need not lie within its control points.

/** A control point, in millimetres. */
export interface Control {
  x: number;
  y: number;
  weight: number;
}

export type Bezier = Control[];
export type Pair = readonly [number, number];

/** The point a share of the way from `a` to `b`, in homogeneous coordinates. */
function blend(a: Control, b: Control, share: number): Control {
  const weight = (1 - share) * a.weight + share * b.weight;
  const pull = (share * b.weight) / weight;
  return { x: a.x + pull * (b.x - a.x), y: a.y + pull * (b.y - a.y), weight };
}

/** The two sides of de Boor's triangle, which are the control points before and after the place that it is for. */
function split(controls: Control[], shareAt: (level: number, index: number) => number): [Bezier, Bezier] {
  const after = [...controls];
  const before = [after[0]];
  for (let level = 1; level < controls.length; level++) {
    for (let i = 0; i + level < controls.length; i++) after[i] = blend(after[i], after[i + 1], shareAt(level, i));
    before.push(after[0]);
  }
  return [before, after];
}

export const halvesOf = (segment: Bezier): [Bezier, Bezier] => split(segment, () => 0.5);

/** The knots rise or repeat, and outnumber the control points by the degree and one. */
export function splineSegments(controls: Control[], knots: number[], degree: number): Bezier[] {
  const segments: Bezier[] = [];
  for (let span = degree; span < controls.length; span++) {
    const [from, to] = [knots[span], knots[span + 1]];
    if (from === to) continue;
    const [, clamped] = split(controls.slice(span - degree, span + 1), (level, i) => {
      const low = knots[span - degree + level + i];
      return (from - low) / (knots[span + 1 + i] - low);
    });
    segments.push(split(clamped, (_, i) => (to - from) / (knots[span + 1 + i] - from))[0]);
  }
  return segments;
}

/** The points centre + major · cos t + minor · sin t, as t goes from `fromRadians` through `sweepRadians`. */
export function ellipseSegments(
  centre: Pair,
  major: Pair,
  minor: Pair,
  fromRadians: number,
  sweepRadians: number,
): Bezier[] {
  const count = Math.ceil(Math.abs(sweepRadians) / (Math.PI / 2));
  const halfStep = sweepRadians / count / 2;
  const control = (halfSteps: number, weight: number): Control => {
    const radians = fromRadians + halfSteps * halfStep;
    const [x, y] = [0, 1].map(
      (k) => centre[k] + (major[k] * Math.cos(radians) + minor[k] * Math.sin(radians)) / weight,
    );
    return { x, y, weight };
  };
  return Array.from({ length: count }, (_, i) => [
    control(2 * i, 1),
    control(2 * i + 1, Math.cos(halfStep)),
    control(2 * i + 2, 1),
  ]);
}

/** A straight piece, or an arc whose bulge is tan(sweep / 4). It needs no centre, which may be very far away. */
export function arcSegments([x, y]: Pair, [endX, endY]: Pair, bulge: number): Bezier[] {
  const aside = (share: number): Pair => [(x + endX + share * (endY - y)) / 2, (y + endY - share * (endX - x)) / 2];
  if (Math.abs(bulge) > 0.5) {
    const half = Math.tan(Math.atan(bulge) / 2);
    return [...arcSegments([x, y], aside(bulge), half), ...arcSegments(aside(bulge), [endX, endY], half)];
  }
  const halfSweep = 2 * Math.atan(bulge);
  const [tipX, tipY] = aside(Math.tan(halfSweep));
  const tip = { x: tipX, y: tipY, weight: Math.cos(halfSweep) };
  return [[{ x, y, weight: 1 }, tip, { x: endX, y: endY, weight: 1 }]];
}
