// The benchmark's jobs as a textbook has them: f64, direct convolution and Fourier sums, sine and cosine for each sample,
// and an exchange on the limaçon. It has the exports that a board calls. It takes one radius in nanometres a line: one
// trace for its roundness, or three for the five checks of examples/shaft.yaml. An empty line computes, and the next empty
// line answers with the values in nanometres and the microseconds that it all took.
const SAMPLES = 3600;
const SEAT_SHARE = 70.0 / 120;
const LOWEST_CHATTER_UPR = 15;
const HIGHEST_CHATTER_UPR = 50;
const CUTOFF_UPR = 50;
const ALPHA = 0.4697186393498257;

const input = memory.data(256);
const output = memory.data(128);
const radii = new StaticArray<f64>(3 * SAMPLES);
const smooth = new StaticArray<f64>(SAMPLES);
const weights = new StaticArray<f64>((2 * SAMPLES) / CUTOFF_UPR + 1);
const reference = new StaticArray<i32>(4);
const system = new StaticArray<f64>(20);
const valuesMm = new StaticArray<f64>(5);
const count = SAMPLES;
let received = 0;
let number = 0;
let outputLength = 0;
let valueCount = 0;

function filter(trace: i32): void {
  const cutoff = <f64>count / CUTOFF_UPR;
  const reach = <i32>cutoff;
  let total: f64 = 0;
  for (let k = -reach; k <= reach; k++)
    total += weights[k + reach] = Math.exp(-Math.PI * Math.pow(k / (ALPHA * cutoff), 2));
  for (let i = 0; i < count; i++) {
    let sum: f64 = 0;
    for (let k = -reach; k <= reach; k++)
      sum += unchecked(weights[k + reach] * radii[trace * count + ((i + k + count) % count)]);
    smooth[i] = sum / total;
  }
}

/** Solves for the centre, radius and half width at which the four reference samples alternate. */
function level(): void {
  for (let row = 0; row < 4; row++) {
    const angle = (2 * Math.PI * reference[row]) / count;
    system[5 * row] = 1;
    system[5 * row + 1] = Math.cos(angle);
    system[5 * row + 2] = Math.sin(angle);
    system[5 * row + 3] = row & 1 ? -1 : 1;
    system[5 * row + 4] = smooth[reference[row]];
  }
  for (let pivot = 0; pivot < 4; pivot++) {
    for (let column = 4; column >= pivot; column--) system[5 * pivot + column] /= system[6 * pivot];
    for (let row = 0; row < 4; row++) {
      if (row == pivot) continue;
      for (let column = 4; column >= pivot; column--)
        system[5 * row + column] -= system[5 * row + pivot] * system[5 * pivot + column];
    }
  }
}

function minimumZone(): f64 {
  for (let k = 0; k < 4; k++) reference[k] = (k * count) / 4 + count / 16;
  for (let exchange = 0; exchange < 100; exchange++) {
    level();
    let worst = 0;
    let worstError: f64 = 0;
    for (let i = 0; i < count; i++) {
      const angle = (2 * Math.PI * i) / count;
      const error = smooth[i] - system[4] - system[9] * Math.cos(angle) - system[14] * Math.sin(angle);
      if (abs(error) <= abs(worstError)) continue;
      worst = i;
      worstError = error;
    }
    if (abs(worstError) <= abs(system[19]) + 1e-9) return 2 * abs(worstError);
    let after = 0;
    while (after < 4 && reference[after] < worst) after++;
    const sameSign = (((after & 1) == 0) == system[19] > 0) == worstError > 0;
    reference[(after + (sameSign ? 0 : 3)) & 3] = worst;
    // Going round may have put the first last or the last first.
    for (let pass = 0; pass < 9; pass++) {
      const k = pass % 3;
      if (reference[k] < reference[k + 1]) continue;
      const held = reference[k];
      reference[k] = reference[k + 1];
      reference[k + 1] = held;
    }
  }
  return NaN;
}

/** A trace's cosine term at `upr`, or with a lag of a quarter wave its sine term. At 0 it is the diameter. */
function termOf(trace: i32, upr: i32, lag: f64): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < count; i++) sum += radii[trace * count + i] * Math.cos((2 * Math.PI * upr * i) / count - lag);
  return (2 * sum) / count;
}

function seatRunout(): f64 {
  const x = (1 - SEAT_SHARE) * termOf(0, 1, 0) + SEAT_SHARE * termOf(1, 1, 0);
  const y = (1 - SEAT_SHARE) * termOf(0, 1, Math.PI / 2) + SEAT_SHARE * termOf(1, 1, Math.PI / 2);
  filter(2);
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < count; i++) {
    const angle = (2 * Math.PI * i) / count;
    const reading = smooth[i] - x * Math.cos(angle) - y * Math.sin(angle);
    least = min(least, reading);
    greatest = max(greatest, reading);
  }
  return greatest - least;
}

function compute(): void {
  for (let trace = 0; trace < min(received / count, 2); trace++) {
    filter(trace);
    valuesMm[valueCount++] = minimumZone();
  }
  if (received == count) return;
  valuesMm[valueCount++] = seatRunout();
  valuesMm[valueCount++] = termOf(2, 0, 0);
  let chatter: f64 = 0;
  for (let upr = LOWEST_CHATTER_UPR; upr <= HIGHEST_CHATTER_UPR; upr++)
    chatter = max(chatter, Math.hypot(termOf(0, upr, 0), termOf(0, upr, Math.PI / 2)));
  valuesMm[valueCount++] = chatter;
}

function writeNumber(value: u32, end: u8): void {
  for (let unit: u32 = 1000000000; unit > 0; unit /= 10) store<u8>(output + outputLength++, 48 + ((value / unit) % 10));
  store<u8>(output + outputLength++, end);
}

export function receive(from: i32, to: i32, busyMicroseconds: u32): i32 {
  for (; from < to; from++) {
    const byte = load<u8>(input + from);
    if (byte != 10) number = 10 * number + byte - 48;
    else if (number != 0) {
      radii[received++] = number * 1e-6;
      number = 0;
    } else if (valueCount == 0) {
      compute();
      return from + 1;
    } else {
      for (let i = 0; i < valueCount; i++) writeNumber(<u32>(valuesMm[i] * 1e6 + 0.5), 32);
      writeNumber(busyMicroseconds, 10);
      return from + 1;
    }
  }
  return to;
}

export function takeOutput(): i32 {
  const length = outputLength;
  outputLength = 0;
  return length;
}

// A board passes arguments that this module has no use for.
/* eslint-disable @typescript-eslint/no-unused-vars */
export function boot(id: i32, runtime: i32, cause: i32, window: i32, line: i32, pages: i32, limit: i32): i32 {
  return 0;
}
export function inputPointer(): usize {
  return input;
}
export function inputCapacity(): i32 {
  return 256;
}
export function outputPointer(): usize {
  return output;
}
export function heartbeat(): i32 {
  store<u8>(output, 10);
  return 1;
}
export function pins(): i32 {
  return 0;
}
export function abandon(): void {}
