import { isUtf8 } from "node:buffer";
import { StringDecoder } from "node:string_decoder";
import { bufferOf, startsWith } from "./bytes.js";
import { MAX_LINES, MAX_LINE_CHARACTERS } from "./limits.js";
import { counted, refuse } from "./refusal.js";

/** Windows-1252 from 0x80 to 0x9F. Some releases of Node 20 decode that code page as Latin-1, which lacks these. */
const WINDOWS_EXTRAS = "€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";
const CHUNK_BYTES = 32_768;
const SAVE_AGAIN = "Save it again as UTF-8 text.";

/** Text as Windows, spreadsheets and editors save it: UTF-8, UTF-16 or Windows-1252, with or without a mark. */
export function decodeText(bytes: Uint8Array): string {
  return [...decodeChunks(bytes)].join("");
}

/** The same text line by line, so that a large file is never in memory twice. The last line has no line break. */
export function* linesOf(bytes: Uint8Array): Generator<string> {
  let rest = "";
  let count = 0;
  for (const chunk of decodeChunks(bytes)) {
    const text = rest + chunk;
    // A CR at the end may be the start of a CR LF, or of the CR CR LF that text mode makes of it.
    const end = text.length - (text.endsWith("\r\r") ? 2 : text.endsWith("\r") ? 1 : 0);
    const lines = text.slice(0, end).split(text.includes("\r") ? /\r{0,2}\n|\r/ : "\n");
    // Only the first line can be longer than a chunk.
    if (lines[0].length > MAX_LINE_CHARACTERS)
      refuse(
        `line ${count + 1} is longer than the limit of ${counted(MAX_LINE_CHARACTERS, "character")}`,
        "Put each point on a line of its own.",
      );
    rest = lines.pop() + text.slice(end);
    if ((count += lines.length) > MAX_LINES)
      refuse(`there are more than the limit of ${counted(MAX_LINES, "line")}`, "Remove blank rows and comments.");
    yield* lines;
  }
  yield* rest.split("\r");
}

function* decodeChunks(bytes: Uint8Array): Generator<string> {
  if (startsWith(bytes, "\xff\xfe\0\0") || startsWith(bytes, "\0\0\xfe\xff"))
    refuse("the file is in UTF-32, which is not read", SAVE_AGAIN);
  const body = bufferOf(bytes).subarray(startsWith(bytes, "\xef\xbb\xbf") ? 3 : 0);
  const decode = decoderFor(body);
  for (let start = 0; start < body.length; start += CHUNK_BYTES) {
    const last = start + CHUNK_BYTES >= body.length;
    const text = decode(body.subarray(start, start + CHUNK_BYTES), last);
    if (text.includes("\0")) refuse("the file holds zero bytes, so it is damaged or not text", SAVE_AGAIN);
    // DOS programs end a file with Ctrl-Z.
    yield last && text.endsWith("\x1a") ? text.slice(0, -1) : text;
  }
}

function decoderFor(bytes: Buffer): (chunk: Buffer, last: boolean) => string {
  const utf16 = utf16Kind(bytes);
  if (utf16) {
    const decoder = new TextDecoder(utf16, { fatal: true });
    return (chunk, last) => {
      try {
        return decoder.decode(chunk, { stream: !last });
      } catch {
        refuse("the file's UTF-16 text is damaged or cut short", SAVE_AGAIN);
      }
    };
  }
  if (!isUtf8(bytes))
    return (chunk) =>
      chunk.toString("latin1").replace(/[\x80-\x9f]/g, (code) => WINDOWS_EXTRAS[code.charCodeAt(0) - 0x80]);
  const decoder = new StringDecoder();
  return (chunk) => decoder.write(chunk);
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
    while (text.charCodeAt(at) > 32 && text[at] !== "\xa0") at++;
    if (at > start) yield { word: text.slice(start, at), line };
    if (text[at] === "\n" || (text[at] === "\r" && text[at + 1] !== "\n")) line++;
  }
}
