// What a PLC says of the parts to come: their plan, their trace fields and a change of tool. It may write them once or
// on every scan, so only a change counts, and what it wrote outlasts a restart.
import type { Store } from "../../store/database.js";
import { recall, remember } from "../../store/memory.js";
import type { TraceFields } from "../../store/records.js";
import { lineKey } from "../../store/station-state.js";
import { TRACE_FIELDS } from "../../store/trace-fields.js";
import type { Station } from "../station.js";

const PLAN = 0;
const TOOL_CHANGES = 1;
const FIRST_FIELD = 10;
const REGISTERS_PER_FIELD = 20;
const REGISTERS = FIRST_FIELD + REGISTERS_PER_FIELD * TRACE_FIELDS.length;

/** Two Latin-1 characters a register, up to a NUL. */
export const textIn = (registers: Buffer): string => registers.toString("latin1").split("\0")[0].trim();

function fieldIn(image: Buffer, at: number): string {
  const first = FIRST_FIELD + REGISTERS_PER_FIELD * at;
  return textIn(image.subarray(2 * first, 2 * (first + REGISTERS_PER_FIELD)));
}

/** A write that cannot be stored stops the station, which reports it. A number that no plan has shows in the status. */
const unheeded = (): void => {};

export class PartSettings {
  readonly image = Buffer.alloc(2 * REGISTERS);
  private readonly applied = Buffer.alloc(2 * REGISTERS);
  private readonly memoryKey: unknown[];
  private isPlanDue = false;

  constructor(
    private readonly station: Station,
    private readonly store: Store,
  ) {
    this.memoryKey = lineKey("PLC's settings", station.status());
    for (const image of [this.image, this.applied]) image.write(recall<string>(store, this.memoryKey) ?? "", "hex");
    // The station may have been killed while a change of plan waited for the end of a cycle.
    if (this.plan !== undefined && this.plan !== station.plans.inUse.number) station.plans.distrust();
  }

  /** Undefined while the PLC leaves the choice to others. */
  get plan(): number | undefined {
    return this.image.readUInt16BE(2 * PLAN) || undefined;
  }

  holds(place: number): boolean {
    return place >= 0 && place < REGISTERS;
  }

  /** The PLC has its answer once a change is on the disk. */
  write(place: number, value: number): Promise<void> | void {
    const isNew = value !== this.image.readUInt16BE(2 * place);
    this.image.writeUInt16BE(value, 2 * place);
    if (place === PLAN && value !== 0 && (isNew || !this.station.plans.isChosen)) this.followPlan();
    // Once the rest of the request has been written, so that no part gets half a text.
    if (isNew) return Promise.resolve().then(() => this.apply());
  }

  async apply(): Promise<void> {
    const { image, applied, station } = this;
    if (image.equals(applied)) return;
    const changes: TraceFields = {};
    TRACE_FIELDS.forEach((field, at) => {
      if (fieldIn(image, at) !== fieldIn(applied, at)) changes[field] = fieldIn(image, at);
    });
    if (Object.keys(changes).length > 0) station.setFields(changes).catch(unheeded);
    const toolChanges = image.readUInt16BE(2 * TOOL_CHANGES);
    if (toolChanges !== 0 && toolChanges !== applied.readUInt16BE(2 * TOOL_CHANGES))
      station.log({ kind: "tool-change", text: station.nextFields.tool ?? "", source: "plc" }).catch(unheeded);
    image.copy(applied);
    await remember(this.store, this.memoryKey, image.toString("hex"));
  }

  /** A part that is being measured keeps its plan. */
  private followPlan(): void {
    const { station } = this;
    const choose = async (): Promise<void> => {
      if (station.busy) await station.idle();
      this.isPlanDue = false;
      if (this.plan !== undefined) await station.choose({ plan: this.plan, source: "plc" });
    };
    if (this.isPlanDue) return;
    this.isPlanDue = true;
    choose().catch(unheeded);
  }
}
