// The keys of a plan file. docs/plans.md explains them, and docs/plan.schema.json is generated from here.
import { z } from "zod";
import { ASSOCIATIONS } from "../language/vocabulary.js";
import { MAX_COORDINATE_MM } from "../../common/limits.js";
import { DOUBT_CODES } from "../../common/types/doubts.js";
import { LARGEST_EXPANSION } from "../../common/temperature.js";
import { SIZE_MODIFIERS } from "../../common/types/sizes.js";
import type { Association } from "../../common/types/specification.js";
import { channelSchema, sourceSchema, stationSchema } from "./station-schema.js";

export const PLAN_VERSION = 1;

const MOST_MEMBERS = 500;

const name = z.string().min(1).max(200);
const path = z.string().min(1).max(1000);
const coordinate = z.number().min(-MAX_COORDINATE_MM).max(MAX_COORDINATE_MM);
const length = z.number().positive().max(MAX_COORDINATE_MM);
const vector = z.array(coordinate).length(3);
const uncertainty = z.number().min(0).max(MAX_COORDINATE_MM);
const doubtCodes = z.array(z.enum(DOUBT_CODES));

function oneOrMore<Item extends z.ZodType>(item: Item): z.ZodUnion<[Item, z.ZodArray<Item>]> {
  return z.union([item, z.array(item).min(1)]);
}

const limitPair = z.array(coordinate).length(2);
const temperature = z.union([z.number(), channelSchema]);
const expansion = z.number().min(-1e-5).max(LARGEST_EXPANSION);
const sizeModifier = z.enum(SIZE_MODIFIERS);

export const thermalKeys = {
  temperature: temperature.optional().describe("The part's, in °C, or the channel that reads it."),
  expansion: expansion.optional().describe("The part's coefficient per kelvin, such as 11.5e-6."),
  masterTemperature: temperature.optional().describe("The master's when it is read, or the channel that reads it."),
  masterExpansion: expansion.optional().describe("The master's coefficient. Default: the part's."),
  temperatureRange: z
    .array(z.number().min(-100).max(500))
    .length(2)
    .optional()
    .describe("Any other temperature gives no result. Default [5, 60]."),
};

const oneOfThreeSchema = z.strictObject({
  at: z.number().min(-360).max(360).describe("It reads the part at the spindle's angle plus this."),
  file: path.optional(),
  channel: z.int().min(1).max(99).optional().describe("At a station: its channel of the source's probe."),
});

const nominalSchema = z.strictObject({
  point: vector.optional().describe("A point on the feature, or on its axis or median plane."),
  direction: vector.optional().describe("An axis or a normal. A plane's points out of the material."),
  diameter: length.optional().describe("Of a cone, at its point. Of a torus, through the tube's middle."),
  tubeDiameter: length.optional().describe("Of a torus."),
  angle: z.number().gt(0).lt(180).optional().describe("A cone's full angle. It opens along direction."),
  width: length.optional().describe("Of a slab."),
  projection: vector.optional().describe("Of a slab: the way that a projected zone runs from its point."),
  file: path.optional().describe("A CSV or DXF outline, or an STL surface."),
});

const featureSchema = z.strictObject({
  type: z.enum([
    "point",
    "line",
    "plane",
    "circle",
    "cylinder",
    "cone",
    "sphere",
    "torus",
    "slab",
    "profile",
    "surface",
    "spindle",
  ]),
  file: oneOrMore(path)
    .optional()
    .describe("The probe data, relative to the plan. A pattern may list one for each member."),
  source: sourceSchema.optional().describe("At a station: where each part's probe data comes from."),
  columns: oneOrMore(name).optional().describe("Of a file without a header; _ skips one."),
  unit: name.optional().describe("Of the file's lengths, where it states none."),
  angleUnit: name.optional().describe("Of the file's angles, where it states none."),
  decimal: z.enum(["point", "comma"]).optional().describe("The file's decimal mark, if in doubt."),
  pitch: z
    .union([length, z.array(length).length(2)])
    .optional()
    .describe("The file is a grid of heights with this spacing."),
  sheet: name.optional().describe("Of a workbook with several."),
  pointSet: name.optional().describe("Of a QIF file with several."),
  internal: z.boolean().optional().describe("A bore or a slot."),
  outward: vector.optional().describe("Out of the probed face's material, in the gauge's frame."),
  size: z
    .union([name, z.array(length).length(2)])
    .optional()
    .describe("As drawn, such as 25 H7, or the least and the greatest diameter or width."),
  probes: z.array(oneOfThreeSchema).length(3).optional().describe("Three probes, which take out the spindle's motion."),
  ...thermalKeys,
  nominal: nominalSchema.optional().describe("The theoretically exact geometry, in the drawing's frame."),
  radius: length.optional().describe("The part's radius at reading 0."),
  tipRadius: length.optional().describe("The data is the path of the centre of a ball tip of this radius."),
  exclude: oneOrMore(name).optional().describe('Degrees to leave out, such as "345:11", or auto.'),
  arc: z.number().gt(0).max(360).optional().describe("Only so many degrees are meant to be probed."),
  removeDirt: z.number().min(0).max(0.1).optional().describe("The largest share of the samples to remove as dirt."),
  tension: z.number().min(0).max(1).optional().describe("Of a spline filter. Default 0."),
  spindleError: path.optional().describe("A saved spindle error, to subtract from each trace."),
  pattern: z
    .strictObject({
      count: z.int().min(2).max(MOST_MEMBERS),
      about: vector.optional().describe("A point on a bolt circle's axis."),
      step: vector.optional().describe("From one member of a row to the next."),
    })
    .optional()
    .describe("The feature is a bolt circle or a row, and its nominal is the first member."),
  targets: z
    .array(z.strictObject({ point: vector, diameter: length }))
    .min(1)
    .optional()
    .describe("Datum targets: circles in the drawing's frame."),
  threadDiameter: z.enum(["LD", "MD", "PD"]).optional().describe("Which diameter of a thread the data describes."),
});

