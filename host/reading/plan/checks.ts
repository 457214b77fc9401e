// A plan's checks, held against the features and points that they name.
import { quote } from "../input/refusal.js";
import { parseFormula } from "../language/formula.js";
import { parseLimits } from "../language/limits.js";
import { parseSpecification } from "../language/parse.js";
import { suggestion } from "../language/suggest.js";
import { AUXILIARIES } from "../language/vocabulary.js";
import { featuresOf } from "../../common/formula.js";
import type { PlanCheck } from "../../common/types/plan.js";
import { isSpread } from "../../common/types/sizes.js";
import type { Specification } from "../../common/types/specification.js";
import { modifiersOf } from "./feature-keys.js";
import { readNumber } from "./grading.js";
import { memberCount } from "./patterns.js";
import type { PlanText } from "./plan-text.js";
import type { CheckEntry, FeatureEntry, PlanDocument } from "./schema.js";
import type { Path } from "./yaml-values.js";

type Own<Kind> = Omit<Extract<PlanCheck, { kind: Kind }>, "name" | "features">;
type HarmonicLimit = Extract<PlanCheck, { kind: "harmonics" }>["limits"][number];

/** One value or each of a list, with its place. */
function eachWithPlace(given: string | string[], path: Path): [string, Path][] {
  return typeof given === "string" ? [[given, path]] : given.map((item, index) => [item, [...path, index]]);
}

export class CheckReader {
  constructor(
    private readonly plan: PlanText,
    private readonly document: PlanDocument,
  ) {}

  async readChecks(): Promise<PlanCheck[]> {
    const checks = new Map<string, PlanCheck>();
    for (const [index, entry] of this.document.checks.entries()) {
      if (checks.has(entry.name))
        this.plan.fail(["checks", index, "name"], `two checks are named ${quote(entry.name)}.`, "Rename one.");
      checks.set(entry.name, await this.readCheck(entry, ["checks", index]));
    }
    return [...checks.values()];
  }

  private async readCheck(entry: CheckEntry, path: Path): Promise<PlanCheck> {
    const { name, spec, size, formula, harmonics, uncertainty, accept } = entry;
    if ([spec, size, formula, harmonics].filter((kind) => kind !== undefined).length !== 1)
      this.plan.fail(
        path,
        `check ${quote(name)} needs exactly one of spec, size, formula and harmonics.`,
        "Make a check of each.",
      );
    const hasOwnLimits = formula !== undefined || (size !== true && isSpread(size));
    if (hasOwnLimits !== (entry.limits !== undefined)) {
      const reason = `check ${quote(name)} ${hasOwnLimits ? "needs limits" : "takes no limits of its own"}.`;
      this.plan.fail([...path, "limits"], reason, "A formula, SR and SQ have limits, as in limits: [0, 0.01].");
    }
    const common = { name, ...(uncertainty !== undefined && { uncertainty }), ...(accept && { accept }) };
    if (formula !== undefined) {
      const own = await this.readFormula(formula, entry, path);
      return { ...common, features: featuresOf(own.formula), ...own };
    }
    const features = this.readFeatureNames(entry, path);
    const base = { ...common, features };
    if (harmonics) return { ...base, kind: "harmonics", limits: this.readHarmonics(harmonics, [...path, "harmonics"]) };
    if (spec === undefined) return { ...base, ...(await this.readSize(entry, features, path)) };
    const specifications: Specification[] = [];
    for (const [text, place] of eachWithPlace(spec, [...path, "spec"])) {
      const specification = await this.plan.reading(place, () => parseSpecification(text));
      this.checkNames(specification, features, place);
      specifications.push(specification);
    }
    return { ...base, kind: "tolerance", specifications };
  }

  /** One number alone is an upper limit. */
  private async readLimits({ limits }: CheckEntry, path: Path): Promise<[lower: number | undefined, upper: number]> {
    const place = [...path, "limits"];
    if (typeof limits === "number") return [undefined, limits];
    if (typeof limits !== "string") {
      if (limits![0] < limits![1]) return [limits![0], limits![1]];
      this.plan.fail(place, "the limits leave no room between them.", "Write [least, greatest].");
    }
    if (readNumber(limits) > 0) return [undefined, readNumber(limits)];
    const { limitsMm, rule } = await this.plan.reading(place, () => parseLimits(limits));
    if (rule) this.plan.fail(place, "a modifier means nothing in these limits.", "Remove it.");
    return limitsMm;
  }

  private async readSize(entry: CheckEntry, features: string[], path: Path): Promise<Own<"size">> {
    const rule = entry.size === true ? undefined : entry.size;
    if (isSpread(rule)) {
      const [lowerMm = 0, spreadLimitMm] = await this.readLimits(entry, path);
      if (lowerMm === 0) return { kind: "size", rule, spreadLimitMm };
      this.plan.fail([...path, "limits"], `${rule} has an upper limit only.`, "Write it as in limits: [0, 0.004].");
    }
    if (modifiersOf(rule).some(isSpread))
      this.plan.fail([...path, "size"], "SR and SQ are no sizes to hold to a size's limit.", "Make a check of each.");
    this.requireSizes(features, [...path, "size"], "a size check");
    return { kind: "size", ...(rule && { rule }) };
  }

