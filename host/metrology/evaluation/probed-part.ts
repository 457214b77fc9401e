// A plan with one part's data. Each feature is prepared once, when a check first needs it.
import { GaugeError } from "../../common/errors.js";
import { probeDataName } from "../../common/geometry/three-probes.js";
import { THREE_PROBES_REMEDY, suitsThreeProbes } from "../../common/three-probe-checks.js";
import type { InspectOptions } from "../../common/types/gauge.js";
import type { Plan, PlanCheck } from "../../common/types/plan.js";
import type { Specification } from "../../common/types/specification.js";
import type { Named } from "../datums/drawing.js";
import { type Feature, unsupported } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";
import { Once } from "../features/once.js";
import { prepareFeature } from "../preparation/prepare.js";
import { cooled, growthOf, thermalStateOf } from "../preparation/temperature.js";
import { motionFreeData } from "../preparation/three-probes.js";
import type { ProbedPart } from "../callouts/callout.js";
import type { RawPart } from "./formula.js";

const RESTS_ON_DISTANCES = ["position", "line-profile", "surface-profile"];
const MIXED_TEMPERATURES =
  "The features differ in temperature or expansion, so their distances are not corrected to 20 °C.";

export function requireSuitedProbes({ all, described }: ProbedPart, check: PlanCheck): void {
  if (!all.some(({ probes }) => probes)) return;
  const specs = check.kind === "tolerance" ? check.specifications : [];
  const names = [...check.features, ...specs.flatMap(({ datums }) => datums.flatMap(({ letters }) => letters))];
  const unsuited = suitsThreeProbes(check) ? undefined : names.find((name) => described(name).probes);
  if (unsuited !== undefined) throw unsupported(`"${unsuited}" has three probes.`, THREE_PROBES_REMEDY);
}

export interface WarmPart {
  celsiusOf(name: string): number | undefined;
  /** For an indicator on these features. */
  doubtDistances(logbook: Logbook, spec: Specification, names: string[]): void;
}

export function probedPartOf(plan: Plan, data: InspectOptions["data"]): ProbedPart & RawPart & WarmPart {
  const prepared = new Map<string, Once<Feature>>();
  const named = new Map<string, Named>();
  for (const [name, feature] of plan.features) named.set(name, { ...feature, name });
  const described = (name: string): Named => {
    const feature = named.get(name);
    if (feature) return feature;
    throw new GaugeError("plan", `The plan has no feature "${name}".`, "Add it under features.");
  };
  const dataOf: RawPart["dataOf"] = (name, planned) => {
    const columns = data?.get(name) ?? planned;
    if (columns) return columns;
    const remedy = "Give it a file, or run a live plan with `formgauge station`.";
    throw new GaugeError("plan", `There is no data for the feature "${name}".`, remedy);
  };
  const liveDataOf = ({ name, probes }: Named): ReturnType<typeof dataOf> | undefined =>
    data?.get(probes ? probeDataName(name, 0) : name);
  const all = [...named.values()];
  const states = all.filter(({ type }) => type !== "spindle").map((each) => thermalStateOf(each, liveDataOf(each)));
  const asOnePart = new Set(states).size === 1;
  const prepare = async (notes: Logbook, given: Named): Promise<Feature> => {
    const { name } = given;
    const probed = given.probes ? await motionFreeData(notes, name, given, dataOf) : dataOf(name, given.data);
    const growth = growthOf(given, liveDataOf(given));
    if (!growth) return prepareFeature(notes, name, given, probed);
    notes.conventions.add(growth.convention);
    const at20 = cooled(given, probed, growth, asOnePart);
    return prepareFeature(notes, name, at20.options, at20.data);
  };
  return {
    plan,
    datumAssociation: plan.defaults.datumAssociation ?? "minimax",
    all,
    described,
    membersOf: (name) => [name],
    dataOf,
    tables: new Map(),
    celsiusOf: (name) => growthOf(described(name), liveDataOf(described(name)))?.celsius,
    doubtDistances(logbook, { characteristic, datums }, names) {
      if (asOnePart) return;
      const involved = [...names, ...datums.flatMap(({ letters }) => letters)];
      const isWarm = involved.some((name) => described(name).temperature !== undefined);
      if (isWarm && involved.length > 1 && RESTS_ON_DISTANCES.includes(characteristic))
        logbook.doubt("mixed-temperature", MIXED_TEMPERATURES);
    },
    probed(logbook, name) {
      if (!prepared.has(name)) prepared.set(name, new Once());
      return prepared.get(name)!.get(logbook, (notes) => prepare(notes, described(name)));
    },
  };
}
