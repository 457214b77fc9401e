// Problem: keep a size on its target while the tool wears, without chasing noise or a part that is simply wrong.
// Method: once the mean of a full window of parts leaves the dead band, step back by a share of its error. Then wait
// for the machine to acknowledge, skip the parts that were already cut, and start the window afresh.
// Failure modes: wear that is faster than the largest step in `window + skip` parts runs away, and a wrong sign drives the
// size off until the parts are wild or the total calls for a tool change.
import type { Plan } from "../../../common/types/plan.js";
import { limitsOf } from "../../../reading/plan/grading.js";
import type { OffsetSettings } from "../../../reading/plan/station-schema.js";
import type { PartRecord } from "../../store/records.js";

/** A tool's settings with their defaults filled in. Steps and totals are as the machine gets them. */
export type OffsetRule = Required<OffsetSettings>;

export interface ToolState {
  /** Rises with each new offset. */
  sequence: number;
  /** The machine has not yet acknowledged that number. */
  pending: boolean;
  stepMm: number;
  totalMm: number;
  /** Rises with each tool change. */
  toolCount: number;
  changeDue: boolean;
  skipLeft: number;
  /** The values of the parts in the window. */
  valuesMm: number[];
  wildInARow: number;
  /** Of the last parts, since one that is measured again says nothing new. */
  serials: string[];
}

const REMEMBERED_SERIALS = 50;
const ROUNDING_MM = 1e-9;

export const FIRST_STATE: ToolState = {
  ...{ sequence: 1, pending: false, stepMm: 0, totalMm: 0, toolCount: 1, changeDue: false },
  ...{ skipLeft: 0, valuesMm: [], wildInARow: 0, serials: [] },
};

/** Numbers fit a register, and are never the 0 that an idle PLC writes. */
export const numberAfter = (number: number): number => (number % 65_535) + 1;

export function ruleOf(plan: Plan, settings: OffsetSettings): OffsetRule {
  const [[lowerMm = 0, upperMm]] = limitsOf(
    plan,
    plan.checks.find(({ name }) => name === settings.check)!,
  );
  const toleranceMm = upperMm - lowerMm;
  return {
    ...{ target: lowerMm + toleranceMm / 2, window: 3, deadBand: toleranceMm / 8, gain: 1, wild: toleranceMm },
    ...{ maxStep: Math.min(toleranceMm / (settings.per === "radius" ? 8 : 4), settings.maxTotal), resolution: 1e-4 },
    ...settings,
  };
}

/** By how much the value moves for each millimetre of offset. */
export const effectOf = ({ per, positive }: OffsetRule): number =>
  (per === "radius" ? 2 : 1) * (positive === "larger" ? 1 : -1);

function stepFor(rule: OffsetRule, errorMm: number): number {
  if (Math.abs(errorMm) <= rule.deadBand + ROUNDING_MM) return 0;
  const wanted = (-rule.gain * errorMm) / effectOf(rule) / rule.resolution;
  const counts = Math.min(Math.round(Math.abs(wanted)), Math.floor(rule.maxStep / rule.resolution + 1e-6));
  return Number((Math.sign(wanted) * counts * rule.resolution).toFixed(4));
}

export function afterPart(
  rule: OffsetRule,
  before: ToolState,
  { serial, verdict, results }: Pick<PartRecord, "serial" | "verdict" | "results">,
): ToolState {
  const check = results.find(({ name }) => name === rule.check);
  // A start without a value may have been on an empty gauge, so it does not count as a part that was cut.
  if (!check || (serial && before.serials.includes(serial))) return before;
  const state = {
    ...before,
    serials: serial ? [...before.serials, serial].slice(-REMEMBERED_SERIALS) : before.serials,
  };
  if (state.pending || state.changeDue) return state;
  if (state.skipLeft > 0) return { ...state, skipLeft: state.skipLeft - 1 };
  if (verdict === "no-result" || results.some(({ doubts = [] }) => doubts.length > 0)) return state;
  const { value, least = value, greatest = value } = check;
  if ([value, least, greatest].some((mm) => !(Math.abs(mm - rule.target) <= rule.wild)))
    return { ...state, wildInARow: state.wildInARow + 1 };

  const valuesMm = [...state.valuesMm, value].slice(-rule.window);
  const errorMm = valuesMm.reduce((sum, mm) => sum + mm - rule.target, 0) / valuesMm.length;
  const stepMm = valuesMm.length < rule.window ? 0 : stepFor(rule, errorMm);
  if (stepMm === 0) return { ...state, valuesMm, wildInARow: 0 };
  const totalMm = Number((state.totalMm + stepMm).toFixed(4));
  const afresh = { ...state, valuesMm: [], wildInARow: 0 };
  if (Math.abs(totalMm) > rule.maxTotal + ROUNDING_MM) return { ...afresh, changeDue: true };
  return { ...afresh, sequence: numberAfter(state.sequence), pending: true, stepMm, totalMm };
}

/** Any other number does nothing, so it may be sent again and again. */
export const afterAcknowledgement = (rule: OffsetRule, state: ToolState, sequence: number): ToolState =>
  state.pending && sequence === state.sequence ? { ...state, pending: false, skipLeft: rule.skip } : state;

/** So does any count but the next. The new total of 0 is an offset like any other. */
export const afterToolChange = (state: ToolState, toolCount: number): ToolState =>
  toolCount === numberAfter(state.toolCount)
    ? { ...FIRST_STATE, sequence: numberAfter(state.sequence), pending: true, toolCount, serials: state.serials }
    : state;
