// What a board prints besides its packets, kept so that an error can quote it.

export type BoardTrouble = "module" | "bootloader" | "crash";

/** The shell's line, the ROM's, and the first lines of ESP-IDF's panics. Noise may stand before any of them. */
const TROUBLES: [BoardTrouble, RegExp][] = [
  ["module", /module stopped, restarting.*|the module trapped.*/],
  ["bootloader", /waiting for download.*/],
  ["crash", /(processor fault|Guru Meditation|assert failed|abort\(\) was called|ESP_ERROR_CHECK failed).*/],
  ["crash", /(Brownout detector|Task watchdog got triggered|\*\*\*ERROR\*\*\* A stack overflow).*/],
];
/** Bytes read at the wrong baud rate hardly ever make such a line. */
const READABLE = /^[ -~\t]{12,}$/;
const LONGEST_QUOTE = 200;

const quoted = (text: string): string =>
  `"${text
    .replace(/[^ -~]/g, "")
    .trim()
    .slice(0, LONGEST_QUOTE)}"`;

export class BoardLog {
  byteCount = 0;
  /** The first, since the others follow from it. */
  trouble?: { kind: BoardTrouble; quote: string };
  lastReadableQuote?: string;

  clear(): void {
    this.byteCount = 0;
    this.trouble = this.lastReadableQuote = undefined;
  }

  count(bytes: number): void {
    this.byteCount += bytes;
  }

  hear(line: string): void {
    for (const [kind, pattern] of TROUBLES) {
      const match = pattern.exec(line);
      if (match) this.trouble ??= { kind, quote: quoted(match[0]) };
    }
    if (READABLE.test(line.trim())) this.lastReadableQuote = quoted(line);
  }
}
