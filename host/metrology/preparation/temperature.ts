// Takes a feature's data from the part's temperature to 20 °C.
import { GaugeError } from "../../common/errors.js";
import { meanOf } from "../../common/geometry/series.js";
import { LARGEST_EXPANSION, TEMPERATURE_REMEDY, growthAt, implausibility } from "../../common/temperature.js";
import type { PlanFeature } from "../../common/types/plan.js";
import type { LiveData, ProbeData } from "../../common/types/probe-data.js";
import { titleOf } from "../features/feature.js";
import { requireWithin } from "../features/options.js";
import { checkedColumns } from "../samples/columns.js";

/** A length L at 20 °C reads as L · `part` − M · (`master` − 1), on a probe that was set to a master of length M. */
export interface Growth {
  part: number;
  master: number;
  celsius: number;
  convention: string;
}

type Key = "temperature" | "masterTemperature";
type Named = PlanFeature & { name: string };

const givenCelsius = (feature: PlanFeature, data: LiveData | undefined, key: Key): number | undefined =>
  feature[key] === "live" ? data?.[key] : (feature[key] as number | undefined);

/** Equal for features that have grown alike. */
export const thermalStateOf = (feature: PlanFeature, data?: LiveData): string =>
  String([givenCelsius(feature, data, "temperature"), feature.expansion]);

function celsiusOf(feature: Named, data: LiveData | undefined, key: Key): number {
  const subject = `The temperature of ${key === "temperature" ? "" : "the master of "}${titleOf(feature)}`;
  const celsius = givenCelsius(feature, data, key);
  if (typeof celsius !== "number")
    throw new GaugeError("input", `${subject} is missing.`, "Measure the part with its thermometer, or state it.");
  const fault = implausibility(celsius, feature.temperatureRange);
  if (fault) throw new GaugeError("input", `${subject} is ${fault}.`, TEMPERATURE_REMEDY);
  return celsius;
}

/** Undefined if the plan gives the feature no temperature. */
export function growthOf(feature: Named, data?: LiveData): Growth | undefined {
  if (feature.temperature === undefined) return undefined;
  const { expansion = NaN, masterExpansion = expansion } = feature;
  for (const each of [expansion, masterExpansion])
    requireWithin("coefficient of expansion", each, -1e-5, LARGEST_EXPANSION);
  const celsius = celsiusOf(feature, data, "temperature");
  const master = feature.masterTemperature === undefined ? undefined : celsiusOf(feature, data, "masterTemperature");
  const inWords = (degrees: number, perKelvin: number): string =>
    `${Number(degrees.toFixed(2))} °C with ${Number((perKelvin * 1e6).toPrecision(6))} µm/(m·K)`;
  const ofMaster = master === undefined ? "" : `, and a master at ${inWords(master, masterExpansion)}`;
  return {
    part: growthAt(celsius, expansion),
    master: master === undefined ? 1 : growthAt(master, masterExpansion),
    celsius,
    convention: `At 20 °C, from a part at ${inWords(celsius, expansion)}${ofMaster}.`,
  };
}

/** What a reading of `readingMm` from `zeroMm` would have been at 20 °C. */
export const readingAt20 = ({ part, master }: Growth, zeroMm: number, readingMm: number): number =>
  (zeroMm * master + readingMm) / part - zeroMm;

/** The radius, or on a face the height, from which a feature's readings count. */
export function zeroOf({ type, mount, radius, nominal }: PlanFeature): number | undefined {
  if (mount?.zeroMm !== undefined || type === "plane") return mount?.zeroMm;
  return radius ?? (nominal?.diameter === undefined ? undefined : nominal.diameter / 2);
}

/**
 * With `asOnePart` the data shrinks towards the gauge's origin, as all the part's features do, which corrects their
 * distances too. Otherwise it shrinks towards its own middle, and stays where it was measured.
 */
export function cooled<Options extends PlanFeature>(
  options: Options,
  data: ProbeData,
  growth: Growth,
  asOnePart: boolean,
): { options: Options; data: ProbeData } {
  const columns = checkedColumns(data);
  const readings = columns.deviation ? "deviation" : options.type === "plane" ? "z" : "radius";
  const zeroMm = zeroOf(options);
  const cool = (name: string, column: Float64Array): Float64Array => {
    if (name === "angle") return column;
    if (name === "deviation") return column.map((mm) => readingAt20(growth, zeroMm ?? 0, mm));
    const isReading = name === readings || !columns.angle;
    if (isReading && options.mount && (asOnePart || name === "radius"))
      return column.map((mm) => (zeroMm ?? 0) + readingAt20(growth, zeroMm ?? 0, mm - (zeroMm ?? 0)));
    const pivotMm = asOnePart || name === "radius" ? 0 : meanOf(column);
    return column.map((mm) => pivotMm + ((mm - pivotMm) * (isReading ? growth.master : 1)) / growth.part);
  };
  // The stylus has not grown with the part, but its share of the data has just shrunk with it.
  const tipRadius = options.tipRadius && options.tipRadius / growth.part;
  return {
    options: { ...options, tipRadius },
    data: Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, cool(name, column)])),
  };
}
