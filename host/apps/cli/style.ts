const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

export type Colour = keyof typeof CODES;

/** Colours only a terminal, and none under NO_COLOR. */
export function paint(colour: Colour, text: string): string {
  return process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb"
    ? `\x1b[${CODES[colour]}m${text}\x1b[0m`
    : text;
}

/** Names come from users' files, and must not steer the terminal. */
export const plain = (text: string): string => text.replace(/\p{Cc}/gu, " ");