  private async readFormula(text: string, entry: CheckEntry, path: Path): Promise<Own<"formula">> {
    const place = [...path, "formula"];
    if (entry.feature !== undefined)
      this.plan.fail([...path, "feature"], "a formula names its own features.", "Remove the key feature.");
    const formula = await this.plan.reading(place, () => parseFormula(text));
    for (const name of featuresOf(formula)) this.lookUp(name, place, "feature");
    const [lowerMm, upperMm] = await this.readLimits(entry, path);
    const isRange = formula.kind === "reduction" && formula.reducer === "range";
    // Without a lower limit, a probe that reads far too little would pass.
    if (lowerMm === undefined && !isRange)
      this.plan.fail([...path, "limits"], "only a range may do without a lower limit.", "Write [least, greatest].");
    // Zero is a range's natural bound, and no limit to keep away from.
    const lower = isRange && lowerMm === 0 ? undefined : lowerMm;
    return { kind: "formula", text: text.trim().replace(/\s+/g, " "), formula, lowerMm: lower, upperMm };
  }

  private lookUp(name: string, path: Path, role: string): FeatureEntry {
    const { features } = this.document;
    if (Object.hasOwn(features, name)) return features[name];
    const otherCase = role === "datum" && Object.keys(features).find((known) => known.toUpperCase() === name);
    const remedy = otherCase
      ? `A datum's name is in capitals: rename the feature ${quote(otherCase)}.`
      : suggestion(name, Object.keys(features), "Add it under features.");
    this.plan.fail(path, `the ${role} ${quote(name)} is not among the plan's features.`, remedy);
  }

  private readFeatureNames({ feature }: CheckEntry, path: Path): string[] {
    if (feature === undefined)
      this.plan.fail(path, `checks.${Number(path[1]) + 1}.feature is missing.`, "Name one of the plan's features.");
    const names = new Set<string>();
    for (const [written, place] of eachWithPlace(feature, [...path, "feature"])) {
      const name = written.normalize("NFC");
      if (this.lookUp(name, place, "feature").type === "spindle")
        this.plan.fail(place, `${quote(name)} is the spindle, which can only be a datum.`, "Name a probed feature.");
      if (names.has(name)) this.plan.fail(place, `the feature ${quote(name)} is listed twice.`, "List it once.");
      names.add(name);
    }
    return [...names];
  }

  private requireSizes(names: string[], path: Path, purpose: string): void {
    const lacking = names.find((name) => !this.document.features[name].size);
    if (lacking !== undefined)
      this.plan.fail(
        path,
        `${purpose} needs the size limits of ${quote(lacking)}.`,
        "Give it size: [least, greatest].",
      );
  }

  private checkNames(spec: Specification, features: string[], path: Path): void {
    const referred = AUXILIARIES.flatMap(({ key }) => spec[key]?.datum ?? []);
    for (const letter of [...spec.datums.flatMap(({ letters }) => letters), ...referred])
      this.lookUp(letter, path, "datum");
    const modified = spec.datums.flatMap(({ letters, material }) => (material ? letters : []));
    this.requireSizes([...(spec.material ? features : []), ...modified], path, "a material requirement");

    const points = Object.keys(this.document.points ?? {});
    const stray = spec.between?.find((name) => !points.includes(name));
    if (stray) {
      const remedy = suggestion(stray, points, `Add it under points, as in ${stray}: [10, 0, 0].`);
      this.plan.fail(path, `the point ${quote(stray)} is not among the plan's points.`, remedy);
    }
    const [twice] = spec.datums.flatMap(({ letters }) => letters.filter((letter, i) => letters.indexOf(letter) < i));
    if (twice && !this.document.features[twice].pattern)
      this.plan.fail(path, `datum ${twice} is named twice, and it is no pattern.`, "Name it once.");
    const count = memberCount(this.document, features);
    if (spec.featureCount !== undefined && spec.featureCount !== count) {
      const reason = `the indicator says ${spec.featureCount}×, but the check lists ${count}.`;
      this.plan.fail(path, reason, "List every one of them under feature.");
    }
  }

  private readHarmonics(harmonics: Record<string, number>, path: Path): HarmonicLimit[] {
    const remedy = 'Write them as in { 3: 0.001, "10-50": 0.0002 }.';
    const limits = Object.entries(harmonics).map(([range, amplitudeMm]) => {
      const ends = /^(\d{1,6})(?: *[-–] *(\d{1,6}))?$/.exec(range);
      const [fromUpr, toUpr] = [Number(ends?.[1]), Number(ends?.[2] ?? ends?.[1])];
      if (!(fromUpr >= 1 && toUpr >= fromUpr))
        this.plan.fail([...path, range], `${quote(range)} is not a UPR from 1 up, or a rising range of them.`, remedy);
      return { fromUpr, toUpr, amplitudeMm };
    });
    if (limits.length === 0) this.plan.fail(path, "harmonics has no limits.", remedy);
    return limits.sort((first, second) => first.fromUpr - second.fromUpr);
  }
}
