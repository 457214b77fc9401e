import type { FeatureType } from "../../common/types/plan.js";
import type { Characteristic } from "../../common/types/specification.js";

/** The form characteristics that hold a whole surface against one shape, whose size is free. */
export const OWN_SHAPES: Partial<Record<Characteristic, FeatureType>> = { cylindricity: "cylinder" };
