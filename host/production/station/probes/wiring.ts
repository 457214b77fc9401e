// A station's connections: its probes, an encoder, and the lines that carry the index and the part-present signal.
import type { GaugeError } from "../../../common/errors.js";
import type { StationSettings } from "../../../reading/plan/station-schema.js";
import type { PlcSignals } from "../signal.js";
import type { DeviceStatus } from "../status.js";
import { Encoder } from "./encoder.js";
import { Probe } from "./probe.js";
import { turnRules } from "./turn.js";
import { WiredSignal } from "./wired-signal.js";

export class Wiring {
  readonly encoder?: Encoder;
  readonly partPresent?: WiredSignal;
  private readonly connections: Probe[];
  private readonly signals: WiredSignal[] = [];

  constructor(probes: Probe[], settings: StationSettings, plc: PlcSignals) {
    this.encoder = settings.encoder && new Encoder(settings.encoder);
    this.connections = [...probes, ...(this.encoder ? [this.encoder.connection] : [])];
    const wire = (key: keyof PlcSignals, title: string): WiredSignal | undefined => {
      const wanted = settings[key];
      if (wanted)
        this.signals.push(
          new WiredSignal(title, wanted, wanted.serial === undefined ? plc[key] : this.port(wanted.serial)),
        );
      return wanted && this.signals.at(-1);
    };
    this.partPresent = wire("partPresent", "Part present");
    const marked = probes.filter(
      (probe) => probe.settings.index === undefined && turnRules(probe.settings, settings).angles === "index",
    );
    wire("index", "The index")?.on("rise", () => marked.forEach((probe) => probe.mark()));
  }

  get obstacle(): GaugeError | undefined {
    return [...this.connections, ...this.signals].map(({ obstacle }) => obstacle).find(Boolean);
  }

  async open(): Promise<void> {
    await Promise.all(this.connections.map((connection) => connection.open()));
    for (const signal of this.signals) signal.open();
  }

  devices(): DeviceStatus[] {
    return [...this.connections, ...this.signals].map((device) => device.status());
  }

  /** A serial line has no level until it has been polled. */
  get isHeard(): boolean {
    return !this.obstacle && this.signals.every(({ isPolled, level }) => !isPolled || level !== undefined);
  }

  async close(): Promise<void> {
    for (const signal of this.signals) signal.close();
    await Promise.all(this.connections.map((connection) => connection.close()));
  }

  /** A port can be opened only once, so a line on a probe's port is read through that probe. */
  private port(serial: string): Probe {
    const known = this.connections.find(({ settings }) => settings.serial === serial);
    if (known) return known;
    this.connections.push(
      new Probe(serial, { serial, format: "pattern", pattern: "{_}" }, [], false, `Port ${serial}`),
    );
    return this.connections.at(-1)!;
  }
}
