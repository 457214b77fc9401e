// A plan's temperatures and coefficients of expansion.
import { quote } from "../input/refusal.js";
import { TEMPERATURE_REMEDY, implausibility } from "../../common/temperature.js";
import type { Thermal } from "../../common/types/plan.js";
import type { PlanText } from "./plan-text.js";
import { type FeatureEntry, type PlanDocument, thermalKeys } from "./schema.js";

const KEYS = Object.keys(thermalKeys) as (keyof typeof thermalKeys)[];

const isMastered = ({ source }: FeatureEntry): boolean =>
  [source, ...(source?.sections ?? [])].some((keys) => keys?.master);
const hasProbe = ({ source }: FeatureEntry): boolean => source !== undefined && source.folder === undefined;

/** Hands the defaults' thermal keys to each feature that they can apply to. */
export function withThermalDefaults(document: PlanDocument): PlanDocument {
  const given = Object.entries(document.defaults ?? {});
  const shared = given.filter(([key]) => (KEYS as string[]).includes(key));
  if (shared.length === 0) return document;
  const isLive = typeof document.defaults?.temperature === "object";
  const withShared = (entry: FeatureEntry): FeatureEntry => {
    // Beside live probes, a file is a fixture and not the part.
    if (entry.type === "spindle" || (isLive && entry.file !== undefined && document.station?.probes)) return entry;
    const suited = shared.filter(([key]) => !key.startsWith("master") || isMastered(entry) || !hasProbe(entry));
    return { ...Object.fromEntries(suited), ...entry };
  };
  return {
    ...document,
    defaults: Object.fromEntries(given.filter((entry) => !shared.includes(entry))),
    features: Object.fromEntries(Object.entries(document.features).map(([name, entry]) => [name, withShared(entry)])),
  };
}

export function readThermal(plan: PlanText, name: string, entry: FeatureEntry): Thermal {
  const fail = (key: string, complaint: string, remedy: string): never => {
    const [own, shared] = [
      ["features", name, key],
      ["defaults", key],
    ];
    const path = plan.values.place(own) || !plan.values.place(shared) ? own : shared;
    plan.fail(path, `feature ${quote(name)} ${complaint}.`, remedy);
  };
  const { temperature, expansion, masterTemperature, masterExpansion, temperatureRange } = entry;
  const stated = KEYS.find((key) => entry[key] !== undefined);
  if (!stated) return {};
  if (temperature === undefined) fail(stated, `has ${stated} but no temperature`, "Give the part's, in °C.");
  if (expansion === undefined)
    fail("temperature", "has a temperature but no expansion", "Give its coefficient, as in expansion: 11.5e-6.");
  // A master that is as warm as the part has already taken the growth out, so none may be assumed.
  if (masterTemperature === undefined && (isMastered(entry) || masterExpansion !== undefined))
    fail("temperature", "is compared with a master of unknown temperature", "Give masterTemperature.");
  if (typeof masterTemperature === "object" && !isMastered(entry))
    fail("masterTemperature", "has no master whose temperature could be read", "Give its source a master.");
  const [part, master] = (["temperature", "masterTemperature"] as const).map((key) => {
    const given = entry[key];
    if (typeof given === "object")
      return hasProbe(entry) ? "live" : fail(key, `has a live ${key} but no live probe`, "State it in °C.");
    const fault = given === undefined ? undefined : implausibility(given, temperatureRange);
    return fault ? fail(key, `has a ${key} of ${fault}`, TEMPERATURE_REMEDY) : given;
  });
  return { temperature: part, expansion, masterTemperature: master, masterExpansion, temperatureRange };
}
