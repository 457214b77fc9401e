// The controller's time for each point, from a thousand points to a million, on easy and on awkward data.
import { median, pointsOf, randomFrom } from "./jobs.mjs";

const COUNTS = [1e3, 1e4, 1e5, 1e6];
const TURN = 2 * Math.PI;

/** Heights over u and v from 0 to 1. "Nearly perfect" leaves only the rounding to a nanometre. */
const FORMS = {
  noise: (random) => () => 0.004 * random(),
  smooth: () => (u, v) => 0.002 * Math.cos(3 * TURN * u) * Math.cos(2 * v),
  convex: () => (u, v) => 0.004 * (Math.sin(Math.PI * u) ** 2 + v * (1 - v)),
  "nearly perfect": () => () => 0,
};

function onGrid(count, place) {
  const side = Math.round(Math.sqrt(count));
  return pointsOf(count, (i) => place((i % side) / side, Math.floor(i / side) / side));
}

const flat = ({ x, y }) => ({ x, y });
const round = (radius, u, z) => [radius * Math.cos(TURN * u) + 7, radius * Math.sin(TURN * u) - 3, z];
const SHAPES = {
  straightness: (count, form) =>
    flat(pointsOf(count, (i) => [(300 * i) / count, (0.7 * i) / count + form(i / count, 0), 0])),
  roundness: (count, form) => flat(pointsOf(count, (i) => round(20 + form(i / count, 0), i / count, 0))),
  "roundness G50-": (count, form) => ({
    deviation: pointsOf(count, (i) => [0.01 * Math.cos((TURN * i) / count) + form(i / count, 0), 0, 0]).x,
  }),
  flatness: (count, form) => onGrid(count, (u, v) => [200 * u, 120 * v, 0.13 * u + 0.07 * v + form(u, v)]),
  cylindricity: (count, form) => onGrid(count, (u, v) => round(20 + form(u, v), u, 80 * v)),
};

export async function benchScaling(_scratch, gauge) {
  const rows = [];
  for (const [shape, dataOf] of Object.entries(SHAPES)) {
    for (const [name, formOf] of Object.entries(FORMS)) {
      const row = { job: shape, data: name };
      for (const count of COUNTS) {
        const data = dataOf(count, formOf(randomFrom(7)));
        const times = [];
        for (let run = 0; run < (count < 1e6 ? 5 : 1); run++) {
          times.push((await gauge.evaluate(shape.replace(/^\w+/, "$& | 1"), data)).controller.busyMicroseconds);
        }
        row[`ns a point at ${count.toLocaleString("en")}`] = Math.round((1000 * median(times)) / count);
      }
      rows.push(row);
    }
  }
  return rows;
}
