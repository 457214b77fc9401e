// Parts built by construction in the drawing's frame, and put on the gauge in a seeded pose.
import { afterAll, beforeAll, expect } from "vitest";
import { WORLD, directionToWorld, frameAlong, toWorld, turnedAbout } from "../../host/common/geometry/frame.js";
import { unit } from "../../host/common/geometry/vector.js";
import { connect, parseSpecification } from "../../host/index.js";

const POSES = Number(process.env.FORMGAUGE_POSES ?? 2);

export const DEGREE = Math.PI / 180;
export const [X, Y, Z] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export function seeded(seed) {
  let state = Math.imul(seed + 1, 2654435761) >>> 0;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** Turned by 25° to 45°, and up to a metre from the origin. */
export function poseOf(seed, planar = false) {
  const random = seeded(seed);
  const vector = (reach) => [0, 1, 2].map((i) => (planar && i === 2 ? 0 : reach * (2 * random() - 1)));
  const axis = planar ? [0, 0, random() < 0.5 ? 1 : -1] : unit(vector(1));
  return { ...turnedAbout(WORLD, WORLD.origin, axis, (25 + 20 * random()) * DEGREE), origin: vector(1000) };
}

export const steps = (from, to, count) =>
  Array.from({ length: count }, (_, i) => (count === 1 ? from : from + ((to - from) * i) / (count - 1)));
export const turn = (count) => steps(0, 360 - 360 / count, count);
export const grid = (first, second, pointOf) => first.flatMap((a) => second.map((b) => pointOf(a, b)));
export const range = (values) => Math.max(...values) - Math.min(...values);
export const moved = (points, by) => points.map((point) => point.map((mm, i) => mm + by[i]));

export function rotated(points, axis, radians, pivot = [0, 0, 0]) {
  const frame = turnedAbout(WORLD, pivot, axis, radians);
  return points.map((point) => toWorld(frame, point));
}

/** A plane about `point`. `height(u, v)` is out of the material, and u runs along x, or along y on a face square to x. */
export function plane(point, direction, height = () => 0, { half = [20, 10], counts = [5, 5] } = {}) {
  const frame = frameAlong(point, direction);
  const [us, vs] = half.map((mm, i) => steps(-mm, mm, counts[i]));
  const points = grid(vs, us, (v, u) => toWorld(frame, [u, v, height(u, v)]));
  return { type: "plane", nominal: { point, direction }, points };
}

/** Sections about an axis. `radius(degrees, height)` and `centre(height)` give the real surface. */
export function revolved(point, direction, heights, radius, { centre = () => [0, 0], angles = turn(24) } = {}) {
  const frame = frameAlong(point, direction);
  return grid(heights, angles, (height, degrees) => {
    const [r, [x, y]] = [radius(degrees, height), centre(height)];
    return toWorld(frame, [x + r * Math.cos(degrees * DEGREE), y + r * Math.sin(degrees * DEGREE), height]);
  });
}

/** `form(degrees, height)` adds to the radius. */
export function cylinder(point, direction, diameter, { form = () => 0, heights = steps(0, 20, 5), ...rest } = {}) {
  const points = revolved(point, direction, heights, (a, h) => diameter / 2 + form(a, h), rest);
  return { type: "cylinder", nominal: { point, direction, diameter }, points };
}

export const circle = (point, diameter, options = {}) => ({
  ...cylinder(point, Z, diameter, { ...options, heights: [0] }),
  type: "circle",
});

export function cone(point, direction, diameter, angle, { form = () => 0, ...rest } = {}) {
  const flank = (a, h) => h * Math.tan((angle / 2) * DEGREE) + form(a, h);
  const shape = cylinder(point, direction, diameter, { ...rest, form: flank });
  return { ...shape, type: "cone", nominal: { ...shape.nominal, angle } };
}

/** `form` adds to each section's radius. */
export function sphere(
  point,
  diameter,
  { form = () => 0, heights = [-0.6, 0, 0.6].map((k) => (k * diameter) / 2) } = {},
) {
  const points = revolved(point, Z, heights, (a, h) => Math.sqrt(diameter ** 2 / 4 - h * h) + form(a, h));
  return { type: "sphere", nominal: { point, diameter }, points };
}

/** `form(round the ring, round the tube)` adds to the tube's radius. */
export function torus(point, diameter, tubeDiameter, form = () => 0) {
  const points = grid(turn(16), turn(12), (a, b) => {
    const tube = tubeDiameter / 2 + form(a, b);
    const r = diameter / 2 + tube * Math.cos(b * DEGREE);
    return [r * Math.cos(a * DEGREE), r * Math.sin(a * DEGREE), tube * Math.sin(b * DEGREE)];
  });
  return { type: "torus", nominal: { point, direction: Z, diameter, tubeDiameter }, points: moved(points, point) };
}

/** Each face's height is along `direction`. */
export function slab(point, direction, width, upper = () => 0, lower = upper) {
  const faces = [(u, v) => upper(u, v) + width / 2, (u, v) => lower(u, v) - width / 2];
  const points = faces.flatMap((height) => plane(point, direction, height).points);
  return { type: "slab", nominal: { point, direction, width }, points };
}

export function line(point, direction, outward, height = () => 0, places = steps(-20, 20, 9)) {
  const points = places.map((s) => point.map((mm, i) => mm + s * direction[i] + height(s) * outward[i]));
  return { type: "line", nominal: { point, direction }, outward, points };
}

export const point = (drawn, actual = drawn) => ({ type: "point", nominal: { point: drawn }, points: [actual] });
export const shifted = (feature, by) => ({ ...feature, points: moved(feature.points, by) });
export const tilted = (feature, axis, radians) => ({
  ...feature,
  points: rotated(feature.points, axis, radians, feature.nominal.point),
});
export const undrawn = (features) =>
  Object.fromEntries(Object.entries(features).map(([name, feature]) => [name, { ...feature, nominal: undefined }]));

/** Perfect datum planes at z = 0, y = 0 and x = 0. */
export const BLOCK = {
  A: plane([30, 20, 0], [0, 0, -1]),
  B: plane([30, 0, 12], [0, -1, 0]),
  C: plane([0, 20, 12], [-1, 0, 0]),
};

export function columns(points, pose = WORLD, planar = false) {
  const placed = points.map((each) => toWorld(pose, each));
  const [x, y, z] = [0, 1, 2].map((i) => placed.map((each) => each[i]));
  return planar ? { x, y } : { x, y, z };
}

/** `spec` is an indicator, a list of stacked ones, or a check. The feature is "f" unless `on` names others. */
export function planOf(spec, features, options = {}) {
  const { on = ["f"], seed = 1, planar = false, pose = poseOf(seed, planar), defaults = {}, points = {} } = options;
  const placed = Object.entries(features).map(([name, { points, outward, ...rest }]) => [
    name,
    {
      ...rest,
      outward: outward && directionToWorld(pose, outward),
      ...(points && { data: columns(points, pose, planar) }),
    },
  ]);
  const checkOf = (given, names) => ({
    name: "check",
    features: names,
    ...(given.kind ? given : { kind: "tolerance", specifications: [given].flat().map(parseSpecification) }),
  });
  const checks = [
    checkOf(spec, on),
    ...Object.entries(options.also ?? {}).map(([name, other]) => checkOf(other, [name])),
  ];
  return { part: "part", defaults, points: new Map(Object.entries(points)), features: new Map(placed), checks };
}

/** Opens one gauge for a test file. `value` checks in two poses, or in as many as FORMGAUGE_POSES says. */
export function useGauge() {
  const bench = { gauge: undefined, inspect, value, refusal };
  beforeAll(async () => void (bench.gauge = await connect()));
  afterAll(() => bench.gauge.close());

  async function inspect(spec, features, options = {}) {
    return (await bench.gauge.inspect(planOf(spec, features, options), { plot: options.plot })).results[0];
  }

  async function value(spec, features, expectedMm, { withinMm = 1e-5, ...options } = {}) {
    let result;
    for (const seed of steps(1, POSES, POSES)) {
      result = await inspect(spec, features, { ...options, seed });
      const message = `${spec} in pose ${seed} gave ${result.value}, not ${expectedMm}`;
      expect.soft(Math.abs(result.value - expectedMm), message).toBeLessThan(withinMm);
    }
    return result;
  }

  function refusal(spec, features, words, options) {
    return expect(inspect(spec, features, options), spec).rejects.toMatchObject({
      name: "GaugeError",
      message: expect.stringMatching(words),
    });
  }
  return bench;
}
