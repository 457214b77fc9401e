// A signal of the plan, from a serial port's CTS or DSR line or from the PLC.
import { setTimeout } from "node:timers/promises";
import { GaugeError } from "../../../common/errors.js";
import type { SignalSettings } from "../../../reading/plan/station-schema.js";
import { Signal } from "../signal.js";
import type { DeviceStatus } from "../status.js";
import type { Probe } from "./probe.js";

/** Ports report no change of a line, so it is polled. A pulse must last a few polls. */
const POLL_MS = 1;
const RETRY_MS = 500;

export class WiredSignal extends Signal {
  private trouble?: string;
  private closed = false;
  private unhook?: () => void;

  constructor(
    private readonly title: string,
    private readonly settings: SignalSettings,
    private readonly source: Probe | Signal,
  ) {
    super();
  }

  open(): void {
    const { source } = this;
    if (!(source instanceof Signal)) return void this.poll(source);
    const follow = (): void => this.hear(source.level);
    source.on("change", follow);
    this.unhook = () => source.off("change", follow);
    follow();
  }

  get isPolled(): boolean {
    return !(this.source instanceof Signal);
  }

  get obstacle(): GaugeError | undefined {
    const { trouble, title, settings } = this;
    if (trouble === undefined) return undefined;
    return new GaugeError(
      "probe",
      `${title} cannot be read from ${settings.serial}: ${trouble}.`,
      "Check that the port has that line.",
    );
  }

  status(): DeviceStatus {
    const detail = this.trouble ?? (this.level === undefined ? "not heard yet" : this.level ? "on" : "off");
    return { name: this.title, ok: this.trouble === undefined, detail };
  }

  close(): void {
    this.closed = true;
    this.unhook?.();
  }

  private hear(level?: boolean): void {
    this.set(level === undefined ? undefined : level !== (this.settings.invert === true));
  }

  private async poll(port: Probe): Promise<void> {
    while (!this.closed) {
      try {
        this.hear((await port.readLines())[this.settings.from as "cts" | "dsr"]);
        this.trouble = undefined;
      } catch (error) {
        this.trouble = (error as Error).message.replace(/^Error:? /, "");
        this.hear(undefined);
      }
      await setTimeout(this.trouble === undefined ? POLL_MS : RETRY_MS, undefined, { ref: false });
    }
  }
}
