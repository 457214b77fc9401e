/** One line from a probe. */
export type Telegram = { kind: "index" } | { kind: "fault"; reason: string } | ({ kind: "readings" } & Readings);

export interface Readings {
  /** Millimetres by channel. */
  values: Map<number, number>;
  /** By channel: the digits after the point, where the telegram names no unit. */
  decimals?: Map<number, number>;
  angle?: number;
  serial?: string;
}

/** What a format finds in a line that it knows: for each channel, millimetres or the fault in words. */
export interface Fields extends Omit<Readings, "values" | "decimals"> {
  channels: [channel: number, value: number | string, decimals?: number][];
}

/** Returns a fault in words if the line concerns no one channel, and undefined for a line that is not of its format. */
export type LineReader = (line: string, unitMm: number) => Fields | string | undefined;

export const UNITS_MM = { mm: 1, um: 0.001, in: 25.4 };

export const decimalsOf = (text: string): number | undefined =>
  /e/i.test(text) ? undefined : (/[.,](\d+)/.exec(text)?.[1].length ?? 0);

/** Instruments that have no reading to give fill the field with nines. */
export function toMillimetres(text: string, unitMm: number): number | string {
  if (/^[+-]?[ 0]*9{3,}([.,]9*[89])?$/.test(text) && /(9\D?){5}/.test(text)) return "out of range";
  const value = Number(text.replace(",", ".").replaceAll(" ", "")) * unitMm;
  return Math.abs(value) < 1e5 ? value : "not a possible reading";
}
