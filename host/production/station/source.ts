import type { GaugeError } from "../../common/errors.js";
import type { LivePart } from "../../common/types/gauge.js";
import type { PartMastering } from "../store/records.js";
import type { Traces } from "../store/traces.js";
import type { ProbeReading, StationStatus } from "./status.js";

/** A part in the gauge. */
export interface Arrival {
  /** May be learnt only while measuring. */
  serial?: string;
  /** Stored with the part, so that the source can tell after a restart what it has used. */
  origins?: string[];
  /** Gives whole traces, or throws. Readings go to `push` as they come. */
  measure(push: LivePart["push"]): Promise<Traces>;
}

/** Where parts come from: probes, watched folders or the simulator. */
export interface PartSource {
  readonly simulated: boolean;
  /** Parts keep until the controller is back, as files do and a turning shaft does not. */
  readonly canWait: boolean;
  /** Connects to what it reads from. */
  open?(): Promise<void>;
  /** The next part, once there is one. Undefined when no more will come. */
  next(): Promise<Arrival | undefined>;
  status(): { obstacle?: GaugeError } & Pick<StationStatus, "devices" | "mastering" | "probeFault" | "newPartLoaded">;
  /** Resolves once what `open` began can serve a cycle, or soon if it cannot. */
  warmUp?(): Promise<void>;
  readings?(): ProbeReading[];
  /** Reads the master that is in the gauge. `log` is called in the transaction that stores a finished mastering. */
  master?(step: number, log: (text: string) => void): Promise<void>;
  /** The one that corrects the readings now. */
  mastered?(): PartMastering | undefined;
  /** Ends any wait in `next` or `measure`. Resolves once its ports are free for another source. */
  close(): Promise<void> | void;
}
