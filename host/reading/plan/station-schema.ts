// The plan's keys that only a station reads. docs/station.md explains them.
import { z } from "zod";

const text = z.string().min(1).max(200);
const millimetres = z.number().min(-1e5).max(1e5);
const amplitude = z.number().min(0).max(10);
const lengthUnit = z.enum(["mm", "um", "in"]);

function countDefined(...values: unknown[]): number {
  return values.filter((value) => value !== undefined).length;
}

const probeSchema = z
  .strictObject({
    serial: text.optional().describe("The probe's serial port."),
    tcp: text.optional().describe("HOST:PORT of a probe or a serial device server."),
    stdin: z.literal(true).optional().describe("Read the station's standard input."),
    format: z.enum(["mux10", "sylvac", "heidenhain", "keyence", "pattern"]),
    pattern: text.optional().describe("For format pattern: one line, such as '{angle};{1};{2}'."),
    baud: z.int().min(50).max(4_000_000).optional(),
    framing: z.enum(["8N1", "8N2", "8E1", "8O1", "7E1", "7E2", "7O1", "7O2"]).optional(),
    request: z.string().max(40).optional().describe("Sent to ask for each reading. Empty if the probe sends unasked."),
    unit: lengthUnit.optional().describe("Of readings whose telegrams name none. Default mm."),
    index: text.optional().describe("The line that arrives once a turn, at 0°."),
    rpm: z.number().min(0.01).max(6000).optional().describe("The spindle's speed. With index, turns are held to it."),
    minReadings: z.int().min(8).max(100_000).optional().describe("Fewer in a turn give no result. Default 50."),
    maxGap: z.number().min(0.01).max(360).optional().describe("Degrees without a reading. Default 15."),
    maxFrozen: z.number().min(10).max(360).optional().describe("Degrees of identical readings. Default 180."),
    timeout: z.number().min(0.05).max(3600).optional().describe("Seconds without a reading. Default 5."),
  })
  .refine((probe) => countDefined(probe.serial, probe.tcp, probe.stdin) === 1, "give one of serial, tcp and stdin")
  .refine((probe) => (probe.format === "pattern") === (probe.pattern !== undefined), {
    error: "pattern goes with format: pattern, and only with that",
  })
  .refine((probe) => (probe.pattern?.includes("{angle}") ?? false) === (countDefined(probe.index, probe.rpm) === 0), {
    error: "angles come either from {angle} in the pattern, or from index, rpm or both",
  });

const masterSchema = z.strictObject({
  values: z.array(millimetres).min(1).max(2).describe("What each master should read. One sets zero, two also gain."),
  hours: z.number().positive().max(8760).optional().describe("How long a mastering holds. Default 8."),
});

const traceKeys = {
  probe: text.optional().describe("One of station.probes."),
  channel: z.int().min(1).max(99).optional().describe("Default 1."),
  z: millimetres.optional().describe("The probe's height. On a face, the height at reading 0."),
  radius: z.number().positive().max(1e5).optional().describe("The radius at reading 0. On a face, the probe's."),
  at: z.number().min(-360).max(360).optional().describe("The part's angle under this probe when the spindle is at 0°."),
  invert: z.boolean().optional().describe("The reading falls as the radius or height grows."),
  master: masterSchema.optional(),
};

const simulationSchema = z.strictObject({
  points: z.int().min(36).max(36_000).optional().describe("Readings in a turn. Default 720."),
  lobes: z.int().min(2).max(15).optional().describe("Default 3."),
  lobing: amplitude.optional().describe("The lobes' amplitude with a fresh tool."),
  chatter: amplitude.optional().describe("The chatter's amplitude with a fresh tool."),
  eccentricity: amplitude.optional().describe("Typical offset from the part's own axis."),
  noise: amplitude.optional().describe("The readings' standard deviation."),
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
export const stationSchema = z.strictObject({
  name: z.string().min(1).max(80).optional().describe("Shown on dashboards. Default: the computer's name."),
  start: z.enum(["request", "auto"]).optional().describe("Wait for a start signal, or measure part after part."),
  keepTraceDays: z.number().positive().optional().describe("Raw traces older than this are pruned."),
  probes: z.record(text, probeSchema).optional(),
});

export type SourceSettings = z.infer<typeof sourceSchema>;
export type StationSettings = z.infer<typeof stationSchema>;
export type ProbeSettings = z.infer<typeof probeSchema>;
