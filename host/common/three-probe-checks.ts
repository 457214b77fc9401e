// Three probes take the first harmonic out with the spindle's motion, and with it the section's place.
import type { PlanCheck } from "./types/plan.js";

export const suitsThreeProbes = (check: PlanCheck): boolean =>
  check.kind === "harmonics" ||
  (check.kind === "tolerance" && check.specifications.every(({ characteristic }) => characteristic === "roundness"));

export const THREE_PROBES_REMEDY =
  "They give roundness and harmonics. For run-out, a size or a datum, make a feature of one probe.";
