// Seeded cylinders whose axis, size and form are known by construction.
import { RUNS, columnsOf, cross, dot, minus, moved, randomFrom, range, traceOf, unit } from "./shapes.js";

const TURN = 2 * Math.PI;
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const whole = (random, least, most) => Math.floor(random.scale(least, most + 1));

/** Consecutive seeds. FORMGAUGE_RUNS scales their number, as it does for the other properties. */
export const seedsFrom = (count) => times(Math.ceil((count * RUNS) / 40), (i) => i + 1);

/** Rings at even heights. Each may start at its own angle, and a hand may miss both angle and height. */
function rings(random, count, perRing, sweep = TURN) {
  const [stagger, miss] = [sweep === TURN ? random.pick([0, 0, 1]) : 0, random.pick([0, 0, 0.1])];
  return times(count, (ring) => {
    const start = stagger * random.between(0, TURN);
    return times(perRing, (i) => [
      start + (sweep * (i + miss * random.between(-1, 1))) / perRing,
      ring / (count - 1) + 0.02 * miss * random.between(-1, 1),
    ]);
  }).flat();
}

const helix = (count, turns) => times(count, (i) => [(TURN * turns * i) / count, i / (count - 1)]);
const scattered = (random, count) => times(count, () => [random.between(0, TURN), random.between(0, 1)]);

/** Ways to probe that must give the axis. Each lists angles, and heights as shares of the length. */
export const ORDINARY = {
  "touch points": (random) => rings(random, random.pick([2, 2, 3, 4]), whole(random, 6, 8)),
  sections: (random) => rings(random, random.pick([2, 2, 3, 5, 9]), whole(random, 12, 120)),
  "many sections": (random) => rings(random, whole(random, 10, 60), whole(random, 6, 16)),
  helix: (random) => helix(whole(random, 60, 600), random.scale(2, 10)),
  scattered: (random) => scattered(random, whole(random, 30, 200)),
};

/** Ways that may leave the axis open. */
export const SPARSE = {
  "few touch points": (random) => rings(random, random.pick([2, 2, 3]), whole(random, 3, 5)),
  "few scattered": (random) => scattered(random, whole(random, 7, 20)),
  "two arcs": (random) => rings(random, 2, whole(random, 6, 60), random.between(0.7, 4)),
  arcs: (random) => rings(random, whole(random, 3, 6), whole(random, 5, 40), random.between(0.7, 4)),
  "short helix": (random) => helix(whole(random, 20, 200), random.between(0.6, 2)),
  generatrices: (random) => rings(random, whole(random, 4, 60), whole(random, 3, 5)),
};

/** Lobes, taper, barrel, bend and noise in random shares. The result lies within ±1. */
function formOf(random) {
  const [lobes, phase] = [random.pick([2, 2, 3, 3, 4, 5, 7]), random.between(0, TURN)];
  const terms = [
    (angle) => Math.cos(lobes * angle + phase),
    (angle, height) => Math.cos(2 * angle + 3 * height),
    (angle, height) => 2 * height - 1,
    (angle, height) => 8 * height * (1 - height) - 1,
    (angle, height) => 4 * height * (1 - height) * Math.cos(angle - phase),
    () => random.between(-1, 1),
  ];
  const shares = terms.map(() => random.pick([0, 1, 1]) * random.scale(0.02, 1) * random.pick([-1, 1]));
  const total = shares.reduce((sum, share) => sum + Math.abs(share), 1e-9);
  return (angle, height) => terms.reduce((sum, term, i) => sum + shares[i] * term(angle, height), 0) / total;
}

/** A direction up to 40° from the axis. */
function hintFor(random, axis) {
  const across = unit(
    cross(
      axis,
      times(3, () => random.between(-1, 1)),
    ),
  );
  const angle = random.pick([0, random.between(0, 0.7)]);
  return axis.map((component, i) => component * Math.cos(angle) + across[i] * Math.sin(angle));
}

/**
 * From ⌀1 mm to ⌀2 m, and from a tenth to a hundred diameters long, in any pose and order.
 * `stray` puts one point far outside the form. `asTrace` leaves the part on a spindle, nearly centred.
 */
export function cylinderOf(seed, probe, { stray = false, asTrace = false } = {}) {
  const random = randomFrom(seed);
  const radiusMm = random.scale(0.5, 1000);
  const lengthMm = Math.min(radiusMm * random.scale(0.2, 200), 4000);
  const smallerMm = Math.min(radiusMm, lengthMm);
  const amplitudeMm = smallerMm * random.scale(1e-5, 0.015);
  const form = formOf(random);
  const places = probe(random);
  const deviationsMm = places.map(([angle, height]) => amplitudeMm * form(angle, height));
  if (stray) {
    const heightMm = random.pick([-1, 1]) * smallerMm * random.scale(0.005, 0.2);
    deviationsMm[Math.floor(random.between(0, places.length))] += heightMm;
  }
  const upright = places.map(([angle, height], i) => {
    const reachMm = radiusMm + deviationsMm[i];
    return [reachMm * Math.cos(angle), reachMm * Math.sin(angle), lengthMm * height];
  });
  const truth = { radiusMm, lengthMm, formMm: range(deviationsMm) };
  if (asTrace) {
    const offMm = amplitudeMm * random.pick([0, 1, 5]);
    const axis = unit([0, offMm, lengthMm]);
    const points = upright.map(([x, y, z]) => [x + offMm, y * axis[2] + z * axis[1], z * axis[2] - y * axis[1]]);
    return { ...truth, axis, foot: [offMm, 0, 0], points, data: traceOf(points), options: {} };
  }
  const [foot, head, ...placed] = moved(random, [[0, 0, 0], [0, 0, lengthMm], ...upright]);
  const axis = unit(minus(head, foot));
  const perMm = random.pick([1e5, 1e6, 1e9]);
  const rounded = placed.map((point) => point.map((mm) => Math.round(mm * perMm) / perMm));
  const points = random.pick([true, false]) ? random.shuffle(rounded) : rounded;
  const options = random.pick([{}, {}, { axis: hintFor(random, axis) }]);
  return { ...truth, formMm: truth.formMm + 2 / perMm, axis, foot, points, data: columnsOf(points), options };
}

/** Within 20° of the part's axis, and within a factor of 2 of its size. */
export function isOwnAxis({ axis, radiusMm }, { direction, diameter }) {
  return Math.abs(dot(axis, direction)) > 0.94 && Math.abs(Math.log2(diameter / (2 * radiusMm))) < 1;
}
