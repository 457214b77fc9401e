// SVG cannot measure or wrap text, so both are estimated from the widths that Helvetica and Arial share.

const WIDTHS_EM: [RegExp, number][] = [
  [/[ijl'|]/, 0.23],
  [/[ .,:;/!Ift[\]]/, 0.28],
  [/[-()r°]/, 0.35],
  [/[cksvxyzJ]/, 0.5],
  [/[0-9a-ln-uLµ_]/, 0.56],
  [/[+×<>=−FTZ]/, 0.6],
  [/[ABEKPSVXY]/, 0.67],
  [/[CDHNRUw]/, 0.72],
  [/[GOQMm]/, 0.81],
  [/[À-ӿ]/, 0.66],
];

export function textWidth(text: string, fontSize: number): number {
  const widthEm = (character: string): number => WIDTHS_EM.find(([group]) => group.test(character))?.[1] ?? 1;
  return fontSize * [...text].reduce((sum, character) => sum + widthEm(character), 0);
}

/** Lines no wider than `width`, broken at spaces, or anywhere in a word that is too long by itself. */
export function wrapText(text: string, fontSize: number, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.match(new RegExp(`\\S{1,${Math.floor(width / fontSize)}}`, "gu")) ?? []) {
    const joined = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(joined, fontSize) <= width) lines[lines.length - 1] = joined;
    else lines.push(word);
  }
  return lines;
}
