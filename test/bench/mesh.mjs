// Surface profile of many points on many facets, through the library, with datums that fix the zone and with none.
import { parseSpecification } from "../../dist/host/index.js";
import { pointsOf, randomFrom } from "./jobs.mjs";

const TURN = 2 * Math.PI;
const FORM_MM = 0.01;

/** Two triangles for each cell of a grid over u and v from 0 to 1. */
function facetsOver(columns, rows, pointAt) {
  return Array.from({ length: columns * rows }, (_, cell) => {
    const [i, k] = [cell % columns, Math.floor(cell / columns)];
    const [a, b, c, d] = [0, 1, 3, 2].map((bits) => pointAt((i + (bits & 1)) / columns, (k + (bits >> 1)) / rows));
    return [
      [a, b, c],
      [a, c, d],
    ];
  }).flat();
}

function freeForm(count) {
  const side = Math.ceil(Math.sqrt(count / 2));
  return facetsOver(side, side, (u, v) => [200 * u, 120 * v, 30 + 12 * Math.sin(5 * u) * Math.cos(4 * v) + 9 * u * u]);
}

/** As CAD writes it: strips of the whole length, and each end a fan from one corner. It lies askew to the axes. */
function shaft(count, wideMm) {
  const strips = Math.ceil(count / 4);
  const at = (u, v) => {
    const [x, y, z] = [wideMm * Math.cos(TURN * u), 20 * Math.sin(TURN * u), 80 * v];
    return [60 + 0.8 * x + 0.6 * z, 40 + y, 40 + 0.8 * z - 0.6 * x];
  };
  const fan = (v, sense) =>
    Array.from({ length: strips - 2 }, (_, i) => [0, i + 1, i + 2].map((k) => at((sense * k) / strips, v)));
  return [...facetsOver(strips, 1, at), ...fan(0, -1), ...fan(1, 1)];
}

export const MESHES = {
  "free form": freeForm,
  "cam of slivers": (count) => shaft(count, 30),
  "cylinder of slivers": (count) => shaft(count, 20),
};

/** Each point stands over a random place of a random facet, by up to FORM_MM, and the first by just that. */
function probed(facets, count) {
  const random = randomFrom(3);
  return pointsOf(count, (i) => {
    const [a, b, c] = facets[Math.floor(random() * facets.length)];
    const [u, v] = [b, c].map((corner) => corner.map((mm, axis) => mm - a[axis]));
    const normal = [0, 1, 2].map((k) => u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3]);
    const [reach, share] = [0.1 + 0.8 * Math.sqrt(random()), random()];
    const foot = a.map((mm, axis) => mm + reach * (share * u[axis] + (1 - share) * v[axis]));
    const height = i === 0 ? 1 : 0.6 * Math.sin(foot[0] / 9) * Math.cos(foot[1] / 7) + 0.4 * (2 * random() - 1);
    return foot.map((mm, axis) => mm + (FORM_MM * height * normal[axis]) / Math.hypot(...normal));
  });
}

function datumPlane(axis) {
  const data = pointsOf(9, (i) => [40 * (i % 3), 40 * Math.floor(i / 3)].toSpliced(axis, 0, 0));
  return { type: "plane", nominal: { point: [0, 0, 0], direction: [0, 0, 0].with(axis, -1) }, data };
}

/** The part lies turned by 20° and shifted. With all three datums, its value is twice FORM_MM. */
export function meshPlan(facets, pointCount, indicator) {
  const shape = { kind: "mesh", corners: Float64Array.from(facets.flat(2)) };
  const surface = { type: "surface", nominal: { shape }, data: probed(facets, pointCount) };
  const [cosine, sine] = [Math.cos(TURN / 18), Math.sin(TURN / 18)];
  const placed = ({ x, y, z }) =>
    pointsOf(x.length, (i) => [cosine * x[i] - sine * y[i] + 70, sine * x[i] + cosine * y[i] - 25, z[i] + 11]);
  const features = Object.entries({ A: datumPlane(2), B: datumPlane(1), C: datumPlane(0), surface });
  return {
    part: "mesh",
    defaults: {},
    points: new Map(),
    features: new Map(features.map(([name, feature]) => [name, { ...feature, data: placed(feature.data) }])),
    checks: [
      { name: "profile", kind: "tolerance", features: ["surface"], specifications: [parseSpecification(indicator)] },
    ],
  };
}

export async function benchMesh(gauge) {
  const rows = [];
  for (const [mesh, facetsOf] of Object.entries(MESHES)) {
    const facets = facetsOf(1e5);
    for (const indicator of ["surface-profile | 0.1 | A | B | C", "surface-profile | 0.1"]) {
      for (const points of [400, 1e5]) {
        const plan = meshPlan(facets, points, indicator);
        const before = process.cpuUsage();
        const [{ value }] = (await gauge.inspect(plan)).results;
        const { user, system } = process.cpuUsage(before);
        const seconds = Number(((user + system) / 1e6).toFixed(2));
        rows.push({
          mesh,
          facets: facets.length,
          points,
          indicator,
          "value (mm)": value.toFixed(6),
          "CPU (s)": seconds,
        });
      }
    }
  }
  return rows;
}
