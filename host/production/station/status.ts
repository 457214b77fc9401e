// What a station says of itself. Types only, so that the dashboard's client can share them.
import type { Fault, SeriesName, TraceFields } from "../store/records.js";

/** "offline" is a monitor's word for a station that it no longer hears. */
export type Phase = "ready" | "measuring" | "judged" | "no-result" | "stopped" | "offline";

/** The controller, a probe, a folder or the broker. */
export interface DeviceStatus {
  name: string;
  ok: boolean;
  detail: string;
}

/** A tool's offset in millimetres, as the machine is to apply it. */
export interface OffsetStatus {
  tool: string;
  check: string;
  per: "diameter" | "radius";
  positive: "larger" | "smaller";
  /** Of the latest offset, from 1 to 65,535 and round again. */
  sequence: number;
  /** The machine has not acknowledged that number yet. */
  pending: boolean;
  step: number;
  /** Since the tool was changed, `step` included. */
  total: number;
  maxTotal: number;
  /** Counts the tools as `sequence` does the offsets. */
  toolCount: number;
  changeDue: boolean;
}

/** One of a station's several plans. */
export interface PlanStatus {
  part: string;
  /** By which a PLC chooses it. */
  number?: number;
  /** Of the serial numbers that choose it. */
  prefixes: string[];
  /** It holds for any part. One that a serial number brought in is in use, but not chosen. */
  chosen: boolean;
  /** Until its mastering is due, if it has masters. */
  minutesLeft?: number;
}

/** What one channel reads now, in millimetres. */
export interface ProbeReading {
  feature: string;
  probe: string;
  channel: number;
  /** After `invert` and before mastering, as `range` is. Absent while the probe is silent. */
  reading?: number;
  /** After mastering, if the channel has been mastered. */
  mastered?: number;
  /** Outside it a part has no result. Absent if nothing in the plan says where a part reads. */
  range?: [least: number, greatest: number];
  /** What its masters should read. */
  masters?: number[];
}

export interface StationStatus extends SeriesName {
  phase: Phase;
  start: "request" | "auto";
  /** Why no part can be judged now. */
  obstacle?: Fault;
  /** All the stored parts of this series, those with no result included. */
  partCount: number;
  /** Absent until the first part since the station started. */
  lastPartId?: string;
  devices: DeviceStatus[];
  /** What is true of the whole set-up and worth mending, but withholds no pass. */
  notices?: string[];
  offsets?: OffsetStatus[];
  mastering?: {
    /** How many masters a mastering reads, and which is next, from 1. */
    masters: number;
    next: number;
    /** 0 when it is due. */
    minutesLeft: number;
    /** A master is being read now. */
    reading?: boolean;
    /** Why the last one was refused. */
    refusal?: Fault;
  };
  /** The obstacle is a probe, an encoder or a signal, and not a mastering that is due. */
  probeFault?: boolean;
  /** The station knows that the gauge holds a part which it has not measured. */
  newPartLoaded?: boolean;
  /** If it has several. `part` names the one in use. */
  plans?: PlanStatus[];
  /** What the next part will carry. */
  fields?: TraceFields;
  /** The prefixes of the barcodes that set a field. */
  labels?: TraceFields;
  /** The one that holds the database. */
  disk?: { freeBytes: number; totalBytes: number; low: boolean };
  /** With backups on a schedule: when the last was made, and why the latest try failed. */
  backup?: { lastAt?: string; error?: string };
}

/** SVG documents for each of a part's checks, in the order of its results. */
export interface Pictures {
  checks: { plot?: string; spectrum?: string }[];
  /** Why there are none. */
  note?: string;
}
