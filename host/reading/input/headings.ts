import type { ColumnName } from "./types.js";
import { type Unit, findUnit, fold } from "./units.js";

export interface Heading {
  text: string;
  name?: ColumnName;
  /** The name is as general as "value", and yields to any better column. */
  vague?: boolean;
  /** A column's name among words that are not understood, as in "z nominal". */
  resembles?: ColumnName;
  unit?: Unit;
  /** What stands where a unit would, and is not a known one. */
  unknownUnit?: string;
}

const LONGEST_HEADING = 200;
const NAMES: [ColumnName, RegExp][] = [
  ["x", /^x$/],
  ["y", /^y$/],
  ["z", /^(z|height|hoe?he|hauteur)$/],
  ["angle", /^(angles?|ang|theta|phi|θ|φ|(dreh)?winkel|azimuth?)$/],
  ["radius", /^(r|radius|radii|rayon|rho)$/],
  ["deviation", /^(deviations?|dev|readings?|(form)?abweichung(en)?|abw|messwerte?|ecarts?|lecture|runout|rundlauf)$/],
];
const VAGUE = /^(values?|werte?|valeurs?|mesures?|measurements?|probe|taster|palpeur)$/;
/** Words that leave a name's meaning as it is: "measured X", "X-Koordinate". */
const FILLER =
  /^(measured|meas|actual|act|ist|gemessen|mesuree?|[ck]oord(inate|onnee)?|pos|position|axis|achse|axe|radiale?|spindle|point|punkt)$/;

/** Reads a heading such as `Abweichung [µm]`, `theta_deg`, `X in mm` or `radius/mm`. */
export function parseHeading(text: string): Heading {
  const heading: Heading = { text };
  if (text.length > LONGEST_HEADING) return heading;
  const bracketed: string[] = [];
  const outside = fold(text.replace(/(?<=[a-z]{3})(?=[A-Z][a-z])/g, " "))
    .replace(/run[- ]out/, "runout")
    .replace(/[([{<]([^)\]}>]*)[)\]}>]/g, (_, inside: string) => (bracketed.push(inside.trim()), " "));
  const words = outside.replace("°", " °").split(/[\s_/,:.-]+/);
  const rest = words.filter((word) => word !== "" && !FILLER.test(word));

  const last = rest.at(-1) ?? "";
  if (findUnit(last) && (rest.length > 1 || last.length > 2 || last === "°")) {
    bracketed.push(last);
    rest.pop();
    if (/^(in|en)$/.test(rest.at(-1) ?? "")) rest.pop();
  }
  for (const candidate of bracketed.filter((inside) => inside !== "" && !FILLER.test(inside))) {
    const unit = findUnit(candidate.replace(/^(in|en) /, ""));
    if (unit && (heading.unit ?? unit) === unit) heading.unit = unit;
    else heading.unknownUnit = candidate;
  }

  // "Grad" is German for degree, but the English and French grad is the gon.
  if (/\bangle.*grad\b/.test(fold(text))) return { text, name: "angle", unknownUnit: "grad" };

  const specific = rest.filter((word) => !VAGUE.test(word));
  const names = specific.map((word) => NAMES.find(([, pattern]) => pattern.test(word))?.[0]);
  if (names[0] && names.every((name) => name === names[0])) heading.name = names[0];
  else if (specific.length > 0) heading.resembles = names.find((name) => name !== undefined);
  else if (heading.unit?.quantity === "angle") Object.assign(heading, { name: "angle", vague: true });
  else if (rest.length > 0) Object.assign(heading, { name: "deviation", vague: true });
  return heading;
}
