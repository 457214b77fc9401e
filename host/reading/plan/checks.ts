// A plan's checks and defaults, held against the features and points that they name.
import { quote } from "../input/refusal.js";
import { parseFilter, parseSpecification } from "../language/parse.js";
import { keepsLocation } from "../language/rules.js";
import { suggestion } from "../language/suggest.js";
import { AUXILIARIES } from "../language/vocabulary.js";
import type { PlanCheck, PlanDefaults } from "../../common/types/plan.js";
import type { Specification } from "../../common/types/specification.js";
import { memberCount } from "./patterns.js";
import type { PlanText } from "./plan-text.js";
import type { CheckEntry, FeatureEntry, PlanDocument } from "./schema.js";
import type { Path } from "./yaml-values.js";

type HarmonicLimit = Extract<PlanCheck, { kind: "harmonics" }>["limits"][number];

/** One value or each of a list, with its place. */
function listed(given: string | string[], path: Path): [string, Path][] {
  return typeof given === "string" ? [[given, path]] : given.map((item, index) => [item, [...path, index]]);
}

export class CheckReader {
  constructor(
    private readonly plan: PlanText,
    private readonly document: PlanDocument,
  ) {}

  async readDefaults(): Promise<PlanDefaults> {
    const { filter, formFilter, orientationFilter, locationFilter, ...others } = this.document.defaults ?? {};
    const defaults: PlanDefaults = others;
    const filters = { filter, formFilter, orientationFilter, locationFilter };
    for (const [key, text] of Object.entries(filters) as [keyof typeof filters, string | undefined][]) {
      if (text === undefined) continue;
      defaults[key] = await this.plan.reading(["defaults", key], () => parseFilter(text));
      if (key !== "formFilter" && !keepsLocation(defaults[key])) {
        const reason = "a short-wave pass, a band or one harmonic is for form only.";
        this.plan.fail(["defaults", key], reason, "Make it the formFilter, or use a long-wave pass.");
      }
    }
    return defaults;
  }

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
    const { name, spec, size, harmonics, uncertainty, accept } = entry;
    if ([spec, size, harmonics].filter((kind) => kind !== undefined).length !== 1)
      this.plan.fail(
        path,
        `check ${quote(name)} needs exactly one of spec, size and harmonics.`,
        "Make a check of each.",
      );
    const features = this.readFeatureNames(entry, path);
    const base = { name, features, ...(uncertainty !== undefined && { uncertainty }), ...(accept && { accept }) };
    if (harmonics) return { ...base, kind: "harmonics", limits: this.readHarmonics(harmonics, [...path, "harmonics"]) };
    if (spec === undefined) {
      this.requireSizes(features, [...path, "size"], "a size check");
      return { ...base, kind: "size" };
    }
    const specifications: Specification[] = [];
    for (const [text, place] of listed(spec, [...path, "spec"])) {
      const specification = await this.plan.reading(place, () => parseSpecification(text));
      this.checkNames(specification, features, place);
      specifications.push(specification);
    }
    return { ...base, kind: "tolerance", specifications };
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
    const names = new Set<string>();
    for (const [written, place] of listed(feature, [...path, "feature"])) {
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
