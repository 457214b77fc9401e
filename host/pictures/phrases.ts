// Looks a phrase up by its English, and fills it in. A model wrote the German and the French.
import type { Language, Notation } from "./numbers.js";

export type Phrasebook = Record<string, readonly [german: string, french: string]>;

/** `{0}`, `{1}`… stand for the values, which are put in as they are. */
export function translate<Book extends Phrasebook>(
  book: Book,
  language: Language,
  english: keyof Book & string,
  values: (string | number)[],
): string {
  const phrase = language === "en" ? english : book[english][language === "de" ? 0 : 1];
  return phrase.replace(/\{(\d)\}/g, (_, at) => `${values[at]}`);
}

const IN_PICTURES = {
  reference: ["Referenz", "référence"],
  axis: ["Achse", "axe"],
  contact: ["Berührpunkt", "contact"],
  "peak contact": ["Spitze", "saillie"],
  "valley contact": ["Tal", "creux"],
  "probed point": ["Messpunkt", "point palpé"],
  "not measured": ["nicht gemessen", "non mesuré"],
  "measured zone": ["gemessene Zone", "zone mesurée"],
  measured: ["gemessen", "mesuré"],
  tolerance: ["Toleranz", "tolérance"],
  "{0} peak to valley": ["{0} Spitze bis Tal", "{0} de saillie à creux"],
  "{0} per division": ["{0} je Teilung", "{0} par division"],
  "the formula's values": ["Werte der Formel", "valeurs de la formule"],
  "about their mean": ["um ihren Mittelwert", "autour de leur moyenne"],
  "material outside the trace": ["Material außen", "matière à l’extérieur"],
  "material inside the trace": ["Material innen", "matière à l’intérieur"],
  "+ is out of the material": ["+ aus dem Material heraus", "+ hors de la matière"],
  "distance from the zone's axis": ["Abstand von der Zonenachse", "distance à l’axe de la zone"],
  "deviation out of the material": ["Abweichung aus dem Material", "écart hors de la matière"],
  "Deviation out of the material: {0} to {1}": [
    "Abweichung aus dem Material: {0} bis {1}",
    "Écart hors de la matière : {0} à {1}",
  ],
  position: ["Position", "position"],
  "along the surface": ["längs der Fläche", "le long de la surface"],
  "across it": ["quer dazu", "en travers"],
  "angle about the axis": ["Winkel um die Achse", "angle autour de l’axe"],
  "along the axis": ["längs der Achse", "le long de l’axe"],
  Harmonics: ["Harmonische", "Harmoniques"],
  "1 UPR (off-centre), not drawn: {0}": [
    "1 W/U (außermittig), ausgeblendet: {0}",
    "1 OPR (excentration), masquée : {0}",
  ],
  "undulations per revolution (UPR)": ["Wellen je Umdrehung (W/U)", "ondulations par révolution (OPR)"],
  amplitude: ["Amplitude", "amplitude"],
} as const;

export function say(notation: Notation, english: keyof typeof IN_PICTURES, ...values: string[]): string {
  return translate(IN_PICTURES, notation.language ?? "en", english, values);
}
