import type { Member } from "../association/ideal.js";
import type { Situation } from "../datums/alignment.js";
import type { Feature } from "../features/feature.js";

/** One toleranced feature in a zone's frame. */
export interface TolerancedFeature {
  feature: Feature;
  /** Its own least-squares shape. */
  ownShape: Member;
  drawn: Situation;
}
