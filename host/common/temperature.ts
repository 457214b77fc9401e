// Lengths are those at 20 °C (ISO 1).

export const REFERENCE_CELSIUS = 20;
/** Beyond this a reading is more likely a broken sensor, or Fahrenheit, than a part in a gauge. */
const PLAUSIBLE_CELSIUS = [5, 60] as const;
/** Of plastics, per kelvin. A larger number lacks its power of ten. */
export const LARGEST_EXPANSION = 3e-4;

/** A length at this temperature, over that at 20 °C. */
export const growthAt = (celsius: number, expansionPerKelvin: number): number =>
  1 + expansionPerKelvin * (celsius - REFERENCE_CELSIUS);

/** Words that follow "is" or "reads", if the temperature cannot be believed. */
export function implausibility(
  celsius: number,
  [least, greatest]: readonly number[] = PLAUSIBLE_CELSIUS,
): string | undefined {
  if (celsius >= least && celsius <= greatest) return undefined;
  return `${Number(Number(celsius).toFixed(2))} °C, outside ${least} to ${greatest} °C`;
}

export const TEMPERATURE_REMEDY = "Check that it is right and in °C. If it is, give temperatureRange.";
