// Made-up surfaces, and a way to compare a filtered profile with the one that a formula gives.
import { connect } from "../../../host/index.js";

export const UM = 1e-3;
export const NM = 1e-6;
export const radians = (degrees) => (degrees * Math.PI) / 180;
export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const most = (values) => values.reduce((a, b) => Math.max(a, b));
export const range = (values) => most(values) + most(values.map((value) => -value));
export const evenAngles = (count) => times(count, (i) => (360 * i) / count);
export const wave = (angle, upr, phase = 0) => Math.cos(radians(upr * angle - phase));
export const gaussianGain = (ratio) => 2 ** -(ratio ** 2);

export const gauge = await connect();

/** Uniform in 0 to 1. */
export function seeded(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** What a probe reads of a perfect circle whose centre is `offset` from the spindle, towards `bearing`. */
export function offCentre(angle, radius, offset, bearing = 40) {
  const apart = radians(angle - bearing);
  return offset * Math.cos(apart) + Math.sqrt(radius ** 2 - (offset * Math.sin(apart)) ** 2);
}

/** The values less their least-squares fit by a constant and these columns. */
export function levelled(values, columns) {
  const dot = (a, b) => sum(a.map((value, i) => value * b[i]));
  const without = (a, b) => {
    const share = dot(a, b) / dot(b, b);
    return a.map((value, i) => value - share * b[i]);
  };
  const basis = [];
  for (const column of [values.map(() => 1), ...columns]) basis.push(basis.reduce(without, column));
  return basis.reduce(without, values);
}

export const centring = (angle) => [0, 90].map((phase) => angle.map((degrees) => wave(degrees, 1, phase)));
export const tilting = (angle, z) => centring(angle).flatMap((column) => [column, column.map((c, i) => c * z[i])]);

/** The largest difference between two profiles, but for what a least-squares reference takes up. */
export function misfit(actual, expected, columns = []) {
  if (actual.length !== expected.length) return Infinity;
  const differences = actual.map((value, i) => value - expected[i]);
  return most(levelled(differences, columns).map(Math.abs));
}

/** The deviations after the filter, out of the material and from the least-squares reference, with the result. */
export async function filtered(characteristic, filter, data, options = {}) {
  const result = await gauge.evaluate(`${characteristic} | 1 ${filter} G`, data, { ...options, plot: true });
  return { ...result, ...result.plot };
}

/** One filtered ring, in the order of `angle`, which rises from 0°. */
export async function filteredRing(filter, data, options = {}) {
  const { angle, deviation } = await filtered("roundness", filter, data, options);
  return [...angle.keys()].sort((a, b) => angle[a] - angle[b]).map((i) => deviation[i]);
}