const checkSchema = z.strictObject({
  name,
  feature: oneOrMore(name).optional().describe("Several for a pattern, CZ, SZ or UF."),
  spec: oneOrMore(z.string()).optional().describe("A tolerance indicator, or several that are stacked."),
  size: z
    .union([z.literal([true, "E", ...SIZE_MODIFIERS]), z.strictObject({ lower: sizeModifier, upper: sizeModifier })])
    .optional()
    .describe("Hold the feature to its size limits: as drawn, by a modifier of ISO 14405-1, or by one for each limit."),
  formula: z.string().optional().describe("Over the features' readings, such as range(inner + outer)."),
  limits: z
    .union([name, length, limitPair])
    .optional()
    .describe("Of a formula, SR or SQ: as drawn, or [least, greatest]."),
  warn: z
    .union([name, length, limitPair])
    .optional()
    .describe("Warning limits: an upper one, [lower, upper], or such as 80 %."),
  classes: z
    .union([z.int().min(2).max(99), z.record(name, limitPair)])
    .optional()
    .describe("For selective assembly: how many equal classes, or each one's limits by its name."),
  harmonics: z.record(z.string(), length).optional().describe('The largest amplitude by UPR, such as 3 or "10-50".'),
  uncertainty: uncertainty.optional().describe("The standard uncertainty of the value."),
  accept: doubtCodes.optional().describe("Doubts that do not count in this check."),
});

const defaultsSchema = z.strictObject({
  filter: name.optional().describe("For every indicator without a filter, such as G50-."),
  formFilter: name.optional().describe("In place of filter, for form tolerances."),
  orientationFilter: name.optional().describe("In place of filter, for orientation tolerances."),
  locationFilter: name.optional().describe("In place of filter, for location tolerances."),
  association: z
    .enum(Object.keys(ASSOCIATIONS) as Association[])
    .optional()
    .describe("For form tolerances."),
  datumAssociation: z.enum(["minimax", "least-squares"]).optional().describe("Either is kept outside the material."),
  uncertainty: uncertainty.optional().describe("For every check that states none."),
  ...thermalKeys,
});

export const planSchema = z
  .strictObject({
    version: z.literal(PLAN_VERSION).optional().describe("Of the plan format."),
    part: name,
    defaults: defaultsSchema.optional().describe("What the drawing's title block sets."),
    points: z.record(name, vector).optional().describe('Named places in the drawing\'s frame, for "between".'),
    features: z.record(name, featureSchema).describe("By name. A datum's name is its letter."),
    checks: z.array(checkSchema).min(1),
    accept: doubtCodes.optional().describe("Doubts that count in no check."),
    station: stationSchema.optional(),
  })
  .meta({ title: "formgauge plan", description: "A part's features and checks, in millimetres and degrees." });

/** A plan file as written, once it is valid. */
export type PlanDocument = z.infer<typeof planSchema>;
export type FeatureEntry = z.infer<typeof featureSchema>;
export type CheckEntry = z.infer<typeof checkSchema>;

export function planJsonSchema(): object {
  // Editors' YAML support knows draft 7 best.
  return z.toJSONSchema(planSchema, { target: "draft-7" });
}
