import { Limit, Shape } from "../../protocol/operations";
import { FRAME_BYTES, Frame } from "../math/frame";
import { Doubles, tailOf } from "../memory/views";
import { SampleSet } from "../store/sample-set";

export const NO_OFFSET = -1;

/** One ideal shape of a fit, with its run of samples. Their deviation is positive out of the material. */
@unmanaged
export class Member {
  sizeMm: f64;
  extra: f64;
  /** +1 where the shape's outside is the material's, otherwise −1. */
  sign: f64;
  /** Taken off each deviation: the zone's stated offset. */
  biasMm: f64;
  /** Along the shape, the bias changes by `biasSlope` a millimetre, and the zone's relative width by `widthSlope`. */
  biasSlope: f64;
  widthSlope: f64;
  /** Where along the shape those changes start. */
  alongStartMm: f64;
  shape: Shape;
  samples: SampleSet;
  first: i32;
  count: i32;
  above: Limit;
  below: Limit;
  /** Which of the model's free offsets is taken off each deviation, or NO_OFFSET. */
  offsetIndex: i32;
  /** Whether `placement` sets the shape apart from the model's frame, or its zone varies. */
  placed: bool;
  /** An outline's vertices or a mesh's corners, and the tree that bounds them. */
  nominal: SampleSet;
  bounds: Doubles;

  @inline get placement(): Frame {
    return changetype<Frame>(tailOf(this));
  }

  @inline limit(side: i32): Limit {
    return side > 0 ? this.above : this.below;
  }
}

export const MEMBER_BYTES = ((<i32>offsetof<Member>() + 7) & ~7) + (FULL_BUILD ? FRAME_BYTES : 0);
