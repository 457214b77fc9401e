import { describe, expect, test } from "vitest";
import {
  NM,
  UM,
  centring,
  evenAngles,
  filtered,
  filteredRing,
  levelled,
  misfit,
  most,
  radians,
  seeded,
  tilting,
  times,
  wave,
} from "./harness.js";

const ROUND = (radius) => (apart) => (apart <= radius ? Math.sqrt(radius ** 2 - apart ** 2) : -Infinity);
const FLAT = (length) => (apart) => (apart <= length / 2 ? 0 : -Infinity);
const negated = (values) => values.map((value) => -value);

/** The filter by its definition. `distance` is between two samples, in millimetres. */
function bruteForce(type, size, heights, distance) {
  const apart = heights.map((_, i) => heights.map((_, k) => distance(i, k)));
  const element = type.endsWith("H") ? FLAT : ROUND;
  const dilate = (z, mm) => apart.map((row) => most(row.map(element(mm)).map((rise, k) => z[k] + rise)));
  const erode = (z, mm) => negated(dilate(negated(z), mm));
  const close = (z, mm) => erode(dilate(z, mm), mm);
  const open = (z, mm) => dilate(erode(z, mm), mm);
  if (type.startsWith("A"))
    return [0.25, 0.5, 1].reduce((z, share) => open(close(z, share * size), share * size), heights);
  return (type.startsWith("C") ? close : open)(heights, size);
}

const roughness = (count, seed, random = seeded(seed)) => times(count, (i) => 5 * UM * (random() + Math.sin(i / 9)));
const roundTheTurn = (a, b, radius) => radius * radians(180 - Math.abs(180 - Math.abs(a - b)));
const LINE_FILTERS = [
  ["CD", 2],
  ["OD", 2],
  ["AD", 5],
  ["CD", 500],
  ["CH", 0.73],
  ["OH", 0.73],
  ["AH", 1.93],
  ["CH", 100],
];

