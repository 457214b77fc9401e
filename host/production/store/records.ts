// What the store holds, as HTTP and MQTT also give it. Types only, so that the dashboard's client can share them.
import type { ErrorCode } from "../../common/errors.js";
import type { CheckResult, ControllerReport, RefusedCheck, Verdict } from "../../common/types/results.js";

export type Outcome = Verdict | "no-result";

export interface Fault {
  code: ErrorCode;
  reason: string;
  remedy: string;
}

/** Parts of one kind from one station. Simulated parts have a series of their own, so no statistic mixes them in. */
export interface SeriesName {
  station: string;
  part: string;
  simulated: boolean;
}

export interface Series extends SeriesName {
  id: number;
}

export type TraceField = "batch" | "machine" | "spindle" | "operator" | "tool";

/** Where a part came from, in the user's words. */
export type TraceFields = Partial<Record<TraceField, string>>;

export type EventKind = "tool-change" | "note" | "mastering" | "mastering-refused" | "plan-change" | "limits";

/** Something that happened between two parts of a series. */
export interface StationEvent {
  id: string;
  /** ISO 8601, in UTC. */
  at: string;
  kind: EventKind;
  text: string;
  /** What asked for it, such as "dashboard", "plc" or "barcode". */
  source?: string;
  operator?: string;
}

export type LoggedEvent = StationEvent & SeriesName;

/** The mastering that held when a part was measured. */
export interface PartMastering {
  /** ISO 8601, in UTC. */
  masteredAt: string;
  /** A corrected reading is `zeroMm + gain · reading`. */
  probes: { name: string; mastersMm: number[]; zeroMm: number; gain: number; celsius?: number }[];
}

/** What a check's control limits follow from, kept so that later parts do not move them. */
export interface FrozenLimits {
  /** ISO 8601, in UTC. */
  frozenAt: string;
  /** How many values they were taken from. */
  parts: number;
  unit: "mm" | "%";
  centre: number;
  /** The standard deviation within subgroups, or between neighbours. */
  sigma: number;
  /** What the values were rounded to. */
  step?: number;
}

export interface PartHeading extends SeriesName, TraceFields {
  id: string;
  serial?: string;
  /** ISO 8601, in UTC. */
  measuredAt: string;
  verdict: Outcome;
}

export type PartMark = Pick<PartHeading, "id" | "serial" | "measuredAt" | "verdict">;

/** A tool's offset once a part has been taken into account. */
export interface PartOffset {
  tool: string;
  check: string;
  sequence: number;
  /** What this part added to the total: mostly 0. */
  step: number;
  total: number;
  toolCount: number;
}

export interface PartRecord extends PartHeading {
  /** The checks that gave a value, in the plan's order. */
  results: CheckResult[];
  /** Those that gave none, if others did. `position` counts the plan's checks from 0. */
  refusedChecks?: (RefusedCheck & { position: number })[];
  /** The number that the machine gave its start. */
  request?: number;
  offsets?: PartOffset[];
  mastering?: PartMastering;
  /** Those since the series' last part. The store adds them, so that they reach a monitor as surely as the part. */
  events?: StationEvent[];
  error?: Fault;
  controller?: ControllerReport;
  /** SHA-256 of the plan's text. */
  planDigest: string;
}

/** A check whose name and indicator stay the same. Changing either in the plan starts another. */
export interface Characteristic {
  id: number;
  series: number;
  name: string;
  spec: string;
  kind: CheckResult["characteristic"];
}

/** What only some checks have. */
export interface CheckExtras extends Pick<CheckResult, "least" | "greatest" | "nearLimit" | "temperature"> {
  lowerWarning?: number;
  upperWarning?: number;
  class?: string;
  /** Of the tool that the check steers. */
  offsetStep?: number;
  offsetTotal?: number;
  toolCount?: number;
}

export interface CheckValue extends CheckExtras {
  characteristic: number;
  value: number;
  tolerance: number;
  lowerLimit: number | null;
  verdict: Verdict;
}

export interface PartValues extends PartHeading {
  values: CheckValue[];
}

export type Counts = Record<Outcome, number>;

export interface HistoryPage {
  parts: PartValues[];
  /** Where the search goes on. Absent at the end. */
  cursor?: string;
}

/** Milliseconds since 1970: from the first, up to but not including the second. */
export interface Period {
  fromMs: number;
  toMs: number;
}

/** What history, trends and exports choose parts by. A part must meet all that is given. */
export interface PartFilter extends Partial<Period>, TraceFields {
  series?: number;
  station?: string;
  verdict?: Outcome;
  /** The name of a check that the part failed. */
  failed?: string;
  /** Part of a serial number, or the start of an id. */
  search?: string;
}
