import { ReadlineParser } from "@serialport/parser-readline";
import { LINE_END, MAX_REPLY_BYTES } from "../../../protocol/wire.js";

/** Room for log text that runs into a packet. */
const LONGEST_LINE_BYTES = 4 * MAX_REPLY_BYTES;
const CUT = Buffer.of(LINE_END);

/** Returns the function that takes bytes. The parser would buffer an endless line, so such a line is cut up first. */
export function splitLines(onLine: (line: string) => void): (chunk: Buffer) => void {
  // In UTF-8, a stray byte at one line's end would spoil the next.
  const parser = new ReadlineParser({ delimiter: "\n", encoding: "latin1" });
  parser.on("data", onLine);
  let pendingBytes = 0;
  return (chunk) => {
    parser.write(chunk);
    const lastEnd = chunk.lastIndexOf(LINE_END);
    pendingBytes = lastEnd < 0 ? pendingBytes + chunk.length : chunk.length - lastEnd - 1;
    if (pendingBytes <= LONGEST_LINE_BYTES) return;
    parser.write(CUT);
    pendingBytes = 0;
  };
}