describe.each([false, true])("against brute force, internal: %s", (internal) => {
  const outwards = (values) => (internal ? negated(values) : values);

  test.each(LINE_FILTERS)("%s%d on a line, even and uneven with a gap", async (type, size) => {
    const random = seeded(7);
    for (const x of [
      times(200, (i) => i / 20),
      times(200, (i) => 10 * random() + (i % 2) * 11).sort((a, b) => a - b),
    ]) {
      const y = levelled(roughness(200, 1), [x]);
      const { deviation } = await filtered("straightness", `${type}${size}-`, { x, y }, { internal });
      expect(
        misfit(
          deviation,
          bruteForce(type, size, outwards(y), (i, k) => Math.abs(x[i] - x[k])),
          [x],
        ),
      ).toBeLessThan(NM);
    }
  });

  test.each(LINE_FILTERS)("%s%d round a turn, off centre", async (type, size) => {
    const angle = evenAngles(199);
    const form = levelled(roughness(199, 2), centring(angle));
    const deviation = form.map((mm, i) => mm + 0.005 * wave(angle[i], 1));
    const actual = await filteredRing(`${type}${size}-`, { angle, deviation }, { internal, radius: 5 });
    const expected = bruteForce(type, size, outwards(form), (i, k) => roundTheTurn(angle[i], angle[k], 5));
    expect(misfit(actual, expected, centring(angle))).toBeLessThan(15 * NM);
  });

  test.each([
    ["CB", 30],
    ["OB", 30],
    ["AB", 200],
    ["CB", 1e4],
    ["OB", 1.5],
  ])("%s%d on a plane and on a cylinder", async (type, size) => {
    const random = seeded(3);
    const [x, y] = [times(300, () => 10 * random()), times(300, () => 6 * random())];
    const z = levelled(roughness(300, 4), [x, y]);
    const plane = await filtered("flatness", `${type}${size}-`, { x, y, z }, { internal });
    const flat = bruteForce(type, size, outwards(z), (i, k) => Math.hypot(x[i] - x[k], y[i] - y[k]));
    expect(misfit(plane.deviation, flat, [x, y])).toBeLessThan(NM);

    const angle = x.map((mm) => 36 * mm);
    const deviation = levelled(z, tilting(angle, y));
    const cylinder = await filtered(
      "cylindricity",
      `${type}${size}-`,
      { angle, z: y, deviation },
      { internal, radius: 3 },
    );
    const round = bruteForce(type, size, outwards(deviation), (i, k) =>
      Math.hypot(roundTheTurn(angle[i], angle[k], 3), y[i] - y[k]),
    );
    expect(misfit(cylinder.deviation, round, tilting(angle, y))).toBeLessThan(15 * NM);
  });

  test("the hull of a line, across a gap", async () => {
    const x = times(120, (i) => i / 10 + (i < 50 ? 0 : 3));
    const y = levelled(roughness(120, 5), [x]);
    const z = outwards(y);
    const chords = (i) =>
      times(i, (a) => times(119 - i, (k) => z[a] + ((z[i + 1 + k] - z[a]) * (x[i] - x[a])) / (x[i + 1 + k] - x[a])));
    const { deviation } = await filtered("straightness", "H0", { x, y }, { internal });
    expect(
      misfit(
        deviation,
        z.map((mm, i) => most([mm, ...chords(i).flat()])),
        [x],
      ),
    ).toBeLessThan(NM);
  });

  test.each(["a grid", "scattered points", "a dome"])("the hull of a plane: %s", async (kind) => {
    const random = seeded(6);
    const place = (regular) => (kind === "scattered points" ? 6 * random() : regular);
    const [x, y] = [times(42, (i) => place(i % 7)), times(42, (i) => place(Math.floor(i / 7)))];
    const z =
      kind === "a dome"
        ? x.map((mm, i) => -1e-4 * ((mm - 3) ** 2 + (y[i] - 2.5) ** 2))
        : levelled(roughness(42, 8), [x, y]);
    const heights = outwards(z);
    const hull = [...heights];
    const area = (a, b, c) => (x[b] - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (y[b] - y[a]);
    for (const [a, b, c] of times(42, (a) => times(a, (b) => times(b, (c) => [a, b, c]))).flat(2)) {
      for (let i = 0; i < 42 && area(a, b, c) !== 0; i++) {
        const shares = [area(i, b, c), area(a, i, c), area(a, b, i)].map((part) => part / area(a, b, c));
        if (shares.every((share) => share >= -1e-12))
          hull[i] = Math.max(hull[i], shares[0] * heights[a] + shares[1] * heights[b] + shares[2] * heights[c]);
      }
    }
    const { deviation } = await filtered("flatness", "H0", { x, y, z }, { internal });
    expect(misfit(deviation, hull, [x, y])).toBeLessThan(NM);
  });
});

test("a shaft's hull is the taut string round it, and a bore has none", async () => {
  const angle = evenAngles(360);
  const radius = roughness(360, 9).map((mm) => 5 + 4 * mm);
  const chord = (i, before, after) => {
    const [a, b] = [radius.at(i - before), radius[(i + after) % 360]];
    return (a * b * Math.sin(radians(before + after))) / (a * Math.sin(radians(before)) + b * Math.sin(radians(after)));
  };
  const hull = radius.map((mm, i) => most([mm, ...times(400, (k) => chord(i, 1 + (k % 20), 1 + Math.floor(k / 20)))]));
  expect(misfit(await filteredRing("H0", { angle, radius }), hull, centring(angle))).toBeLessThan(10 * NM);
  await expect(filteredRing("H0", { angle, radius }, { internal: true })).rejects.toThrow(/only a shaft/);
});

test("a closing and then a short-wave Gaussian make a band", async () => {
  const x = times(200, (i) => i / 20);
  const y = levelled(roughness(200, 1), [x]);
  const closed = bruteForce("CD", 2, y, (i, k) => Math.abs(x[i] - x[k]));
  const [band, second] = [
    await filtered("straightness", "CD2-G-2.5", { x, y }),
    await filtered("straightness", "G-2.5", { x, y: closed }),
  ];
  expect(misfit(band.deviation, second.deviation)).toBeLessThan(2 * NM);
});

describe("stylus correction gives back a surface that the tip could follow", () => {
  test("along a line", async () => {
    const surface = (mm) => 0.01 * Math.cos(2 * Math.PI * mm);
    const x = times(1001, (i) => i / 200 - 2.5);
    const y = x.map((mm) =>
      most(times(801, (k) => surface(mm + (k - 400) / 2000) + ROUND(2)(Math.abs(k - 400) / 2000))),
    );
    const { deviation } = await filtered("straightness", "", { x, y }, { tipRadius: 2 });
    expect(misfit(y, x.map(surface))).toBeGreaterThan(UM);
    expect(misfit(deviation, x.map(surface), [x])).toBeLessThan(20 * NM);
  });

  test.each([1, -1])("round a turn, outwards being %i", async (side) => {
    const surface = (degrees) => 6 + 0.002 * wave(degrees, 40);
    const angle = evenAngles(1800);
    const touching = (degrees, apart) => {
      const mm = surface(degrees + apart);
      return side * mm * Math.cos(radians(apart)) + Math.sqrt(4 - (mm * Math.sin(radians(apart))) ** 2);
    };
    const centres = angle.map((degrees) => side * most(times(401, (k) => touching(degrees, (k - 200) / 100))));
    const options = { tipRadius: 2, internal: side < 0 };
    const expected = angle.map((degrees) => side * surface(degrees));
    const absolute = await filtered("roundness", "", { angle, radius: centres }, options);
    expect(misfit(absolute.deviation, expected, centring(angle))).toBeLessThan(30 * NM);
    expect(absolute.reference.diameter).toBeCloseTo(12, 4);
    const deviation = centres.map((mm) => mm - 6 - 2 * side);
    const relative = await filteredRing("", { angle, deviation }, { ...options, radius: 6 });
    expect(misfit(relative, expected, centring(angle))).toBeLessThan(30 * NM);
  });
});

test("the hull of a large turned grid with repeated points is its ridge, with the pits filled", async () => {
  const cells = times(3600, (i) => [i % 60, Math.floor(i / 60)]);
  const places = [...cells, ...cells.slice(0, 500)];
  const ridge = places.map(([u]) => -1e-5 * (u - 30) ** 2);
  const pit = ([u, v]) => (u % 59 > 0 && v % 59 > 0 && (u + 3 * v) % 7 === 0 ? 5 * UM : 0);
  const [x, y] = [places.map(([u, v]) => 0.8 * u - 0.6 * v), places.map(([u, v]) => 0.6 * u + 0.8 * v)];
  const { deviation } = await filtered("flatness", "H0", { x, y, z: ridge.map((mm, i) => mm - pit(places[i])) });
  expect(misfit(deviation, ridge, [x, y])).toBeLessThan(NM);
});
