// Topics and payloads. Whatever comes from the broker is checked before use. docs/station-interfaces.md describes them.
import { z } from "zod";
import { ALL_TIME } from "../../store/period.js";
import type { PartRecord } from "../../store/records.js";
import type { StationStatus } from "../status.js";

const ROOT = "formgauge/v1";
const MAX_MESSAGE_BYTES = 8e6;
export const PARTS_PER_BATCH = 100;

export type Channel = "parts" | "status" | "ask" | "resent" | "pictures" | "offsets" | "machine";

/** Percent-encoding keeps a name's `/`, `+` and `#` from meaning anything to the broker. */
export function topic(station: string, channel: Channel): string {
  return `${ROOT}/${encodeURIComponent(Buffer.from(station).toString())}/${channel}`;
}

export function everyStation(channel: Channel): string {
  return `${ROOT}/+/${channel}`;
}

const text = z.string().max(10_000);
/** A trace field is a key of an index, and PostgreSQL refuses a long one. */
const field = z.string().max(500);
const count = z.int().min(0);
const verdict = z.enum(["pass", "fail", "undecided"]);
const series = { station: text, part: text, simulated: z.boolean() };
// Codes and kinds are left open, so that a monitor still takes the parts of a newer station.
const fault = z.object({ code: text, reason: text, remedy: text });

const check = z.object({
  name: text,
  spec: text,
  characteristic: text,
  value: z.number(),
  tolerance: z.number(),
  lowerLimit: z.number().optional(),
  least: z.number().optional(),
  greatest: z.number().optional(),
  warningLimits: z.object({ lower: z.number().optional(), upper: z.number() }).optional(),
  nearLimit: text.optional(),
  class: z.object({ name: text, number: count }).optional(),
  temperature: z.number().optional(),
  reference: z.looseObject({ diameter: z.number().optional() }).optional(),
  bonus: z.number().optional(),
  uncertainty: z.number().optional(),
  verdict,
  conventions: z.array(text),
  warnings: z.array(text),
  doubts: z.array(z.object({ code: text, text })).optional(),
});

const offset = z.object({
  tool: text,
  check: text,
  sequence: count,
  step: z.number(),
  total: z.number(),
  toolCount: count,
});
const offsetStatus = offset.extend({
  per: text,
  positive: text,
  pending: z.boolean(),
  maxTotal: z.number(),
  changeDue: z.boolean(),
});

const moment = z.iso.datetime().refine((time) => Date.parse(time) >= 0);
const event = z.object({
  id: z.uuid(),
  at: moment,
  kind: text,
  text,
  source: text.optional(),
  operator: text.optional(),
});
const masteredProbe = z.object({
  name: text,
  mastersMm: z.array(z.number()),
  zeroMm: z.number(),
  gain: z.number(),
  celsius: z.number().optional(),
});

const fields = z.object({ batch: field, machine: field, spindle: field, operator: field, tool: field }).partial();

const part = z.object({
  ...series,
  ...fields.shape,
  mastering: z.object({ masteredAt: moment, probes: z.array(masteredProbe) }).optional(),
  events: z.array(event).optional(),
  id: z.uuid(),
  serial: text.optional(),
  measuredAt: moment,
  verdict: z.enum([...verdict.options, "no-result"]),
  results: z.array(check),
  refusedChecks: z
    .array(z.object({ name: text, verdict: z.literal("no-result"), error: fault, position: count }))
    .optional(),
  request: count.optional(),
  offsets: z.array(offset).max(200).optional(),
  error: fault.optional(),
  controller: z.object({ runtime: text, build: text, moduleId: text, busyMicroseconds: z.number() }).optional(),
  planDigest: text,
});

const status = z.object({
  ...series,
  phase: z.enum(["ready", "measuring", "judged", "no-result", "stopped", "offline"]),
  start: z.enum(["request", "auto"]),
  obstacle: fault.optional(),
  partCount: count,
  lastPartId: text.optional(),
  devices: z.array(z.object({ name: text, ok: z.boolean(), detail: text })).max(200),
  notices: z.array(text).max(2000).optional(),
  offsets: z.array(offsetStatus).max(200).optional(),
  plans: z
    .array(z.object({ part: text, number: count.optional(), prefixes: z.array(text), chosen: z.boolean() }))
    .optional(),
  mastering: z.object({ masters: count, next: count, minutesLeft: count }).optional(),
  fields: fields.optional(),
  disk: z.object({ freeBytes: z.number(), totalBytes: z.number(), low: z.boolean() }).optional(),
  backup: z.object({ lastAt: moment.optional(), error: text.optional() }).optional(),
});

const database = z.string().regex(/^[0-9a-f]{32}$/);
const svg = z.string().optional();

export const partMessage = z.object({
  database,
  number: count,
  orderKey: count.max(ALL_TIME.toMs).optional(),
  previousId: z.uuid().optional(),
  part: part.transform((known) => known as PartRecord),
});
export const statusMessage = z.object({
  database,
  publishedThrough: count,
  publishedId: z.uuid().optional(),
  status: status.transform((known) => known as StationStatus),
});
/** The unit and the language that pictures are wanted in. */
export const pictureNotation = z.object({
  lengths: z.enum(["mm", "um", "in"]).optional(),
  language: z.enum(["en", "de", "fr"]).optional(),
});
export type PictureNotation = z.infer<typeof pictureNotation>;
export const askMessage = z.union([
  z.object({ database, partsAfter: count }),
  z.object({ picturesOf: z.uuid(), notation: pictureNotation.optional() }),
]);
export const picturesMessage = z.object({
  id: z.uuid(),
  notation: pictureNotation.optional(),
  pictures: z.object({ checks: z.array(z.object({ plot: svg, spectrum: svg })), note: text.optional() }),
});

/** Undefined for anything else that someone has published there. */
export function readMessage<Message>(schema: z.ZodType<Message>, payload: Buffer): Message | undefined {
  if (payload.length > MAX_MESSAGE_BYTES) return undefined;
  try {
    return schema.safeParse(JSON.parse(payload.toString())).data;
  } catch {
    return undefined;
  }
}
