// A second implementation of the wire format, written from protocol/README.md. It shares no code with either end.

export function word(value) {
  const groups = BigInt.asUintN(32, BigInt(value)).toString(32).split("").reverse();
  const codes = groups.map((group, i) => parseInt(group, 32) + (i < groups.length - 1 ? 0x50 : 0x30));
  return String.fromCharCode(...codes);
}

export const words = (...values) => values.map(word).join("");

export function signed(value) {
  const wrapped = BigInt.asIntN(32, BigInt(value));
  return word(wrapped < 0n ? -2n * wrapped - 1n : 2n * wrapped);
}

export function doubles(...values) {
  const bits = new BigUint64Array(Float64Array.from(values).buffer);
  return [...bits].map((pattern) => words(pattern >> 32n, pattern)).join("");
}

export const differences = (values) => values.map((value, i) => signed(value - (values[i - 1] ?? 0))).join("");

export function checksum(values) {
  return Number(
    values.reduce((sum, value) => BigInt.asUintN(32, (sum + BigInt(value)) * 16777619n), BigInt(values.length)),
  );
}

/** Ends a line that begins with its mark. */
export function sealed(text) {
  let crc = ~0;
  for (let i = 0; i < text.length; i++) {
    crc ^= text.charCodeAt(i);
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
  }
  return `${text}*${(~crc >>> 0).toString(16).toUpperCase().padStart(8, "0")}\n`;
}

export const request = (letter, job, ticket, step, args = "") => sealed(`$${letter}${words(job, ticket, step)}${args}`);

export const reply = (letter, job, ticket, nextStep, status, results = "") =>
  sealed(`!${letter}${words(job, ticket, nextStep, status)}${results}`);

/** The mark with the letter, and the words, of a line that is known to be whole. */
export function split(line) {
  const numbers = line.slice(2, line.indexOf("*")).match(/[P-o]*[0-O]/g) ?? [];
  const valueOf = (digits) =>
    [...digits].reduceRight((sum, digit) => 32 * sum + ((digit.charCodeAt(0) - 0x30) % 32), 0);
  return { head: line.slice(0, 2), values: numbers.map(valueOf) };
}

export const toDouble = (high, low) =>
  new Float64Array(BigUint64Array.of((BigInt(high) << 32n) | BigInt(low)).buffer)[0];

/** The line with its words changed, and a CRC that fits. */
export function rewritten(line, change) {
  const { head, values } = split(line.toString("latin1"));
  change(values);
  return Buffer.from(sealed(head + words(...values)), "latin1");
}
