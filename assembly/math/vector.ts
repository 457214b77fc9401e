import { Doubles } from "../memory/views";

@unmanaged
export class Vector {
  x: f64;
  y: f64;
  z: f64;

  @inline get components(): Doubles {
    return changetype<Doubles>(this);
  }

  @inline set(x: f64, y: f64, z: f64): void {
    this.x = x;
    this.y = y;
    this.z = z;
  }

  copy(other: Vector): void {
    this.set(other.x, other.y, other.z);
  }

  dot(other: Vector): f64 {
    return this.x * other.x + this.y * other.y + this.z * other.z;
  }

  addScaled(other: Vector, factor: f64): void {
    this.components.addScaled(other.components, factor, 3);
  }

  setDifference(a: Vector, b: Vector): void {
    this.set(a.x - b.x, a.y - b.y, a.z - b.z);
  }

  setCross(a: Vector, b: Vector): void {
    this.set(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
  }

  /** Returns the length that it had. A zero vector becomes the x axis. */
  normalise(): f64 {
    const length = sqrt(this.dot(this));
    if (length > 0) this.components.setScaled(this.components, 1 / length, 3);
    else this.set(1, 0, 0);
    return length;
  }
}

export const VECTOR_BYTES = <i32>offsetof<Vector>();
/** Never written. */
export const ZERO = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
