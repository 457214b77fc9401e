// The plan's keys that only a station reads. docs/station.md explains them.
import { z } from "zod";

const text = z.string().min(1).max(200);
const prefix = z.string().min(1).max(40);
const millimetres = z.number().min(-1e5).max(1e5);
const amplitude = z.number().min(0).max(10);
const lengthUnit = z.enum(["mm", "um", "in"]);

function countDefined(...values: unknown[]): number {
  return values.filter((value) => value !== undefined).length;
}

const connectionKeys = {
  serial: text.optional().describe("The serial port."),
  tcp: text.optional().describe("HOST:PORT of the instrument or a serial device server."),
  baud: z.int().min(50).max(4_000_000).optional(),
  framing: z.enum(["8N1", "8N2", "8E1", "8O1", "7E1", "7E2", "7O1", "7O2"]).optional(),
  request: z.string().max(40).optional().describe("Sent to ask for each reading. Empty if it sends unasked."),
  streams: z.boolean().optional().describe("It sends even while the spindle stands, so silence means that it is dead."),
};

const probeSchema = z
  .strictObject({
    ...connectionKeys,
    stdin: z.literal(true).optional().describe("Read the station's standard input."),
    format: z.enum(["mux10", "sylvac", "heidenhain", "keyence", "pattern"]),
    pattern: text.optional().describe("For format pattern: one line, such as '{angle};{1};{2}'."),
    unit: lengthUnit.optional().describe("Of readings whose telegrams name none. Default mm."),
    decimals: z.int().min(0).max(12).optional().describe("Digits after the point in that unit. Others give no result."),
    index: text.optional().describe("The line that arrives once a turn, at 0°."),
    rpm: z.number().min(0.01).max(6000).optional().describe("The spindle's speed. With index, turns are held to it."),
    minReadings: z.int().min(8).max(100_000).optional().describe("Fewer in a turn give no result. Default 50."),
    maxGap: z
      .number()
      .min(0.01)
      .max(360)
      .optional()
      .describe("Degrees without a reading. Default: a few steps, at most 15."),
    maxFrozen: z
      .number()
      .min(10)
      .max(360)
      .optional()
      .describe("Degrees of identical readings. Default: by their steps."),
    timeout: z.number().min(0.05).max(3600).optional().describe("Seconds without a reading. Default 5."),
  })
  .refine((probe) => countDefined(probe.serial, probe.tcp, probe.stdin) === 1, "give one of serial, tcp and stdin")
  .refine((probe) => (probe.format === "pattern") === (probe.pattern !== undefined), {
    error: "pattern goes with format: pattern, and only with that",
  });

const encoderSchema = z
  .strictObject({
    ...connectionKeys,
    pattern: text.describe("One line, with {angle} in degrees or with {count}."),
    countsPerTurn: z.number().positive().optional().describe("For {count}."),
    wrapsAt: z.int().positive().optional().describe("Where the counter starts again, if not after each turn."),
  })
  .refine((encoder) => countDefined(encoder.serial, encoder.tcp) === 1, "give one of serial and tcp")
  .refine(({ pattern, countsPerTurn }) => pattern.includes(countsPerTurn === undefined ? "{angle}" : "{count}"), {
    error: "the pattern needs {angle}, or {count} with countsPerTurn",
  });

const signalSchema = z
  .strictObject({
    from: z.enum(["cts", "dsr", "plc"]).describe("A serial port's line, or a Modbus coil."),
    serial: text.optional().describe("The port with that line. It may be a probe's."),
    invert: z.boolean().optional().describe("The signal is active while it is off."),
  })
  .refine(
    ({ from, serial }) => (from === "plc") === (serial === undefined),
    "serial goes with cts or dsr, and only with them",
  );

const masterSchema = z.strictObject({
  values: z.array(millimetres).min(1).max(2).describe("What each master should read. One sets zero, two also gain."),
  hours: z.number().positive().max(8760).optional().describe("How long a mastering holds. Default 8."),
});

/** Where a live temperature comes from. */
export const channelSchema = z.strictObject({
  probe: text.describe("One of station.probes."),
  channel: z.int().min(1).max(99).optional().describe("Default 1."),
});

const stillSchema = z.strictObject({
  seconds: z.number().min(0).max(60).optional().describe("Readings are averaged for at least so long. Default 0.5."),
  readings: z.int().min(1).max(10_000).optional().describe("And at least so many of each channel. Default 3."),
  maxSpread: amplitude.optional().describe("Readings that differ by more give no result. Default: half the tolerance."),
  maxRepeats: z
    .int()
    .min(2)
    .optional()
    .describe("So many parts with the very same reading give no result. Default 25."),
});

const offsetLength = z.number().positive().max(3);

