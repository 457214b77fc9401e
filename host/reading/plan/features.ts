// A plan's features: what each type may have, and the files that they name.
import { resolve } from "node:path";
import { parseExclusion } from "../input/exclusion.js";
import { type ProbeFile, readProbeFile } from "../input/probe-file.js";
import { quote } from "../input/refusal.js";
import { readSpindleError } from "../input/spindle-error.js";
import type { FeatureType, Nominal, PlanFeature } from "../../common/types/plan.js";
import type { Vector } from "../../common/types/probe-data.js";
import { areSquare } from "../../common/geometry/vector.js";
import { joinFiles, readPattern } from "./patterns.js";
import type { PlanText } from "./plan-text.js";
import type { FeatureEntry } from "./schema.js";
import { BACKSLASH_REMEDY, type Path } from "./yaml-values.js";

const READING_KEYS = ["columns", "unit", "angleUnit", "decimal", "pitch", "sheet", "pointSet"] as const;
const SIZED: FeatureType[] = ["circle", "cylinder", "sphere", "slab"];
const NOMINAL_KEYS: Record<string, FeatureType[] | undefined> = {
  diameter: ["circle", "cylinder", "cone", "sphere", "torus"],
  tubeDiameter: ["torus"],
  angle: ["cone"],
  width: ["slab"],
  projection: ["slab"],
  file: ["profile", "surface"],
};

export function toVector([x, y, z]: number[]): Vector {
  return [x, y, z];
}

function withoutAbsent<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}

export class FeatureReader {
  private readonly path: Path;

  constructor(
    private readonly plan: PlanText,
    private readonly folder: string,
    private readonly name: string,
    private readonly entry: FeatureEntry,
  ) {
    this.path = ["features", name];
  }

  /** Everything but the probe data. */
  async describe(): Promise<PlanFeature> {
    this.checkKeys();
    const { type, internal, outward, size, radius, tipRadius, exclude, removeDirt, tension } = this.entry;
    const { spindleError, targets, threadDiameter, source, arc } = this.entry;
    const readExclusions = (): PlanFeature["exclude"] =>
      exclude === undefined ? undefined : [exclude].flat().map(parseExclusion);
    const nominal = await this.readNominal();
    if (nominal?.projection && nominal.direction && !areSquare(nominal.projection, nominal.direction))
      this.fail(
        ["nominal", "projection"],
        "has a projection that leaves its median plane",
        "Make it square to direction.",
      );
    return withoutAbsent<PlanFeature>({
      ...{ type, internal, radius, tipRadius, removeDirt, tension, threadDiameter, arc },
      live: source && (source.folder === undefined ? "probe" : "folder"),
      outward: outward && this.unitVector(["outward"], outward),
      size: size && [size[0], size[1]],
      targets: targets?.map(({ point, diameter }) => ({ point: toVector(point), diameter })),
      exclude: await this.plan.reading([...this.path, "exclude"], readExclusions),
      nominal,
      pattern: readPattern(this.entry, nominal, this.fail.bind(this)),
      spindleError: await this.readFile(["spindleError"], spindleError, readSpindleError),
    });
  }

  /** `pointCounts` says how many points came from each of several files. */
  async readData(): Promise<(ProbeFile & { pointCounts?: number[] }) | undefined> {
    const { file } = this.entry;
    if (!Array.isArray(file)) return this.readProbed(["file"], file);
    const files: ProbeFile[] = [];
    for (const [i, each] of file.entries()) files.push((await this.readProbed(["file", i], each))!);
    return { ...joinFiles(files, this.fail.bind(this)), pointCounts: files.map(({ data }) => data.x!.length) };
  }

  private readProbed(keys: Path, file: string | undefined): Promise<ProbeFile | undefined> {
    const { columns, unit, angleUnit, decimal, pitch, sheet, pointSet } = this.entry;
    const steps = pitch === undefined ? undefined : [pitch, pitch].flat();
    return this.readFile(keys, file, (path) =>
      readProbeFile(path, {
        ...{ unit, angleUnit, decimal, sheet, pointSet },
        columns: typeof columns === "string" ? columns.trim().split(/\s*,\s*/) : columns,
        pitch: steps && [steps[0], steps[1]],
      }),
    );
  }

  fail(keys: Path, complaint: string, remedy: string): never {
    this.plan.fail([...this.path, ...keys], `feature ${quote(this.name)} ${complaint}.`, remedy);
  }

  private checkKeys(): void {
    const { type, file, source, size, nominal = {} } = this.entry;
    if (type === "spindle") {
      const extra = Object.keys(this.entry).find((key) => key !== "type" && key !== "nominal");
      if (extra) this.fail([extra], `is the gauge's own axis, so it takes no ${extra}`, "Remove it.");
    } else if ((file === undefined) === (source === undefined)) {
      this.fail(
        [],
        `has ${file ? "both a file and a source" : "no probe data"}`,
        "Give it a file or, at a station, a source.",
      );
    }
    const idle = READING_KEYS.find((key) => file === undefined && this.entry[key] !== undefined);
    if (idle) this.fail([idle], `has no file for ${idle} to describe`, "Remove it, or put it under source.");
    if (this.plan.values.place([...this.path, "pitch"])?.written?.includes(","))
      this.fail(["pitch"], "has a pitch that may be one number or two", "Write 2.5 for one, or [2, 5] for x and y.");
    if (size && !SIZED.includes(type))
      this.fail(["size"], `is a ${type}, which has no size`, `Sizes are for: ${SIZED.join(", ")}.`);
    if (size && size[0] > size[1])
      this.fail(["size"], "has its least size above its greatest", "Write [least, greatest], with decimal points.");
    const unsuited = Object.keys(nominal).find((key) => NOMINAL_KEYS[key]?.includes(type) === false);
    if (unsuited)
      this.fail(
        ["nominal", unsuited],
        `is a ${type}, which has no nominal ${unsuited}`,
        "Remove it, or change the type.",
      );
    if (NOMINAL_KEYS.file?.includes(type) && nominal.file === undefined)
      this.fail(
        ["nominal"],
        `is a ${type}, but has no nominal shape`,
        "Give nominal a file: a CSV or DXF outline, or an STL.",
      );
  }

  private unitVector(keys: Path, components: number[]): Vector {
    const length = Math.hypot(...components);
    if (length === 0) this.fail(keys, "has a direction of length 0", "Give one such as [0, 0, 1].");
    return toVector(components.map((component) => component / length));
  }

  private async readNominal(): Promise<Nominal | undefined> {
    if (!this.entry.nominal) return undefined;
    const { point, direction, projection, file, ...sizes } = this.entry.nominal;
    return withoutAbsent<Nominal>({
      ...sizes,
      point: point && toVector(point),
      direction: direction && this.unitVector(["nominal", "direction"], direction),
      projection: projection && this.unitVector(["nominal", "projection"], projection),
      shape: await this.readFile(["nominal", "file"], file, async (path) =>
        (await import("../input/nominal-shape.js")).readNominalShape(path),
      ),
    });
  }

  private async readFile<Content>(
    keys: Path,
    written: string | undefined,
    read: (path: string) => Promise<Content>,
  ): Promise<Content | undefined> {
    if (written === undefined) return undefined;
    // What YAML makes of "data\top.csv", "data\Left.csv" and the like.
    if (/[\p{Cc}\u00a0\u2028\u2029]/u.test(written))
      this.fail(keys, "has a control character in a path", BACKSLASH_REMEDY);
    return this.plan.reading([...this.path, ...keys], () => read(resolve(this.folder, written.replaceAll("\\", "/"))));
  }
}
