// One indicator on its features. Each element of the indicator must be taken by the code that honours it; whatever is
// left at the end is refused by name, so that nothing is parsed and then ignored.
import type { PartFeatures } from "../datums/system.js";
import { type Feature, titleOf, unsupported } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";
import type { Plan } from "../../common/types/plan.js";
import type { Specification } from "../../common/types/specification.js";

type Element = Exclude<keyof Specification, "characteristic" | "zoneShape" | "toleranceMm" | "datums">;

const NAMES: Record<Element, string> = {
  endToleranceMm: "A variable width",
  extent: "A restricted extent",
  combination: "CZ",
  zoneOffset: "UZ",
  offsetFree: "OZ",
  angleFree: "VA",
  orientationOnly: "><",
  filter: "The filter",
  associatedFeature: "An associated toleranced feature",
  derived: "Ⓐ",
  projected: "Ⓟ",
  association: "The association",
  parameter: "The parameter",
  material: "A material requirement",
  reciprocity: "Ⓡ",
  freeState: "Ⓕ",
  intersectionPlane: "An intersection plane",
  orientationPlane: "An orientation plane",
  directionFeature: "A direction feature",
  collectionPlane: "A collection plane",
  featureCount: "The count of features",
  united: "UF",
  between: '"Between"',
  coverage: '"All around" or "all over"',
  anyCrossSection: "ACS",
  lineElement: "LE",
  notConvex: "NC, which has no numerical definition,",
  threadDiameter: "LD, MD or PD",
};

export interface ProbedPart extends PartFeatures {
  plan: Pick<Plan, "points" | "checks" | "defaults">;
  /** The check lists several features, which is how a plan says what "all around" collects. */
  isListed?: boolean;
  /** Directions are the gauge's own, and not those of a drawing from which the part may be turned. */
  liesAsStated?: boolean;
}

/** Every indicator that the plan puts on a feature. */
export const toleranceChecksOf = ({ plan, membersOf }: ProbedPart, { name }: Pick<Feature, "name">): Specification[] =>
  plan.checks
    .filter((check) => check.kind === "tolerance")
    .filter(({ features }) => features.some((listed) => membersOf(listed).includes(name)))
    .flatMap(({ specifications }) => specifications);

export class Callout {
  private readonly taken = new Set<Element>();

  constructor(
    readonly logbook: Logbook,
    readonly part: ProbedPart,
    readonly spec: Specification,
  ) {
    // The defaults, written out, ask for nothing.
    if (spec.association === "C") this.take("association");
    if (spec.parameter === "T") this.take("parameter");
  }

  take<Key extends Element>(element: Key): Specification[Key] {
    this.taken.add(element);
    return this.spec[element];
  }

  refuseLeftovers(feature: Feature): void {
    const left = (Object.keys(NAMES) as Element[]).find(
      (element) => this.spec[element] !== undefined && !this.taken.has(element),
    );
    if (left) throw this.refusal(NAMES[left], feature, "Remove it. docs/conventions.md lists what applies where.");
  }

  refusal(what: string, feature: Feature, remedy: string): Error {
    return unsupported(`${what} cannot be evaluated with ${this.spec.characteristic} of ${titleOf(feature)}.`, remedy);
  }

  wrongFeature(feature: Feature, suitable: string): Error {
    return unsupported(
      `This ${this.spec.characteristic} cannot apply to ${titleOf(feature)}.`,
      `It needs ${suitable}.`,
    );
  }
}
