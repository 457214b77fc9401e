// The first job as a textbook has it: f64, direct convolution, sine and cosine for each sample, and an exchange on the
// limaçon. It has the exports that a board calls. It takes one radius in nanometres a line; an empty line computes, and
// the next empty line answers with the roundness in picometres and the microseconds that it all took.
const MOST_SAMPLES = 3600;
const CUTOFF_UPR = 50;
const ALPHA = 0.4697186393498257;

const input = memory.data(256);
const output = memory.data(64);
const radii = new StaticArray<f64>(MOST_SAMPLES);
const smooth = new StaticArray<f64>(MOST_SAMPLES);
const weights = new StaticArray<f64>(MOST_SAMPLES);
const reference = new StaticArray<i32>(4);
const system = new StaticArray<f64>(20);
let count = 0;
let number = 0;
let outputLength = 0;
let roundnessMm: f64 = -1;

function filter(): void {
  const cutoff = <f64>count / CUTOFF_UPR;
  const reach = <i32>cutoff;
  let total: f64 = 0;
  for (let k = -reach; k <= reach; k++)
    total += weights[k + reach] = Math.exp(-Math.PI * Math.pow(k / (ALPHA * cutoff), 2));
  for (let i = 0; i < count; i++) {
    let sum: f64 = 0;
    for (let k = -reach; k <= reach; k++) sum += unchecked(weights[k + reach] * radii[(i + k + count) % count]);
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

function writeNumber(value: u32, end: u8): void {
  for (let unit: u32 = 1000000000; unit > 0; unit /= 10) store<u8>(output + outputLength++, 48 + ((value / unit) % 10));
  store<u8>(output + outputLength++, end);
}

export function receive(from: i32, to: i32, busyMicroseconds: u32): i32 {
  for (; from < to; from++) {
    const byte = load<u8>(input + from);
    if (byte != 10) number = 10 * number + byte - 48;
    else if (number != 0) {
      radii[count++] = number * 1e-6;
      number = 0;
    } else if (roundnessMm < 0) {
      filter();
      roundnessMm = minimumZone();
      return from + 1;
    } else {
      writeNumber(<u32>(roundnessMm * 1e9), 32);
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
