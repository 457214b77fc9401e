import type { Feature } from "../features/feature.js";
import { outsideOf, requireSide } from "../features/fit.js";
import { startOf } from "../features/start.js";
import type { Callout } from "./callout.js";

/** Asks for the side only where the value depends on it. */
export async function noteSide(callout: Callout, feature: Feature): Promise<void> {
  const { parameter, association = "C", zoneOffset } = callout.spec;
  if (parameter !== "P" && parameter !== "V" && !/[EI]/.test(association) && !zoneOffset) return;
  if (feature.type !== "line" && feature.type !== "plane") {
    callout.logbook.conventions.add(`The feature is ${feature.internal ? "internal" : "external"}.`);
    return;
  }
  const start = await startOf(callout.logbook, feature);
  requireSide(start, feature, "The value");
  callout.logbook.conventions.add(`The outside of the material is towards ${outsideOf(start)}.`);
}
