// What a PLC asks for over Modbus, and what it may be told. It must never take another part's pass for its own.
import type { Store } from "../../store/database.js";
import { recall, remember } from "../../store/memory.js";
import type { PartRecord } from "../../store/records.js";
import type { Order, Station } from "../station.js";
import { PartSettings, textIn } from "./part-settings.js";

export const ILLEGAL_FUNCTION = { modbusErrorCode: 1 };
const BUSY = { modbusErrorCode: 6 };
export const SERIAL_BYTES = 40;

/** As much of a part as the registers show. */
export type Shown = Pick<PartRecord, "verdict" | "results" | "refusedChecks" | "error" | "serial" | "request"> & {
  part?: string;
};

/** A start that has been taken and has not yet fallen. */
interface HeldStart {
  partCount: number;
  request: number;
}

export class Handshake {
  readonly serial = Buffer.alloc(SERIAL_BYTES);
  readonly settings: PartSettings;
  request = 0;
  startLevel = false;
  /** High until the PLC has shown it low, so that a restart cannot master on whatever is in the gauge. */
  masterLevel = true;
  /** The answer to a start that was refused. It hides every verdict until the PLC's next start is taken. */
  refusal?: Shown;
  private readonly memoryKey: unknown[];
  /** From before a restart. The PLC is still holding it if its first word is "start" with the same number. */
  private heldOver?: HeldStart;
  private isRemembered: boolean;

  constructor(
    private readonly station: Station,
    private readonly store: Store,
  ) {
    this.settings = new PartSettings(station, store);
    this.memoryKey = ["start", station.setup.name];
    const held = recall<HeldStart | null>(store, this.memoryKey);
    this.isRemembered = !!held;
    // A start whose part was never stored is still owed its cycle.
    if (held && held.partCount !== station.partCount) this.heldOver = held;
  }

  get standing(): Shown | undefined {
    return this.refusal ?? this.station.current;
  }

  /** A PLC writes its outputs on every scan, so only a rising edge starts a cycle. */
  setStart(level: boolean): void {
    const { heldOver, request } = this;
    const isHeldOver = heldOver !== undefined && (request === 0 || request === heldOver.request);
    const rising = level && !this.startLevel;
    [this.startLevel, this.heldOver] = [level, undefined];
    if (!level && this.isRemembered) this.remember(null);
    if (!rising) return;
    const serial = textIn(this.serial);
    this.serial.fill(0);
    this.request = 0;
    const { setup, partCount } = this.station;
    if (setup.start === "auto") throw ILLEGAL_FUNCTION;
    const refuse = (reason: string): void => {
      const error = { code: "usage" as const, reason, remedy: "Clear start, and start again." };
      this.refusal = { verdict: "no-result", results: [], error, serial, request };
    };
    if (isHeldOver) return refuse("The start was held across a restart.");
    void this.settings.apply();
    try {
      // A part that cannot be stored stops the station, which reports it.
      this.station.start({ serial, request: request || undefined, ...this.order }).catch(() => {});
    } catch {
      refuse("The start was refused.");
      throw BUSY;
    }
    this.refusal = undefined;
    this.remember({ partCount, request });
  }

  /** Each rising edge reads the next master. How that went is in the status. */
  setMaster(level: boolean): void {
    const rising = level && !this.masterLevel;
    this.masterLevel = level;
    if (!rising) return;
    const { mastering } = this.station.status();
    if (!mastering) throw ILLEGAL_FUNCTION;
    try {
      this.station.master(mastering.next, this.order).catch(() => {});
    } catch {
      throw BUSY;
    }
  }

  private get order(): Order {
    return { plan: this.settings.plan, source: "plc" };
  }

  private remember(held: HeldStart | null): void {
    this.isRemembered = held !== null;
    void remember(this.store, this.memoryKey, held);
  }
}
