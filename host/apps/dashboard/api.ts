// The JSON that the dashboard's routes give. Types only, shared with the client.
import type { Evaluation } from "../../common/types/results.js";
import type { Trend } from "../../production/quality/figures.js";
import type { DeviceStatus, Pictures, ProbeReading, StationStatus } from "../../production/station/status.js";
import type { Characteristic, Counts, HistoryPage, LoggedEvent, PartFilter } from "../../production/store/records.js";
import type { PartMark, PartRecord, Series, StationEvent, TraceField } from "../../production/store/records.js";

export type { PartMark };

export interface SeriesOverview extends Series {
  /** Absent where the series is only history. */
  status?: StationStatus;
  /** This clock hour and the 23 before it. */
  day: Counts;
  /** The last few parts, oldest first. */
  recent: PartMark[];
}

export interface Overview {
  version: 1;
  role: "station" | "monitor";
  series: SeriesOverview[];
  /** A monitor's connections. */
  broker?: DeviceStatus;
  database?: DeviceStatus;
}

/** The oldest verdict that has not been acknowledged, if there is one. */
export interface LatchState {
  sequence?: number;
  partCount?: number;
  part?: PartRecord;
  waiting: number;
  overrun: boolean;
}

/** What the request's token allows. */
export interface Permission {
  mayOperate: boolean;
}

export interface Readings {
  part: string;
  readings: ProbeReading[];
}

export type Offsets = Required<Pick<StationStatus, "part" | "simulated" | "offsets">>;

export interface Trends {
  /** Oldest first. */
  parts: PartMark[];
  checks: Trend[];
  /** Oldest first. `index` is that of the first part after the event, or the number of parts if none has followed. */
  events: (StationEvent & { index: number })[];
}

/** The query that /api/parts, /api/trends and /api/export share. The dates are ISO 8601. */
export type FilterQuery = Omit<PartFilter, "fromMs" | "toMs"> & { from?: string; to?: string };

export interface History extends HistoryPage {
  characteristics: Characteristic[];
}

/** What a filter can offer: every station and check, and the trace fields of recent parts, newest first. */
export type FilterChoices = Record<"station" | "failed" | TraceField, string[]>;

export interface LogPage {
  /** Newest first. */
  events: LoggedEvent[];
  /** Absent at the end. */
  cursor?: string;
}

export interface FileEvaluation {
  result: Evaluation;
  /** What was read from the file, in words. */
  input: string;
  pictures: Pictures;
}
