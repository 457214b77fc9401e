// Typed views of linear memory. A view is only an address: it has no length and is never freed.

@unmanaged
export class Doubles {
  @inline @operator("[]") get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + ((<usize>index) << 3));
  }

  @inline @operator("[]=") set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + ((<usize>index) << 3), value);
  }

  @inline from(index: i32): Doubles {
    return changetype<Doubles>(changetype<usize>(this) + ((<usize>index) << 3));
  }

  @inline clear(count: i32): void {
    memory.fill(changetype<usize>(this), 0, (<usize>count) << 3);
  }

  @inline copy(source: Doubles, count: i32): void {
    memory.copy(changetype<usize>(this), changetype<usize>(source), (<usize>count) << 3);
  }

  /** `count` is at least 1. */
  dot(other: Doubles, count: i32): f64 {
    let sum = this[0] * other[0];
    for (let i = 1; i < count; i++) sum += this[i] * other[i];
    return sum;
  }

  addScaled(other: Doubles, factor: f64, count: i32): void {
    if (factor == 0) return;
    for (let i = 0; i < count; i++) this[i] += other[i] * factor;
  }

  setScaled(other: Doubles, factor: f64, count: i32): void {
    for (let i = 0; i < count; i++) this[i] = other[i] * factor;
  }
}

@unmanaged
export class Ints {
  @inline @operator("[]") get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + ((<usize>index) << 2));
  }

  @inline @operator("[]=") set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + ((<usize>index) << 2), value);
  }

  @inline from(index: i32): Ints {
    return changetype<Ints>(changetype<usize>(this) + ((<usize>index) << 2));
  }

  @inline clear(count: i32): void {
    memory.fill(changetype<usize>(this), 0, (<usize>count) << 2);
  }

  @inline copy(source: Ints, count: i32): void {
    memory.copy(changetype<usize>(this), changetype<usize>(source), (<usize>count) << 2);
  }

  /** A loop that moves a view along needs one addition less for each access than one that indexes it. */
  @inline get next(): Ints {
    return changetype<Ints>(changetype<usize>(this) + 4);
  }

  @inline get value(): i32 {
    return load<i32>(changetype<usize>(this));
  }

  @inline set value(value: i32) {
    store<i32>(changetype<usize>(this), value);
  }

  /** Reads the view as signed 16-bit numbers, the lower half of each value first. */
  @inline halfAt(index: i32): i32 {
    return load<i16>(changetype<usize>(this) + ((<usize>index) << 1));
  }

  /** An optional column is absent when its view is at address 0. */
  @inline get present(): bool {
    return changetype<usize>(this) != 0;
  }
}

@unmanaged
export class Longs {
  @inline @operator("[]") get(index: i32): i64 {
    return load<i64>(changetype<usize>(this) + ((<usize>index) << 3));
  }

  @inline @operator("[]=") set(index: i32, value: i64): void {
    store<i64>(changetype<usize>(this) + ((<usize>index) << 3), value);
  }

  @inline clear(count: i32): void {
    memory.fill(changetype<usize>(this), 0, (<usize>count) << 3);
  }
}

export const NO_INTS = changetype<Ints>(0);

/** The most that `tailOf` skips beyond a struct's fields. */
export const TAIL_PADDING = 7;

/** A struct cannot declare an array, so its arrays follow its fields, from this address on. @inline */
export function tailOf<T>(struct: T): usize {
  return changetype<usize>(struct) + ((offsetof<T>() + TAIL_PADDING) & ~TAIL_PADDING);
}
