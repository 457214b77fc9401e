// A plan's features: what their keys say, and the files that they name.
import { resolve } from "node:path";
import { parseExclusion } from "../input/exclusion.js";
import { type ProbeFile, type ReadOptions, readProbeFile } from "../input/probe-file.js";
import { quote } from "../input/refusal.js";
import { readSpindleError } from "../input/spindle-error.js";
import { type DrawnLimits, parseLimits } from "../language/limits.js";
import { isSpread } from "../../common/types/sizes.js";
import type { Mount, Nominal, PlanFeature } from "../../common/types/plan.js";
import type { Vector } from "../../common/types/probe-data.js";
import { areSquare } from "../../common/geometry/vector.js";
import { checkFeatureKeys, modifiersOf } from "./feature-keys.js";
import { joinFiles, readPattern } from "./patterns.js";
import type { PlanText } from "./plan-text.js";
import type { FeatureEntry } from "./schema.js";
import { readThermal } from "./thermal.js";
import { BACKSLASH_REMEDY, type Path } from "./yaml-values.js";

export function toVector([x, y, z]: number[]): Vector {
  return [x, y, z];
}

function withoutAbsent<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}

/** What the plan says of a feature's file. */
export function readOptionsOf(entry: FeatureEntry): ReadOptions {
  const { columns, unit, angleUnit, decimal, pitch, sheet, pointSet } = entry;
  return {
    ...{ unit, angleUnit, decimal, sheet, pointSet },
    columns: typeof columns === "string" ? columns.trim().split(/\s*,\s*/) : columns,
    pitch: typeof pitch === "number" ? [pitch, pitch] : pitch && [pitch[0], pitch[1]],
  };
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
    checkFeatureKeys(this.entry, this.fail.bind(this));
    if (this.plan.values.place([...this.path, "pitch"])?.written?.includes(","))
      this.fail(["pitch"], "has a pitch that may be one number or two", "Write 2.5 for one, or [2, 5] for x and y.");
    const drawn = await this.readSize();
    const { type, internal = drawn?.internal, outward, radius, tipRadius, exclude, removeDirt, tension } = this.entry;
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
      size: drawn?.limitsMm,
      sizeRule: drawn?.rule,
      probes: this.entry.probes?.map(({ at }) => ({ at })),
      mount: this.mount(),
      ...readThermal(this.plan, this.name, this.entry),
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

  /** Of each of three probes. */
  async readProbes(): Promise<(ProbeFile | undefined)[]> {
    const files: (ProbeFile | undefined)[] = [];
    for (const [i, { file }] of (this.entry.probes ?? []).entries())
      files.push(await this.readProbed(["probes", i, "file"], file));
    return files;
  }

  private readProbed(keys: Path, file: string | undefined): Promise<ProbeFile | undefined> {
    return this.readFile(keys, file, (path) => readProbeFile(path, readOptionsOf(this.entry)));
  }

  fail(keys: Path, complaint: string, remedy: string): never {
    this.plan.fail([...this.path, ...keys], `feature ${quote(this.name)} ${complaint}.`, remedy);
  }

  private async readSize(): Promise<DrawnLimits | undefined> {
    const { size, internal } = this.entry;
    if (typeof size !== "string") return size && { limitsMm: [size[0], size[1]] };
    const drawn = await this.plan.reading([...this.path, "size"], () => parseLimits(size));
    if (drawn.limitsMm[0] <= 0) this.fail(["size"], "has a least size that is not above 0", "Check its deviations.");
    if (internal !== undefined && drawn.internal !== undefined && internal !== drawn.internal) {
      const [own, drawnFor] = internal ? ["internal", "a shaft"] : ["external", "a hole"];
      this.fail(["size"], `is ${own}, and ${size} is ${drawnFor}`, "Capitals mean a hole, and small letters a shaft.");
    }
    if (modifiersOf(drawn.rule).some(isSpread))
      this.fail(["size"], "has SR or SQ beside its size", "Make it a check of its own, with limits.");
    return drawn;
  }

  private mount(): Mount | undefined {
    const { type, source } = this.entry;
    if (!source || source.folder !== undefined || (source.sections?.length ?? 1) > 1) return undefined;
    const { at = 0, z, radius } = { ...source, ...source.sections?.[0] };
    return withoutAbsent<Mount>({ atDeg: at, zeroMm: type === "plane" ? z : radius });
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
