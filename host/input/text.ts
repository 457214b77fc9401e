import { isUtf8 } from "node:buffer";
import { startsWith } from "./bytes.js";
import { refuse } from "./refusal.js";

/** Windows-1252 from 0x80 to 0x9F. Some releases of Node 20 decode that code page as Latin-1, which lacks these. */
const WINDOWS_EXTRAS = "€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";
const SAVE_AGAIN = "Save it again as UTF-8 text.";

/** Text as Windows, spreadsheets and editors save it: UTF-8, UTF-16 or Windows-1252, with or without a mark. */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes);
  if (text.includes("\0")) refuse("the file holds zero bytes, so it is damaged or not text", SAVE_AGAIN);
  // DOS programs end a file with Ctrl-Z.
  return text.slice(text.startsWith("\ufeff") ? 1 : 0, text.endsWith("\x1a") ? -1 : undefined);
}

function decode(bytes: Uint8Array): string {
  if (startsWith(bytes, "\xff\xfe\0\0") || startsWith(bytes, "\0\0\xfe\xff"))
    refuse("the file is in UTF-32, which is not read", SAVE_AGAIN);
  const utf16 = utf16Kind(bytes);
  if (utf16) {
    try {
      return new TextDecoder(utf16, { fatal: true }).decode(bytes);
    } catch {
      refuse("the file's UTF-16 text is damaged or cut short", SAVE_AGAIN);
    }
  }
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const body = buffer.subarray(startsWith(bytes, "\xef\xbb\xbf") ? 3 : 0);
  if (isUtf8(body)) return body.toString("utf8");
  return body.toString("latin1").replace(/[\x80-\x9f]/g, (code) => WINDOWS_EXTRAS[code.charCodeAt(0) - 0x80]);
}

function utf16Kind(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (startsWith(bytes, "\xff\xfe")) return "utf-16le";
  if (startsWith(bytes, "\xfe\xff")) return "utf-16be";
  // Without a mark, Latin text shows itself by a zero in every other byte.
  const sample = bytes.subarray(0, 512);
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += byte === 0 ? 1 : 0));
  if (Math.abs(zeros[0] - zeros[1]) <= sample.length / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** The first words of a file in any encoding, or of none, to tell its format by. */
export function openingText(bytes: Uint8Array): string {
  return new TextDecoder(utf16Kind(bytes) ?? "utf-8").decode(bytes.subarray(0, 2048)).trimStart();
}

/** What stands between the white space, with its line. */
export function* wordsOf(text: string): Generator<{ word: string; line: number }> {
  let line = 1;
  for (let at = 0; at < text.length; at++) {
    const start = at;
    while (text.charCodeAt(at) > 32) at++;
    if (at > start) yield { word: text.slice(start, at), line };
    if (text[at] === "\n" || (text[at] === "\r" && text[at + 1] !== "\n")) line++;
  }
}
