import type { DoubtCode } from "./doubts.js";
import type { FeatureOptions, FeatureType, Plan } from "./plan.js";
import type { LiveData, ProbeData, Vector } from "./probe-data.js";
import type { EvaluateResult, FitResult, InspectResult, SeparateResult } from "./results.js";
import type { Specification } from "./specification.js";

export interface ConnectOptions {
  /** A serial path or `tcp://HOST:PORT`. Without it the module runs in this process. */
  port?: string;
  baud?: number;
  /** Run a job in this process when the controller lacks the memory or the operations for it. */
  fallback?: "host";
  /** Do not wait for the controller. The first call reaches it, or says why not. */
  lazy?: boolean;
}

/** Extras that cost the controller time, so they are computed only when asked for. */
export interface DetailOptions {
  plot?: boolean;
  analysis?: boolean;
  /** Told how a job is going: bytes acknowledged out of those queued, and whether the controller is computing. */
  onProgress?: (progress: { sentBytes: number; totalBytes: number; computing: boolean }) => void;
}

export interface DoubtOptions {
  /** A doubt turns a pass into undecided. */
  strict?: boolean;
  /** Doubts that do not count, beside those that a plan accepts. */
  accept?: readonly DoubtCode[];
}

export interface TrialOptions {
  /** The data is no part's. The verdict stays off the controller's pins, and its report has `peakBytes`. */
  trial?: boolean;
}

/** What a plan would say with a nominal. */
export interface LoneFeatureOptions extends FeatureOptions {
  /** The rough direction of a cylinder's, cone's or torus's axis, where few points leave it open. */
  axis?: Vector;
}

export interface EvaluateOptions extends LoneFeatureOptions, DetailOptions, DoubtOptions, TrialOptions {
  /** What was probed, where the characteristic and the columns leave it open. */
  feature?: FeatureType;
  /** The standard uncertainty of the value, in millimetres. */
  uncertainty?: number;
}

export interface FitOptions extends LoneFeatureOptions {
  method?: "G" | "C" | "N" | "X";
}

export type SeparationMethod = "reversal" | "multi-step";

export type SeparateOptions = Pick<FeatureOptions, "radius">;

export interface InspectOptions extends DetailOptions, DoubtOptions, TrialOptions {
  /** This part's probe data by feature name, in place of the plan's. */
  data?: ReadonlyMap<string, LiveData>;
  /** Runs once, before the controller's verdict pins are set. If it throws, they show "no result". */
  beforeVerdict?: (result: InspectResult) => void | Promise<void>;
}

/** A part that is still turning. It holds the controller until `finish` or `abandon`. */
export interface LivePart {
  /** Sends a feature's next readings on at once. `finish` skips the upload of a trace that has exactly these readings. */
  push(feature: string, readingsMm: ArrayLike<number>): void;
  finish(plan: Plan, options: InspectOptions): Promise<InspectResult>;
  abandon(): Promise<void>;
}

/** What a controller says of itself. */
export interface ControllerInfo {
  protocolVersion: number;
  /** Which of that version's additions it has. The first release has 0. */
  revision: number;
  runtime: string;
  build: "core" | "full";
  moduleId: string;
  /** Memory for samples and working space. */
  capacityBytes: number;
  windowBytes: number;
  lineBytes: number;
  bootId: number;
  /** Whether the module's last start followed a trap. */
  restartedAfterTrap: boolean;
}

/** A connection to one controller. Jobs run one after another. Every refusal is a `GaugeError`. */
export interface Gauge {
  evaluate(spec: string | Specification, data: ProbeData, options?: EvaluateOptions): Promise<EvaluateResult>;
  fit(type: FeatureType, data: ProbeData, options?: FitOptions): Promise<FitResult>;
  inspect(plan: Plan, options?: InspectOptions): Promise<InspectResult>;
  separate(method: SeparationMethod, traces: ProbeData[], options?: SeparateOptions): Promise<SeparateResult>;
  startPart(): LivePart;
  /** Asks the controller afresh, reconnecting if need be, so it also serves as a heartbeat. */
  info(): Promise<ControllerInfo>;
  close(): Promise<void>;
}
