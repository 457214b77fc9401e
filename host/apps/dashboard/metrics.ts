// A station's state for Prometheus, or that of each station which a monitor hears. Serial numbers and trace fields are
// no labels, since each new value would begin a time series.
import { Counter, Gauge, Registry } from "prom-client";
import type { Monitor } from "../../production/station/mqtt/monitor.js";
import { seriesOf } from "../../production/station/setup.js";
import { Station } from "../../production/station/station.js";
import type { StationStatus } from "../../production/station/status.js";
import type { SeriesName } from "../../production/store/records.js";

type Naming = { name: string; help: string; labelNames: string[]; registers: Registry[] };
type Sample = [value: number | boolean | undefined, labels?: Record<string, string>];

const GAUGES: Record<string, [help: string, samples: (status: StationStatus) => Sample[], ...labels: string[]]> = {
  ready: [
    "1 while a part can be judged.",
    ({ obstacle, phase }) => [[!obstacle && phase !== "stopped" && phase !== "offline"]],
  ],
  stored_parts: ["Stored parts of the plan in use.", ({ partCount }) => [[partCount]]],
  device_ok: [
    "1 while the controller, probe, folder or broker is in order.",
    ({ devices }) => devices.map(({ name, ok }) => [ok, { device: name }]),
    "device",
  ],
  notices: ["Standing notices.", ({ notices = [] }) => [[notices.length]]],
  mastering_left_seconds: ["Until a mastering is due.", ({ mastering }) => [[mastering && 60 * mastering.minutesLeft]]],
  tool_offset_meters: [
    "The total offset since the tool was changed.",
    ({ offsets = [] }) => offsets.map(({ tool, total }) => [total / 1000, { tool }]),
    "tool",
  ],
  disk_free_bytes: ["Free space beside the database.", ({ disk }) => [[disk?.freeBytes]]],
  last_backup_timestamp_seconds: [
    "When the last backup was made, or 0.",
    ({ backup }) => [[backup && (backup.lastAt ? Date.parse(backup.lastAt) / 1000 : 0)]],
  ],
};

const SERIES_LABELS = ["station", "part", "simulated"];
const labelsOf = ({ station, part, simulated }: SeriesName): Record<string, string> => ({
  station,
  part,
  simulated: String(simulated),
});

export function metricsOf(origin: Station | Monitor): Promise<string> {
  const registry = new Registry();
  const named = (name: string, help: string, labels: string[]): Naming => ({
    name: `formgauge_${name}`,
    help,
    labelNames: [...SERIES_LABELS, ...labels],
    registers: [registry],
  });
  const statuses = origin instanceof Station ? [origin.status()] : origin.statuses();
  for (const [name, [help, samplesOf, ...labelNames]] of Object.entries(GAUGES)) {
    const gauge = new Gauge(named(name, help, labelNames));
    for (const status of statuses)
      for (const [value, labels] of samplesOf(status))
        if (value !== undefined) gauge.set({ ...labelsOf(status), ...labels }, Number(value));
  }
  const parts = new Counter(named("parts_total", "Stored parts by their verdict.", ["verdict"]));
  for (const { setup, counts } of origin instanceof Station ? origin.plans.all : [])
    for (const [verdict, count] of Object.entries(counts)) parts.inc({ ...labelsOf(seriesOf(setup)), verdict }, count);
  return registry.metrics();
}
