// Jobs that are valid enough to reach every filter and solver, with numbers that no host would send.
import { Arguments } from "../../../host/device/link/packets.js";
import { CHECKSUM_FACTOR } from "../../../protocol/wire.js";
import { series } from "./parts.js";

export const ODD_WORDS = [
  0,
  1,
  2,
  3,
  7,
  8,
  31,
  32,
  64,
  255,
  4096,
  65535,
  2 ** 24,
  2 ** 30,
  2 ** 31 - 1,
  2 ** 31,
  2 ** 32 - 1,
];
const ODD_DOUBLES = [0, 5e-324, 1e-300, 2e-30, 1e-15, 2e-9, 1e-4, 0.5, 1, 1.5, 360, 1e6, 2 ** 32, 9.9e14];
const COUNTS = [1, 2, 3, 4, 5, 6, 8, 12, 24, 33, 36, 66, 132, 300];

/** Each step is a letter and its arguments' digits. */
export function absurdJob(random, isFull) {
  const steps = [];
  const below = (bound) => Math.floor(random() * bound);
  const pick = (list) => list[below(list.length)];
  const absurdity = pick([0, 0.02, 0.1, 0.4]);
  const odd = () => pick([1, 1, -1]) * (random() < 0.6 ? pick(ODD_DOUBLES) : 10 ** (30 * random() - 16));
  const perhapsOdd = (sane) => (random() < absurdity ? odd() : sane);
  const step = (letter, words, doubles = [], lastWords = []) => {
    const args = new Arguments().words(...words).doubles(...doubles.map(perhapsOdd));
    steps.push([letter, args.words(...lastWords).encode()]);
  };

  let columns = 0;
  function column(values, originMm, stepMm) {
    step("C", [columns, values.length]);
    for (let first = 0; first < values.length; first += 30) {
      const changes = values.slice(first, first + 30).map((value, i, line) => (value - (line[i - 1] ?? 0)) | 0);
      step("D", [columns, first, ...changes.map((change) => (change << 1) ^ (change >> 31))]);
    }
    const checksum = values.reduce((sum, value) => Math.imul((sum + value) | 0, CHECKSUM_FACTOR), values.length);
    // The step is left as it is, for the axes of a set must share theirs.
    const args = new Arguments().words(columns, values.length, checksum, 0);
    steps.push(["K", args.doubles(perhapsOdd(originMm), stepMm).encode()]);
    return ++columns;
  }

  function pattern(count, bits) {
    const most = 2 ** pick([bits, bits, bits - 1, bits - 8, 2]) - 1;
    const phase = below(4) / 4;
    const shapeAt = pick([
      () => 2 * random() - 1,
      () => pick([-1, 0, 1]),
      () => 1,
      (i) => (i % 2 ? 1 : -1),
      (i) => (i === count >> 1 ? 1 : 0),
      (i) => (2 * i) / count - 1,
      (i) => Math.cos(2 * Math.PI * (i / count + phase)),
      (i) => Math.cos(2 * Math.PI * (i / count + phase)) * (1 - random() / 100),
    ]);
    return series(count, (i) => Math.round(most * shapeAt(i)));
  }

  const anyStepMm = (saneMm) => Math.abs(perhapsOdd(saneMm));
  const ordered = (values) => (random() < 0.9 ? values.sort((a, b) => a - b) : values);
  let sets = 0;

  function points(count) {
    const stepMm = anyStepMm(1e-8);
    const axis = () => column(pattern(count, 30), 0, stepMm);
    const numbers = [
      axis(),
      axis(),
      random() < 0.7 ? axis() : 0,
      random() < 0.2 ? column(pattern(count, 31), 0, 1) : 0,
    ];
    step("S", [sets, 0, 1, ...numbers], [0, 0, 0]);
    return sets++;
  }

  function trace(count, kind) {
    const period = count % 3 === 0 && random() < 0.3 ? count / 3 : count;
    const places = random() < 0.5 ? column(ordered(pattern(count, kind === 3 ? 30 : 31)), 0, anyStepMm(1e-8)) : 0;
    if (places && random() < 0.3) step("A", [places - 1], [random() - 0.5, 1 / count, 2 ** -40]);
    const levels = period < count ? column(pattern(3, 30), 0, anyStepMm(1e-8)) : 0;
    // Now and then the readings are a column that serves elsewhere too.
    const readings =
      columns > 0 && random() < 0.05 ? 1 + below(columns) : column(pattern(count, 27), 10, anyStepMm(1e-9));
    const copy = random() < 0.2 ? pick([++columns, columns, 1 + below(columns)]) : 0;
    if (copy) step("L", [copy - 1, readings - 1]);
    step("S", [sets, kind, period, places, levels, copy || readings, 0], [0, 1 / period, 5]);
    if (isFull && levels) step("w", [sets, below(period), 3, below(period)]);
    return sets++;
  }

  const frame = () => [0, 0, 0, 1, 0, 0, 0, 0, 1].map((part) => part + pick([0, 0, 0, random() / 10]));

  function associate(set, count) {
    const shape = below(isFull ? 8 : 2);
    const nominal = shape >= 6 ? [points(pick([6, 12]))] : [];
    const members = isFull ? pick([1, 1, 2, 3]) : 1;
    const offsets = below(isFull ? 4 : 2);
    const minimax = random() < 0.6;
    step("M", [members, pick([0, 3, 27, 28, below(isFull ? 128 : 64)]), offsets], [10, ...frame()]);
    for (let member = 0; member < members; member++) {
      const limits = minimax
        ? pick([
            [1, 1],
            [1, 1],
            [1, 0],
            [0, 1],
            [1, 2],
            [2, 1],
          ])
        : [2 * below(2), 2 * below(2)];
      const first = pick([0, 0, below(count)]);
      step("N", [set, first, count - first, shape, below(2), ...limits, below(offsets + 1)], [10, 0.3, 0], nominal);
      if (isFull && random() < 0.2) step("P", [], [...frame(), 0, 0.01, 0.01]);
    }
    for (let i = below(2); i < 2; i++) {
      step("a", [minimax ? 0 : 1, below(2)], [0.01, 3]);
      step("m", [below(members), below(2)]);
      step("d", [below(members), below(count)], [1e-6], [isFull ? below(2) : 0]);
    }
  }

  function analyse(run, count) {
    const kind = below(6);
    const words = [[below(count / 2)], [], [], [0, 1 + below(count)], [1], [below(count / 2)]][kind];
    step("h", [...run, kind, ...words], [[], [], [random()], [random()], [], [random() / 10, -0.05]][kind]);
  }

  function gauge([set, first, count]) {
    const any = () => pick(ODD_WORDS);
    const third = 2 * Math.floor(count / 6);
    step("y", [set, first, count, 0, any(), below(2 ** 24), below(2 ** 27), 2 ** below(28), below(2)]);
    step("y", [
      set,
      first,
      third,
      1,
      4,
      0,
      any(),
      third,
      any(),
      1,
      any(),
      below(count),
      0,
      any(),
      0,
      any(),
      2 + below(4),
    ]);
    step("t", [set, first, third, any(), any(), any(), any(), any(), 2 ** below(29)]);
  }

  const count = pick(COUNTS);
  step("B", [1]);
  if (random() < 0.4) {
    const set = points(count);
    step("g", [set, below(isFull ? 8 : 5), below(2)], [0, 0, below(2)]);
    if (isFull && random() < 0.4) step("w", [set, below(count), pick([2, 3]), below(4)]);
    if (isFull && random() < 0.4) step("U", [set, trace(count, 3), below(6)], [3, 3, pick([0, 30])]);
    associate(set, count);
  } else {
    const kind = 1 + below(3);
    const set = trace(count, kind);
    const first = pick([0, 0, 0, below(count)]);
    const run = [set, first, count - first];
    for (let passes = below(4); passes > 0; passes--) {
      if (random() < 0.3) step("T", run, [0.001, 0.01, 0.01]);
      if (random() < 0.3) step("R", run, [0.001, 0.01, 0.01, pick([0.1, -0.1, 8])], [isFull ? below(2) : 0]);
      if (isFull && random() < 0.5) analyse(run, count - first);
      step(
        "F",
        [...run, isFull ? below(13) : 0, kind === 3 ? 2 * below(2) : below(4)],
        [10 ** (-2.5 * random()), random()],
      );
    }
    if (random() < 0.3) gauge(run);
    step("r", [...run, 1]);
    step("v", run);
    associate(set, count);
  }
  step("X", [pick([0, 0, below(columns)]), 0]);
  step("e", [below(3)]);
  return steps;
}
