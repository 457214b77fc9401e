// A part in which each pattern's members stand for the pattern, under the names P.1, P.2 and so on.
import { GaugeError } from "../../common/errors.js";
import type { Plan, PlanFeature } from "../../common/types/plan.js";
import type { Named } from "../datums/drawing.js";
import type { PartFeatures } from "../datums/system.js";
import { type Feature, unsupported } from "../features/feature.js";
import { Logbook } from "../features/logbook.js";
import { Once } from "../features/once.js";
import { countOf } from "../samples/samples.js";
import { describedMembers, probedMembers } from "./members.js";
import { type ProbedPattern, groupsInOrder, groupsOfRings } from "./numbering.js";

/** What needs a fitted shape is done to each member, and not to all their points together. */
const asRead = (feature: PlanFeature): PlanFeature =>
  feature.pattern
    ? { ...feature, tipRadius: undefined, removeDirt: undefined, exclude: undefined, live: undefined }
    : feature;

/** `isReplaced` tells whether a feature's data is other than the plan's own. */
export function withPatterns<Part extends PartFeatures>(
  plan: Plan,
  partOf: (plan: Plan) => Part,
  isReplaced: (name: string) => boolean,
): Part {
  const patterns = [...plan.features].flatMap(([name, { pattern, ...feature }]): Named | [] =>
    pattern ? { ...feature, name, pattern: isReplaced(name) ? { ...pattern, pointCounts: undefined } : pattern } : [],
  );
  if (patterns.length === 0) return partOf(plan);
  const base = partOf({ ...plan, features: new Map([...plan.features].map(([name, each]) => [name, asRead(each)])) });
  const rings = patterns.filter(({ pattern }) => pattern!.about && !pattern!.pointCounts);
  const described = new Map(patterns.map((whole) => [whole.name, describedMembers(whole)]));
  const owners = new Map(
    patterns.flatMap((whole) => described.get(whole.name)!.map(({ name }, index) => [name, { whole, index }] as const)),
  );
  const split = new Map(patterns.map(({ name }) => [name, new Once<Feature[]>()]));
  const ringGroups = new Once<Map<string, number[][]>>();
  const others = base.all.filter(({ pattern }) => !pattern);

  const probedWhole = async (logbook: Logbook, whole: Named): Promise<ProbedPattern> => {
    const { samples } = await base.probed(logbook, whole.name);
    if (samples.kind === "cloud" && countOf(samples) > 1) return { ...whole, samples };
    throw new GaugeError(
      "input",
      `The pattern "${whole.name}" needs points of all its members.`,
      "Give them as x,y,z.",
    );
  };
  const numberRings = async ({ job }: Logbook): Promise<Map<string, number[][]>> => {
    const aside = new Logbook(job);
    const probed: ProbedPattern[] = [];
    for (const ring of rings) probed.push(await probedWhole(aside, ring));
    const known = patterns.filter((each) => !rings.includes(each)).flatMap(({ name }) => described.get(name)!);
    const groups = await groupsOfRings(aside, { ...part, all: [...others, ...known] }, probed);
    return new Map(rings.map(({ name }, i) => [name, groups[i]]));
  };
  const membersOf = async (logbook: Logbook, whole: Named): Promise<Feature[]> => {
    const probed = await probedWhole(logbook, whole);
    const groups = rings.includes(whole)
      ? (await ringGroups.get(logbook, numberRings)).get(whole.name)!
      : await groupsInOrder(logbook, { ...part, all: others }, probed);
    return probedMembers(logbook, probed, groups);
  };

  const part: Part = {
    ...base,
    all: base.all.flatMap((feature) => described.get(feature.name) ?? feature),
    membersOf: (name: string) => described.get(name)?.map((member) => member.name) ?? [name],
    described: (name: string) => {
      const owner = owners.get(name);
      return owner ? described.get(owner.whole.name)![owner.index] : base.described(name);
    },
    probed: async (logbook: Logbook, name: string) => {
      if (described.has(name))
        throw unsupported(`"${name}" is a pattern, and one feature is needed here.`, "Name another feature.");
      const owner = owners.get(name);
      if (!owner) return base.probed(logbook, name);
      return (await split.get(owner.whole.name)!.get(logbook, (notes) => membersOf(notes, owner.whole)))[owner.index];
    },
  };
  return part;
}
