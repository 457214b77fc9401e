// Problem: whether points touch a round shape only on two opposite strips, and show nothing of its curvature there.
// Any two parallel sections of a thin feature do that to a cylinder as wide as they are apart.
// Method: about the axis, the angle of each point from the line through the strips, and how far the shape sags there
// from its tangent plane. A fit no better than that sag varies is a fit of two planes.
// Cost: two passes over the subset. A true feature that is probed like that is taken for pinched too.
import { Frame } from "../math/frame";
import { VECTOR_BYTES, Vector, ZERO } from "../math/vector";
import { Candidate } from "./algebraic";
import { Subset } from "./subset";

/** Of the angle from the line. Strips within about 30° of it, either way, exceed this. */
const NARROW_MEAN_COSINE = 0.95;
/** Deviations below this share of the sag's variation bear witness to the curvature. */
const WITNESSED_SHARE = 0.2;
/** On a box's corners the sag varies only with their form. A sag counts from this share of its mean. */
const VARIED_SHARE = 0.2;

/** Returns the pick's distance from the axis, and leaves the unit vector towards it in `radial`. */
function radialOf(subset: Subset, pick: i32, frame: Frame, radial: Vector): f64 {
  subset.set.pointAt(subset.indices[pick], ZERO, radial);
  frame.toLocal(radial, radial);
  radial.z = 0;
  return radial.normalise();
}

export function touchesAsPlanes(subset: Subset, candidate: Candidate): bool {
  const radial = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
  const line = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
  const count = <f64>subset.count;
  // Folded to the side of the first point, narrow strips add up to a vector along their line.
  line.set(0, 0, 0);
  let opposite = false;
  for (let i = 0; i < subset.count; i++) {
    radialOf(subset, i, candidate.frame, radial);
    const behind = radial.dot(line) < 0;
    if (behind) opposite = true;
    line.addScaled(radial, behind ? -1 : 1);
  }
  if (!opposite || line.normalise() < NARROW_MEAN_COSINE * count) return false;
  let sumMm: f64 = 0;
  let squareSum: f64 = 0;
  for (let i = 0; i < subset.count; i++) {
    const sagMm = radialOf(subset, i, candidate.frame, radial) * (1 - abs(radial.dot(line)));
    sumMm += sagMm;
    squareSum += sagMm * sagMm;
  }
  const meanMm = sumMm / count;
  const variationMm = sqrt(abs(squareSum / count - meanMm * meanMm));
  return variationMm < VARIED_SHARE * meanMm || candidate.rmsMm > WITNESSED_SHARE * variationMm;
}
