// Results made by construction, for the drawing code to draw.

export const series = (count, at) => Array.from({ length: count }, (_, index) => at(index));
const cos = (angle) => Math.cos((angle * Math.PI) / 180);

function withContacts(plot) {
  const { deviation } = plot;
  const extreme = (sign) => deviation.reduce((best, value, i) => (sign * value > sign * deviation[best] ? i : best), 0);
  return { ...plot, contactIndices: deviation.length > 0 ? [extreme(1), extreme(-1)] : [] };
}

const lobed = (angle) => 0.002 * cos(3 * angle) + 0.0006 * cos(7 * angle - 40) + 0.0002 * cos(43 * angle);

export const plots = {
  polar(count) {
    const angle = series(count, (index) => (360 * index) / count + 10);
    return withContacts({ kind: "polar", internal: false, angle, deviation: angle.map(lobed) });
  },
  profile(count) {
    const position = series(count, (index) => (120 * index) / count);
    return withContacts({ kind: "profile", position, deviation: position.map(lobed) });
  },
  map(count) {
    const side = Math.ceil(Math.sqrt(count));
    const [u, v] = [
      series(count, (i) => (100 * (i % side)) / side),
      series(count, (i) => (60 * Math.floor(i / side)) / side),
    ];
    return withContacts({ kind: "map", u, v, deviation: u.map((x, i) => 0.004 * cos(3 * x) * cos(4 * v[i])) });
  },
  unrolled(count) {
    const [angle, height] = [series(count, (i) => (360 * i) / count), series(count, (i) => 5 * (i % 5))];
    return withContacts({
      kind: "unrolled",
      angle,
      height,
      deviation: angle.map((a, i) => lobed(a) + height[i] / 9000),
    });
  },
};

export const harmonics = (count) =>
  series(count, (i) => ({
    upr: i + 1,
    amplitude: { 1: 0.05, 3: 0.002, 7: 0.0006, 43: 0.0002 }[i + 1] ?? 4e-5 / Math.sqrt(i),
    phase: 0,
  }));

export const roundness = {
  name: "seat",
  spec: "roundness | 0.008 G50-",
  characteristic: "roundness",
  value: 0.00541,
  tolerance: 0.008,
  verdict: "pass",
  conventions: ["Minimum zone circles.", "Gaussian long-wave pass at 50 UPR."],
  warnings: [],
  plot: plots.polar(720),
  analysis: {
    ...{ kind: "roundness", harmonics: harmonics(150), dominantLobes: [3, 7, 43], diameter: 20.0012 },
    ...{ eccentricity: 0.05, eccentricityAngle: 12, peakAngle: 118, valleyAngle: 181 },
    ...{ largestSlope: 0.0003, largestSlopeAngle: 30, sectorRoundness: 0.004, sectorAngle: 30 },
  },
};

const plain = { conventions: [], warnings: [], verdict: "pass" };
const face = (spec, value, tolerance, verdict) => ({
  ...plain,
  name: spec,
  spec,
  characteristic: spec.split(" ")[0],
  value,
  tolerance,
  verdict,
  plot: plots.map(64),
});
const stacked = [face("position | 0.1 | A", 0.0425, 0.1, "pass"), face("parallelism | 0.01 | A", 0.0124, 0.01, "fail")];

export const inspection = {
  part: "Gearbox shaft 4711",
  verdict: "fail",
  controller: { runtime: "node", build: "full", moduleId: "0123abcd", busyMicroseconds: 1 },
  results: [
    { ...roundness, sections: series(3, (i) => ({ position: 10 * i, value: 0.00541 - i / 1000 })) },
    { ...stacked[1], name: "top face", parts: stacked },
    {
      ...plain,
      name: "bore size",
      spec: "diameter from 10 to 10.1",
      characteristic: "size",
      value: 10.06,
      tolerance: 10.1,
      lowerLimit: 10,
    },
    {
      ...{ ...plain, name: "bore position", spec: "position | ⌀0.1 Ⓜ | A | B | C", characteristic: "position" },
      ...{ value: 0.158, tolerance: 0.16, bonus: 0.06, uncertainty: 0.002, verdict: "undecided" },
      warnings: ["Only three sections were probed."],
    },
    {
      ...plain,
      name: "chatter",
      spec: "10 to 50 UPR, at most 0.0003",
      characteristic: "harmonics",
      value: 0.0002,
      tolerance: 0.0003,
    },
  ],
};