const offsetSchema = z.strictObject({
  tool: z.string().min(1).max(40).describe("Its name at the machine."),
  check: text.describe("The size or formula that this tool makes."),
  per: z.enum(["diameter", "radius"]).describe("The value moves by as much as the offset, or by twice as much."),
  positive: z.enum(["larger", "smaller"]).describe("What a positive offset makes of the value."),
  target: millimetres.optional().describe("Default: the middle of the limits."),
  window: z.int().min(1).max(100).optional().describe("Parts in the running mean. Default 3."),
  deadBand: amplitude.optional().describe("A mean this near the target is left alone. Default: tolerance / 8."),
  gain: z.number().positive().max(1).optional().describe("The share of the mean's error to correct. Default 1."),
  maxStep: offsetLength
    .optional()
    .describe("The largest step, as the machine gets it. Default: a quarter of the tolerance."),
  skip: z.int().min(0).max(1000).describe("Parts that are already cut when an offset is applied."),
  maxTotal: offsetLength.describe("A total beyond this calls for a tool change."),
  wild: z
    .number()
    .positive()
    .optional()
    .describe("A part further from the target is not used. Default: the tolerance."),
  resolution: z.number().min(1e-4).max(0.1).optional().describe("Steps are whole multiples of this. Default 0.0001."),
});

const traceKeys = {
  probe: text.optional().describe("One of station.probes."),
  channel: z.int().min(1).max(99).optional().describe("Default 1."),
  z: millimetres.optional().describe("The probe's height. On a face, the height at reading 0."),
  radius: z.number().positive().max(1e5).optional().describe("The radius at reading 0. On a face, the probe's."),
  at: z.number().min(-360).max(360).optional().describe("The part's angle under this probe when the spindle is at 0°."),
  invert: z.boolean().optional().describe("The reading falls as the radius or height grows."),
  master: masterSchema.optional(),
  absolute: z.boolean().optional().describe("The reading is true without mastering, so a size may rest on it."),
  range: z.array(millimetres).length(2).optional().describe("The least and greatest reading with a part in the gauge."),
};

const simulationSchema = z.strictObject({
  points: z.int().min(36).max(36_000).optional().describe("Readings in a turn. Default 720."),
  lobes: z.int().min(2).max(15).optional().describe("Default 3."),
  lobing: amplitude.optional().describe("The lobes' amplitude with a fresh tool."),
  chatter: amplitude.optional().describe("The chatter's amplitude with a fresh tool."),
  eccentricity: amplitude.optional().describe("Typical offset from the part's own axis."),
  noise: amplitude.optional().describe("The readings' standard deviation."),
  reading: millimetres.optional().describe("What the probe reads halfway through a tool's life. Default 0."),
  wear: amplitude.optional().describe("By how much a tool's wear moves the surface over its life."),
});

/** A feature's `source`: where its probe data comes from, part after part. */
export const sourceSchema = z
  .strictObject({
    ...traceKeys,
    sections: z.array(z.strictObject(traceKeys)).min(1).max(64).optional().describe("Several probes on one feature."),
    folder: text.optional().describe("A watched folder, relative to the plan."),
    files: text.optional().describe("The names in the folder, such as '{serial}-A.csv'. Default: every file."),
    columns: z.array(text).max(64).optional().describe("Of files without a header."),
    unit: lengthUnit.optional().describe("Of files whose header names none."),
    simulate: simulationSchema.optional().describe("How the simulator shapes this feature."),
  })
  .refine((source) => source.folder === undefined || countDefined(source.probe, source.sections) === 0, {
    error: "a source is a folder or probes, not both",
  })
  .refine((source) => countDefined(source.probe, source.sections, source.folder, source.simulate) > 0, {
    error: "give probe, sections, folder or simulate",
  });

/** The plan's `station`. */
export const stationSchema = z
  .strictObject({
    name: z.string().min(1).max(80).optional().describe("Shown on dashboards. Default: the computer's name."),
    start: z.enum(["request", "auto"]).optional().describe("Wait for a start signal, or measure part after part."),
    number: z.int().min(1).max(65_535).optional().describe("By which a PLC chooses this plan among several."),
    prefixes: z.array(prefix).min(1).max(100).optional().describe("How this part's serial numbers begin."),
    labels: z
      .strictObject({ batch: prefix, machine: prefix, spindle: prefix, operator: prefix, tool: prefix })
      .partial()
      .optional()
      .describe("How the barcodes begin that set a trace field."),
    keepTraceDays: z.number().positive().optional().describe("Raw traces older than this are pruned."),
    probes: z.record(text, probeSchema).optional(),
    index: signalSchema.optional().describe("Comes once a turn, for probes that send no angle or index."),
    encoder: encoderSchema.optional().describe("Gives the angle, for probes that send no angle or index."),
    partPresent: signalSchema.optional().describe("Must be on throughout a cycle or a mastering."),
    still: z
      .union([z.literal(true), stillSchema])
      .optional()
      .describe("The part does not turn: a start takes one averaged reading of each probe."),
    offsets: z.array(offsetSchema).max(32).optional().describe("Tool offsets, back to the machine."),
  })
  .refine((station) => countDefined(station.index, station.encoder) < 2, "give index or encoder, not both");

export type ChannelSettings = z.infer<typeof channelSchema>;
export type OffsetSettings = z.infer<typeof offsetSchema>;
export type StillSettings = z.infer<typeof stillSchema>;
export type EncoderSettings = z.infer<typeof encoderSchema>;
export type SignalSettings = z.infer<typeof signalSchema>;
export type SourceSettings = z.infer<typeof sourceSchema>;
export type StationSettings = z.infer<typeof stationSchema>;
export type ProbeSettings = z.infer<typeof probeSchema>;
