// An indicator's filter as the controller's passes along one direction.
import { FilterKind } from "../../../protocol/operations.js";
import { GaugeError } from "../../common/errors.js";
import type { DirectionFilter, Filter, FilterStage } from "../../common/types/specification.js";
import type { FilterPass } from "../../device/controller/trace-operations.js";
import { FILTERS } from "../../reading/language/vocabulary.js";
import { Logbook } from "../features/logbook.js";
import { FILTER_TYPES, traitsOf } from "./traits.js";

/** An alternating filter closes and opens at each of these shares of its size. */
const ALTERNATING_SHARES = [0.25, 0.5, 1];

/** What a filter must know of the line that it runs along. */
export interface Direction {
  closed: boolean;
  /** Of a closed line, unless the radius is unknown. */
  circumferenceMm?: number;
  /** The line goes round a shaft or a bore, and so bends in the plane of its readings. */
  radial: boolean;
  /** A larger reading is deeper in the material. */
  flipped: boolean;
  tension: number;
}

export const isLinear = (pass: FilterPass): boolean => traitsOf(pass).index !== "size";
export const keepsLevel = (passes: FilterPass[]): boolean =>
  !passes.some(({ kind, shortWave }) => shortWave || kind === FilterKind.Harmonic);
export const stagesOf = ([first, second]: Filter): FilterStage[] =>
  [first.longWavePass, first.shortWavePass, second?.longWavePass, second?.shortWavePass].filter(
    (stage) => stage !== undefined,
  );
export const isMorphological = ({ type }: FilterStage): boolean => FILTER_TYPES[type].element !== undefined;

export const usesBall = (stage?: FilterStage): boolean =>
  stage !== undefined && FILTER_TYPES[stage.type].element === "ball";

function refuse(reason: string, remedy: string): never {
  throw new GaugeError("unsupported", reason, remedy);
}

/** Each step of a morphological filter: whether it dilates the material, and its element's size. */
export function morphologySteps({ type, index }: FilterStage): { dilates: boolean; sizeMm: number }[] {
  const closing = (sizeMm: number): { dilates: boolean; sizeMm: number }[] =>
    [true, false].map((dilates) => ({ dilates, sizeMm }));
  if (type.startsWith("C")) return closing(index);
  if (type.startsWith("O")) return closing(index).reverse();
  return ALTERNATING_SHARES.flatMap((share) => [...closing(index * share), ...closing(index * share).reverse()]);
}

function unitMmOf({ closed, circumferenceMm }: Direction): number {
  const reason = "A disc, a segment or a hull depends on the part's size, and its radius is unknown.";
  return closed ? (circumferenceMm ?? refuse(reason, "Give it with --radius.")) : 1;
}

export function elementPass(direction: Direction, segment: boolean, dilates: boolean, sizeMm: number): FilterPass {
  const unitMm = unitMmOf(direction);
  const [up, down] = segment
    ? [FilterKind.DilateSegment, FilterKind.ErodeSegment]
    : [FilterKind.DilateDisc, FilterKind.ErodeDisc];
  return { kind: dilates !== direction.flipped ? up : down, index: sizeMm / unitMm, parameter: unitMm };
}

function hullPasses(direction: Direction): FilterPass[] {
  if (!direction.closed) return [{ kind: direction.flipped ? FilterKind.LowerHull : FilterKind.UpperHull, index: 0 }];
  if (direction.flipped || !direction.radial) {
    refuse(
      "Round a turn, only a shaft has a convex hull that follows its surface.",
      "Use a closing filter, such as CD.",
    );
  }
  return [{ kind: FilterKind.UpperHull, index: 0, parameter: unitMmOf(direction) / (2 * Math.PI) }];
}

const wavelengthOf = (index: number, { closed }: Direction): number => (closed ? 1 / index : index);

function stagePasses(stage: FilterStage, shortWave: boolean, direction: Direction): FilterPass[] {
  const { type, index } = stage;
  const { kind, element } = FILTER_TYPES[type];
  if (kind === undefined && element === undefined) {
    refuse(
      `The ${FILTERS[type].name} filter ${type} has no public definition that this product could follow.`,
      "Use SW, or another filter.",
    );
  }
  if (kind !== undefined) {
    if (direction.closed && index < 1)
      refuse(`A cut-off of ${index} UPR is longer than a turn.`, "Around a turn, give 1 UPR or more.");
    // A Fourier band includes both its limits, so what a short-wave pass removes stops just short of its own.
    const wavelength = wavelengthOf(index, direction) * (kind === FilterKind.Fourier && shortWave ? 1 + 1e-6 : 1);
    return [{ kind, index: wavelength, parameter: direction.tension, shortWave }];
  }
  if (shortWave)
    refuse(
      `The morphological filter ${type} has no short-wave pass here.`,
      "Use a linear filter for that side of the band.",
    );
  if (type === "H" && index !== 0) refuse("The hull filter is defined only as H0, the convex hull.", "Write H0.");
  if (type === "H") return hullPasses(direction);
  return morphologySteps(stage).map(({ dilates, sizeMm }) =>
    elementPass(direction, element === "segment", dilates, sizeMm),
  );
}

export function passesFor(
  { longWavePass, shortWavePass, harmonic }: DirectionFilter,
  direction: Direction,
): FilterPass[] {
  if (harmonic !== undefined && direction.closed && !Number.isInteger(harmonic))
    refuse(`A turn holds no harmonic of ${harmonic} UPR.`, "Give a whole number.");
  if (harmonic !== undefined) return [{ kind: FilterKind.Harmonic, index: wavelengthOf(harmonic, direction) }];
  if (longWavePass && shortWavePass && FILTER_TYPES[longWavePass.type].kind !== undefined) {
    const reversed = wavelengthOf(longWavePass.index, direction) > wavelengthOf(shortWavePass.index, direction);
    if (reversed && longWavePass.type !== shortWavePass.type) {
      refuse(
        "The band is empty: its long-wave pass removes what its short-wave pass keeps.",
        "Exchange the two indices.",
      );
    }
    if (reversed) [longWavePass, shortWavePass] = [shortWavePass, longWavePass];
  }
  return [
    ...(longWavePass ? stagePasses(longWavePass, false, direction) : []),
    ...(shortWavePass ? stagePasses(shortWavePass, true, direction) : []),
  ];
}

/** The same, if the controller has them. */
export function checkedPasses(logbook: Logbook, filter: DirectionFilter, direction: Direction): FilterPass[] {
  const passes = passesFor(filter, direction);
  if (passes.some((pass) => !traitsOf(pass).inCore)) logbook.job.requireFull("A filter other than the Gaussian");
  return passes;
}
