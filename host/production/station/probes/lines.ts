const MAX_LINE_CHARACTERS = 1024;
/** Stands for a line past the limit. No format reads it as a number. */
const TOO_LONG = "\0line too long";

/** Cuts a probe's bytes into lines at CR or LF, and never holds more than one line's worth. */
export class LineSplitter {
  private pending = "";

  split(chunk: Buffer): string[] {
    const lines = (this.pending + chunk.toString("latin1")).split(/[\r\n]/);
    this.pending = (lines.pop() ?? "").slice(0, MAX_LINE_CHARACTERS + 1);
    return lines
      .map((line) => (line.length > MAX_LINE_CHARACTERS ? TOO_LONG : Buffer.from(line, "latin1").toString()))
      .filter((line) => line.trim() !== "");
  }
}
