// Problem: the discrete Fourier transform of any length.
// Method: Bluestein's chirp turns it into a convolution, done by radix-2 transforms. Cost: n log n, and up to 180 bytes
// of scratch space a sample.
import { allocateDoubles, hasRefused } from "../memory/arena";
import { Doubles } from "../memory/views";

@unmanaged
export class Transform {
  /** Real and imaginary components in turn. The caller fills the first `length` pairs, and finds the transform there. */
  signal: Doubles;
  chirp: Doubles;
  response: Doubles;
  roots: Doubles;
  length: i32;
  /** Of the radix-2 transforms. */
  size: i32;
}

export const TRANSFORM_BYTES = <i32>offsetof<Transform>();

function multiply(target: Doubles, real: f64, imaginary: f64): void {
  const was = target[0];
  target[0] = was * real - target[1] * imaginary;
  target[1] = was * imaginary + target[1] * real;
}

/** Leaves the spectrum in bit-reversed order, which `backward` expects, so no reordering is needed. */
function forward(fft: Transform, data: Doubles): void {
  const size = fft.size;
  const roots = fft.roots;
  for (let half = size >> 1, stride = 2; half >= 1; half >>= 1, stride <<= 1) {
    for (let i = 0; i < size; i++) {
      if (i & half) continue;
      const low = data.from(2 * i);
      const high = data.from(2 * (i + half));
      for (let component = 0; component < 2; component++) {
        const difference = low[component] - high[component];
        low[component] += high[component];
        high[component] = difference;
      }
      const root = (i & (half - 1)) * stride;
      multiply(high, roots[root], -roots[root + 1]);
    }
  }
}

function backward(fft: Transform, data: Doubles): void {
  const size = fft.size;
  const roots = fft.roots;
  for (let half = 1, stride = size; half < size; half <<= 1, stride >>= 1) {
    for (let i = 0; i < size; i++) {
      if (i & half) continue;
      const low = data.from(2 * i);
      const high = data.from(2 * (i + half));
      const root = (i & (half - 1)) * stride;
      multiply(high, roots[root], roots[root + 1]);
      for (let component = 0; component < 2; component++) {
        const sum = low[component] + high[component];
        high[component] = low[component] - high[component];
        low[component] = sum;
      }
    }
  }
}

/** False if there is no room. */
export function prepareTransform(fft: Transform, count: i32): bool {
  fft.length = count;
  const size = (fft.size = 1 << (32 - clz(2 * count - 1)));
  fft.signal = allocateDoubles(2 * size);
  const response = (fft.response = allocateDoubles(2 * size));
  const roots = (fft.roots = allocateDoubles(size));
  const chirp = (fft.chirp = allocateDoubles(2 * count));
  if (hasRefused() || count > 1 << 26) return false;
  for (let i = 0; i < size; i += 2) {
    roots[i] = Math.cos((Math.PI * i) / size);
    roots[i + 1] = Math.sin((Math.PI * i) / size);
  }
  response.clear(2 * size);
  for (let i = 0; i < count; i++) {
    const angle = (Math.PI * <f64>((<i64>i * i) % (2 * count))) / count;
    const mirror = 2 * ((size - i) & (size - 1));
    chirp[2 * i] = Math.cos(angle);
    chirp[2 * i + 1] = -Math.sin(angle);
    response[2 * i] = response[mirror] = chirp[2 * i] / size;
    response[2 * i + 1] = response[mirror + 1] = -chirp[2 * i + 1] / size;
  }
  forward(fft, response);
  return true;
}

export function transform(fft: Transform): void {
  const signal = fft.signal;
  const chirp = fft.chirp;
  const response = fft.response;
  const length = fft.length;
  const size = fft.size;
  signal.from(2 * length).clear(2 * (size - length));
  for (let i = 0; i < 2 * length; i += 2) multiply(signal.from(i), chirp[i], chirp[i + 1]);
  forward(fft, signal);
  for (let i = 0; i < 2 * size; i += 2) multiply(signal.from(i), response[i], response[i + 1]);
  backward(fft, signal);
  for (let i = 0; i < 2 * length; i += 2) multiply(signal.from(i), chirp[i], chirp[i + 1]);
}
