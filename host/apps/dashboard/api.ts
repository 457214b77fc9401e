// The JSON that the dashboard's routes give. Types only, shared with the client.
import type { Evaluation } from "../../common/types/results.js";
import type { Trend } from "../../production/quality/figures.js";
import type { DeviceStatus, Pictures, ProbeReading, StationStatus } from "../../production/station/status.js";
import type { Counts, PartHeading, PartRecord, Series } from "../../production/store/records.js";

export type PartMark = Pick<PartHeading, "id" | "serial" | "measuredAt" | "verdict">;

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
  /** A monitor's connection. */
  broker?: DeviceStatus;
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
}

export interface FileEvaluation {
  result: Evaluation;
  /** What was read from the file, in words. */
  input: string;
  pictures: Pictures;
}
