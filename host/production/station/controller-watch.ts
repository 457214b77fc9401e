import type { Gauge } from "../../common/types/gauge.js";
import type { Fault } from "../store/records.js";
import { toFault } from "./judging.js";
import type { DeviceStatus } from "./status.js";

/** Whether the controller answers, and what its verdict pins show between cycles. */
export class ControllerWatch {
  fault?: Fault;
  private detail = "connected";

  constructor(private readonly gauge: Gauge) {}

  status(): DeviceStatus {
    return { name: "Controller", ok: !this.fault, detail: this.fault?.reason ?? this.detail };
  }

  async check(): Promise<void> {
    try {
      const { runtime, build } = await this.gauge.info();
      [this.detail, this.fault] = [`${runtime}, ${build} build`, undefined];
    } catch (error) {
      this.fault = toFault(error);
    }
  }

  /** Shows busy while `act` runs, and then no verdict. */
  async withPinsCleared(act: () => Promise<void> = async () => {}): Promise<void> {
    const live = this.fault ? undefined : this.gauge.startPart();
    try {
      await act();
    } finally {
      await live?.abandon().catch(() => {});
    }
  }
}
