// Small helpers on long runs of numbers, where spreading into Math.max would overflow the stack.

export function rangeOf(values: ArrayLike<number>): { least: number; greatest: number } {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  return { least, greatest };
}

export function middleOf(values: ArrayLike<number>): number {
  const { least, greatest } = rangeOf(values);
  return (least + greatest) / 2;
}

export function spanOf(values: ArrayLike<number>): number {
  const { least, greatest } = rangeOf(values);
  return greatest - least;
}

export function meanOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] - values[0];
  return values[0] + sum / values.length;
}

/** At most `most` of the indices below `count`, evenly spread. */
export function spreadIndices(count: number, most: number): Float64Array {
  const kept = Math.min(count, most);
  return series(kept, (i) => Math.floor((i * count) / kept));
}

export function medianOf(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}

export function series(count: number, valueAt: (index: number) => number): Float64Array {
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) values[i] = valueAt(i);
  return values;
}

export function stepsOf(positions: Float64Array): Float64Array {
  const steps = positions.slice(1);
  for (let i = 0; i < steps.length; i++) steps[i] -= positions[i];
  return steps;
}

export function indicesTo(count: number): number[] {
  const indices = new Array<number>(count);
  for (let i = 0; i < count; i++) indices[i] = i;
  return indices;
}

export const pick = (values: ArrayLike<number>, indices: ArrayLike<number>): Float64Array =>
  series(indices.length, (i) => values[indices[i]]);

export const sortedBy = (indices: number[], keys: ArrayLike<number>): number[] =>
  indices.toSorted((a, b) => keys[a] - keys[b]);

export function joinSeries(pieces: Float64Array[]): Float64Array {
  const joined = new Float64Array(pieces.reduce((count, piece) => count + piece.length, 0));
  pieces.reduce((at, piece) => (joined.set(piece, at), at + piece.length), 0);
  return joined;
}

/** The first of the items with the largest key. There is at least one item. */
export function largest<T>(items: readonly T[], keyOf: (item: T) => number): T {
  return items.reduce((best, item) => (keyOf(item) > keyOf(best) ? item : best));
}
