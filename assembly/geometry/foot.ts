import { VECTOR_BYTES, Vector } from "../math/vector";
import { TAIL_PADDING, tailOf } from "../memory/views";

/** What a shape is like at its nearest place to a point. */
@unmanaged
export class Foot {
  /** The distance's derivative with respect to the model's change of `extra`. */
  extraSlope: f64;
  /** How far along the shape it lies: along x on a plane, z on a shape with an axis, the length of an outline. */
  alongMm: f64;
  /** One over the zone's relative width there. */
  perWidth: f64;

  /** The distance's gradient with respect to the point. */
  @inline get normal(): Vector {
    return changetype<Vector>(tailOf(this));
  }

  /** The point in the model's frame. */
  @inline get local(): Vector {
    return changetype<Vector>(tailOf(this) + VECTOR_BYTES);
  }
}

export const FOOT_BYTES = <i32>offsetof<Foot>() + TAIL_PADDING + 2 * VECTOR_BYTES;
