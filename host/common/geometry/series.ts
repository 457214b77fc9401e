// Small helpers on long runs of numbers, where spreading into Math.max would overflow the stack.

export interface Range {
  readonly least: number;
  readonly greatest: number;
}

/** What has been worked out about each series that never changes. Most of a job's passes would otherwise repeat another. */
const facts = new WeakMap<ArrayLike<number>, Map<unknown, unknown>>();
/** A shorter series is as soon gone through as looked up. */
const FEWEST_REMEMBERED = 128;

/** Promises that the values will not change. */
export function fixed(values: Float64Array, range?: Range): Float64Array {
  if (values.length < FEWEST_REMEMBERED || facts.has(values)) return values;
  facts.set(values, range ? new Map().set(rangeOf, range) : new Map());
  return values;
}

/** `work`'s result, which for a fixed series is worked out once for each `topic`. */
export function remembered<T>(values: ArrayLike<number>, topic: unknown, work: () => T): T {
  const known = values.length < FEWEST_REMEMBERED ? undefined : facts.get(values);
  if (!known) return work();
  if (!known.has(topic)) known.set(topic, work());
  return known.get(topic) as T;
}

/** Part after part has the same heights and steps, and a new array costs as much as a pass. */
const constants: Float64Array[] = [];
const MOST_KEPT = 8;
const LONGEST_KEPT = 1 << 16;

/** The caller leaves it as it is. */
export function constantSeries(count: number, value: number): Float64Array {
  const known = constants.find((each) => each.length === count && Object.is(each[0], value));
  if (known) return known;
  const made = fixed(new Float64Array(count).fill(value), { least: value, greatest: value });
  if (count >= FEWEST_REMEMBERED && count <= LONGEST_KEPT && constants.unshift(made) > MOST_KEPT) constants.pop();
  return made;
}

export function haveSameBytes(one: ArrayBufferView, other: ArrayBufferView): boolean {
  const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
    new Uint8Array(buffer, byteOffset, byteLength);
  return one.byteLength === other.byteLength && Buffer.compare(bytesOf(one), bytesOf(other)) === 0;
}

/** Copies that no caller holds, newest first. */
const recent: Float64Array[] = [];

/**
 * For a series that recurs from probe to probe and part to part, such as an encoder's angles. It takes over all that is
 * known of a recent one with the same values. If there is none, `fix` is called, and must return it `fixed`.
 */
export function recurring(values: Float64Array, fix: () => Float64Array): Float64Array {
  if (values.length < FEWEST_REMEMBERED || values.length > LONGEST_KEPT) return fix();
  const twin = recent.find((each) => each[1] === values[1] && haveSameBytes(each, values));
  if (twin) facts.set(values, facts.get(twin)!);
  else {
    if (recent.unshift(fix().slice()) > MOST_KEPT) recent.pop();
    facts.set(recent[0], facts.get(values)!);
  }
  return values;
}

function findRange(values: Float64Array): Range {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return { least, greatest };
}

export function rangeOf(values: ArrayLike<number>): Range {
  // A loop that meets only one kind of array is several times as fast.
  return remembered(values, rangeOf, () =>
    findRange(values instanceof Float64Array ? values : new Float64Array(values)),
  );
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

/** The same, but each anywhere in its stretch, so that they do not all fall on a few lines of a grid. */
export function scatteredIndices(count: number, most: number): Float64Array {
  const starts = spreadIndices(count, most);
  return starts.map((start, i) => start + Math.floor(((i * Math.SQRT2) % 1) * ((starts[i + 1] ?? count) - start)));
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
