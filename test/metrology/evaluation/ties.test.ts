import { describe, it } from "vitest";
import {
  BLOCK,
  DEGREE,
  Z,
  circle,
  cylinder,
  plane,
  seeded,
  shifted,
  steps,
  turn,
  useGauge,
} from "../../support/parts.js";

const { value } = useGauge();
const seat = cylinder([0, 0, 50], Z, 30);
const JOURNALS = {
  tapered: (h) => h / 2000,
  barrelled: (h) => -((h - 10) ** 2) / 1e4,
  waisted: (h) => (h - 10) ** 2 / 1e4,
};

it.each(Object.keys(JOURNALS))("a %s journal gives its axis of symmetry, also under noise", async (name) => {
  const random = seeded(1);
  const journal = (noiseMm, internal) => ({
    ...cylinder([0, 0, 0], Z, 20, { form: (_, h) => JOURNALS[name](h) + noiseMm * (random() - 0.5) }),
    internal,
  });
  for (const internal of [false, true]) {
    await value("runout | 0.02 | A", { A: journal(0, internal), f: shifted(seat, [0.01, 0, 0]) }, 0.02);
    await value("runout | 0.02 | A", { A: journal(4e-4, internal), f: seat }, 0, { withinMm: 0.003 });
  }
});

describe("a journal that is not probed in full, even rings gives its axis of symmetry", () => {
  const random = seeded(2);
  const rings = (anglesOf) => [0, 10, 20].flatMap((height) => anglesOf().map((degrees) => [degrees, height]));
  const PROBINGS = {
    "beside a keyway": rings(() => steps(0, 300, 24)),
    "by hand": rings(() => turn(6).map((degrees) => degrees + 30 * random())),
    "on a helix": steps(0, 1, 200).map((share) => [2.4 * 360 * share, 20 * share]),
    "at scattered points": steps(0, 1, 100).map(() => [360 * random(), 20 * random()]),
  };
  it.each(Object.keys(PROBINGS))("%s", async (probing) => {
    const journal = (form, internal) => ({
      ...cylinder([0, 0, 0], Z, 20),
      internal,
      points: PROBINGS[probing].flatMap(
        ([degrees, height]) => cylinder([0, 0, 0], Z, 20, { form, angles: [degrees], heights: [height] }).points,
      ),
    });
    for (const internal of [false, true]) {
      for (const formAt of Object.values(JOURNALS)) {
        const A = journal((_, h) => formAt(h), internal);
        await value("runout | 0.02 | A", { A, f: shifted(seat, [0.01, 0, 0]) }, 0.02, { withinMm: 1e-4 });
      }
      const A = journal((_, h) => JOURNALS.tapered(h) + 4e-4 * (random() - 0.5), internal);
      await value("runout | 0.02 | A", { A, f: seat }, 0, { withinMm: 0.003 });
    }
  });
});

it("a tapered journal with a keyway still bears on a high spot", () => {
  // The circle on the spot and on the point opposite it lies half the spot's height off centre.
  const form = (degrees, h) => JOURNALS.tapered(h) + (degrees === 60 && h === 20 ? 0.004 : 0);
  const A = cylinder([0, 0, 0], Z, 20, { form, angles: steps(0, 300, 21) });
  return value("concentricity | ⌀0.02 | A", { A, f: circle([0, 0, 20], 30) }, 0.004, { withinMm: 3e-4 });
});

it("the rounder of two journals does not wander within the other's form", () => {
  // A's lobes leave B 8 µm of play. A bump makes least squares differ from minimax on A itself.
  const form = (degrees) => 0.004 * Math.cos(3 * degrees * DEGREE) + (degrees === 60 ? 0.005 : 0);
  const features = {
    A: cylinder([0, 0, 0], Z, 20, { form }),
    B: cylinder([0, 0, 400], Z, 20),
    f: cylinder([0, 0, 400], Z, 30),
  };
  return value("runout | 0.02 | A-B", features, 0, { withinMm: 3e-4 });
});

it("two holes that are too far apart give the line through both centres", () => {
  const bore = (x, by) => ({ ...shifted(cylinder([x, 20, 0], Z, 10), by), internal: true });
  const features = { A: BLOCK.A, D: bore(0, [-0.02, 0, 0]), E: bore(60, [0.02, 0, 0]), f: bore(30, [0, 0.03, 0]) };
  return value("position | ⌀0.1 | A | D-E", features, 0.06);
});

it("a plane that can rock about a ridge lies level", () => {
  const ridge = (u, v) => (v === 0 ? (Math.abs(u) === 20 ? 0.01 : u === 0 ? -0.01 : 0) : 0);
  return value("parallelism | 0.01 | A", { A: plane([0, 0, 0], [0, 0, -1], ridge), f: plane([0, 0, 30], Z) }, 0);
});

it.each([3, 4, 8])("two holes do not slip between their %i touch points", async (count) => {
  const bore = (x, by, fromDeg) => {
    const probing = { angles: turn(count).map((degrees) => degrees + fromDeg), heights: [2, 18] };
    return { ...shifted(cylinder([x, 20, 0], Z, 10, probing), by), internal: true };
  };
  const datums = { A: BLOCK.A, D: bore(0, [-0.04, 0, 0], 10), E: bore(60, [0.04, 0, 0], 35) };
  for (const offMm of [-0.035, 0.035])
    await value("position | ⌀0.05 | A | D-E", { ...datums, f: bore(30, [0, offMm, 0], 0) }, 0.07, { withinMm: 1e-3 });
});
