import { Doubles } from "../memory/views";
import { VECTOR_BYTES, Vector } from "./vector";

export const FRAME_DOUBLES = 12;
export const FRAME_BYTES = FRAME_DOUBLES * 8;

const relative = changetype<Vector>(memory.data(VECTOR_BYTES, 8));

/** A right-handed frame: three unit axes, then the origin. */
@unmanaged
export class Frame {
  @inline axis(index: i32): Vector {
    return changetype<Vector>(changetype<usize>(this) + <usize>index * VECTOR_BYTES);
  }

  @inline get x(): Vector {
    return this.axis(0);
  }

  @inline get y(): Vector {
    return this.axis(1);
  }

  @inline get z(): Vector {
    return this.axis(2);
  }

  @inline get origin(): Vector {
    return this.axis(3);
  }

  @inline copy(other: Frame): void {
    changetype<Doubles>(this).copy(changetype<Doubles>(other), FRAME_DOUBLES);
  }

  /** `local` may be `point` itself. */
  toLocal(point: Vector, local: Vector): void {
    relative.setDifference(point, this.origin);
    local.set(relative.dot(this.x), relative.dot(this.y), relative.dot(this.z));
  }

  /** Adds the vector with these local components to `target`. */
  addLocal(target: Vector, x: f64, y: f64, z: f64): void {
    target.addScaled(this.x, x);
    target.addScaled(this.y, y);
    target.addScaled(this.z, z);
  }

  /** Makes the axes orthonormal, keeping z's direction and as much of x's as possible. */
  square(): void {
    this.z.normalise();
    this.y.setCross(this.z, this.x);
    this.y.normalise();
    this.x.setCross(this.y, this.z);
  }

  /** Completes the axes from z alone. */
  squareAboutZ(): void {
    if (abs(this.z.x) < 0.8) this.x.set(1, 0, 0);
    else this.x.set(0, 1, 0);
    this.square();
  }

  /** Turns about its own axes by the Cayley rotation, which matches the rotation vector to second order. */
  turn(aboutX: f64, aboutY: f64, aboutZ: f64): void {
    const xx = aboutX * aboutX;
    const yy = aboutY * aboutY;
    const zz = aboutZ * aboutZ;
    const full = 4 / (4 + xx + yy + zz);
    const half = full * 0.5;
    const xy = aboutX * aboutY * half;
    const yz = aboutY * aboutZ * half;
    const zx = aboutZ * aboutX * half;
    before.copy(this);
    before.addLocal(this.x, -half * (yy + zz), xy + full * aboutZ, zx - full * aboutY);
    before.addLocal(this.z, zx + full * aboutY, yz - full * aboutX, -half * (xx + yy));
    this.square();
  }
}

const before = changetype<Frame>(memory.data(FRAME_BYTES, 8));
