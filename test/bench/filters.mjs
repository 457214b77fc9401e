// How the controller's time for each filter grows at ten times the samples. n log n gives 12 to 14, and n√n gives 32.
// The Fourier filter pads to a power of two, which at these counts is sixteen times as long, so it may reach 21.
const PROFILE_SAMPLES = 3600;
const SURFACE_SAMPLES = 2500;
const RUNS = 3;

const series = (count, valueAt) => Float64Array.from({ length: count }, (_, i) => valueAt(i));
/** Evenly spread in ±0.05 µm, and the same in every run. */
const noise = (i) => 5e-5 * ((43758.5453 * Math.sin(12.9898 * i)) % 1);
const form = (turns) => 0.002 * Math.cos(6 * Math.PI * turns) + 0.0005 * Math.cos(34 * Math.PI * turns);

function ring(count) {
  return {
    angle: series(count, (i) => (360 * i) / count),
    radius: series(count, (i) => 20 + form(i / count) + noise(i)),
  };
}

function line(count) {
  return { x: series(count, (i) => (50 * i) / count), y: series(count, (i) => form(i / count) + noise(i)) };
}

/** A square of 50 mm. `placeOf` gives each point's place in shares of its side. */
function surface(count, placeOf, heightOf) {
  const places = Array.from({ length: count }, (_, i) => placeOf(i, Math.round(Math.sqrt(count))));
  const [x, y] = [0, 1].map((axis) => series(count, (i) => 50 * places[i][axis]));
  return { x, y, z: series(count, (i) => heightOf(...places[i], i)) };
}

const onGrid = (i, side) => [(i % side) / side, Math.floor(i / side) / side];
const spread = (i) => [(i * 0.7548776662) % 1, ((i * 0.569840291) % 1) + noise(i) * 100];
const rough = (u, v, i) => form(u) * Math.cos(5 * v) + noise(i);
const dome = (u, v) => -0.02 * ((u - 0.5) ** 2 + (v - 0.5) ** 2);
const surfaceOf = (placeOf, heightOf) => (count) => surface(Math.round(Math.sqrt(count)) ** 2, placeOf, heightOf);

const each = (types, indices) => types.split(" ").flatMap((type) => indices.map((index) => `${type}${index}-`));
const WAVES = "G S RG RS SW F";
const ELEMENTS = each("OD CD AD OH CH AH", [0.2, 20]);
const BALLS = [...each("OB CB AB", [5, 5000]), "H0"];
const JOBS = [
  ["ring", "roundness", ring, PROFILE_SAMPLES, [...each(WAVES, [500, 5]), ...ELEMENTS, "H0"]],
  ["line", "straightness", line, PROFILE_SAMPLES, [...each(WAVES, [0.1, 20]), ...ELEMENTS, "H0"]],
  ["grid", "flatness", surfaceOf(onGrid, rough), SURFACE_SAMPLES, [...each("G S", [8, 25]), ...BALLS]],
  ["scattered", "flatness", surfaceOf(spread, rough), SURFACE_SAMPLES, each("G RG", [8, 25])],
  ["smooth dome", "flatness", surfaceOf(spread, dome), SURFACE_SAMPLES, BALLS],
];

/** The least of a few runs, since other work on the machine can only add to the time. */
async function busyMicroseconds(gauge, spec, data) {
  let least = Infinity;
  for (let run = 0; run < RUNS; run++)
    least = Math.min(least, (await gauge.evaluate(spec, data)).controller.busyMicroseconds);
  return least;
}

/** Each row's `samples` is the smaller count. The times are of whole jobs, with a least-squares reference. */
export async function benchFilters(gauge) {
  const rows = [];
  for (const [name, characteristic, make, samples, filters] of JOBS) {
    const [few, many] = [make(samples), make(10 * samples)];
    for (const filter of filters) {
      const spec = `${characteristic} | 1 ${filter} G`;
      const ratio = (await busyMicroseconds(gauge, spec, many)) / (await busyMicroseconds(gauge, spec, few));
      rows.push({ filter, data: name, samples, ratio });
    }
  }
  return rows;
}
