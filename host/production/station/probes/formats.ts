// The instruments' telegrams. A line must match its format whole; anything else is a fault, never a number.
import { quote } from "../../../reading/input/refusal.js";
import type { ProbeSettings } from "../../../reading/plan/station-schema.js";
import { type Telegram, type LineReader, decimalsOf, toMillimetres, UNITS_MM } from "./telegram.js";
import { patternReader } from "./pattern.js";

const MUX10_ERRORS: Record<string, string | undefined> = { 1: "no data from the gauge", 2: "bad data from the gauge" };

const mux10: LineReader = (line, unitMm) => {
  const error = /^9(\d)(\d)$/.exec(line);
  if (error) return { channels: [[Number(error[1]), MUX10_ERRORS[error[2]] ?? `error ${error[2]}`]] };
  const match = /^0(\d)A([+-](?=.{8}$)\d+\.\d+)$/.exec(line);
  return match ? { channels: [[Number(match[1]), toMillimetres(match[2], unitMm), decimalsOf(match[2])]] } : undefined;
};

const sylvac: LineReader = (line, unitMm) => {
  const match = /^([+\- ] *\d+\.\d+) *(mm|in)? *[<=>]?$/.exec(line.trimEnd());
  if (!match) return undefined;
  if (match[2]) return { channels: [[1, toMillimetres(match[1], UNITS_MM[match[2] as "mm" | "in"])]] };
  return { channels: [[1, toMillimetres(match[1], unitMm), decimalsOf(match[1])]] };
};

const heidenhain: LineReader = (line) => {
  const match = /^([+-](?=[ \d.]{10} ) *\d+\.\d+) ([ "?])([ <=>?])([ SAGD])$/.exec(line.padEnd(15));
  if (!match) return undefined;
  if (match[2] === "?") return "the display reports a fault";
  if (/[SGD]/.test(match[4])) return "the display holds a minimum, maximum or difference, not the actual value";
  return { channels: [[1, toMillimetres(match[1], match[2] === '"' ? UNITS_MM.in : UNITS_MM.mm)]] };
};

const keyence: LineReader = (line, unitMm) => {
  const [command, ...cells] = line.split(",");
  if (command === "ER") return "the communication unit refused the request";
  if (!/^M[0S]$/.test(command) || cells.length === 0) return undefined;
  // MS puts each amplifier's output state before its value.
  const values = command === "MS" ? cells.filter((_, at) => at % 2 === 1) : cells;
  return {
    channels: values.map((text, at) => {
      if (!/^[+-]\d+\.\d+$/.test(text)) return [at + 1, "the amplifier reports a fault"];
      return [at + 1, /^[+-]99+\.9*[89]$/.test(text) ? "out of range" : toMillimetres(text, unitMm), decimalsOf(text)];
    }),
  };
};

interface Format {
  baud: number;
  framing: NonNullable<ProbeSettings["framing"]>;
  /** Asks for a reading. `{channel}` stands for each channel in turn. */
  request: string;
  /** An instrument with an inch key shows no more decimals than this in millimetres. */
  mostDecimalsInMm?: number;
  /** Its cable draws power from these lines, which a port would both raise. */
  power?: { dtr: boolean; rts: boolean };
}

export const FORMAT_DEFAULTS: Record<ProbeSettings["format"], Format> = {
  mux10: { baud: 9600, framing: "8N1", request: "{channel}\r", mostDecimalsInMm: 4 },
  sylvac: { baud: 4800, framing: "7E2", request: "?\r", mostDecimalsInMm: 4, power: { dtr: true, rts: false } },
  heidenhain: { baud: 9600, framing: "7E2", request: "\x02" },
  keyence: { baud: 9600, framing: "8N1", request: "M0\r\n" },
  pattern: { baud: 9600, framing: "8N1", request: "" },
};

/** Channels that the plan does not use are left out, faults and all. */
export function telegramParser(settings: ProbeSettings, channels: readonly number[]): (line: string) => Telegram {
  const { format, pattern = "", unit = "mm", index } = settings;
  const read =
    format === "pattern" ? patternReader(pattern, channels.length > 0) : { mux10, sylvac, heidenhain, keyence }[format];
  return (line) => {
    if (line.trim() === index) return { kind: "index" };
    const fields =
      read(line, UNITS_MM[unit]) ?? `not a ${format === "pattern" ? "line of the pattern" : `${format} telegram`}`;
    if (typeof fields === "string") return { kind: "fault", reason: `${quote(line)}: ${fields}` };
    const [values, decimals] = [new Map<number, number>(), new Map<number, number>()];
    for (const [channel, value, digits] of fields.channels) {
      if (!channels.includes(channel)) continue;
      if (typeof value === "string") return { kind: "fault", reason: `${quote(line)}: channel ${channel}, ${value}` };
      values.set(channel, value);
      if (digits !== undefined) decimals.set(channel, digits);
    }
    return { kind: "readings", values, decimals, angle: fields.angle, serial: fields.serial };
  };
}
