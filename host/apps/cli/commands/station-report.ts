// What `formgauge station` prints of its parts.
import type { PartRecord } from "../../../production/store/records.js";
import { paint, plain } from "../style.js";
import { noCounts } from "../../../production/store/outcomes.js";

function describePart({ id, serial, simulated, verdict, results, error }: PartRecord): string {
  const checks = results
    .filter((check) => check.verdict !== "pass")
    .map(({ name, doubts = [] }) => [name, ...doubts.map(({ code, text }) => `(${code}: ${text})`)].join(" "));
  const text = `${serial ?? id}${simulated ? " (simulated)" : ""}: ${error?.reason ?? checks.join(", ")}`;
  return `${paint(verdict === "fail" ? "red" : "yellow", verdict.replace("-", " "))}  ${plain(text)}`;
}

export class PartReport {
  private readonly counts = noCounts();

  constructor(private readonly asJson: boolean) {}

  add(record: PartRecord): void {
    const { id, verdict, serial, simulated, error, request, part, batch, machine, spindle, operator, tool } = record;
    const offsets = record.offsets?.filter(({ step }) => step !== 0) ?? [];
    const doubts = record.results.flatMap((check) => check.doubts ?? []);
    this.counts[verdict]++;
    if (this.asJson) {
      const heading = { id, verdict, serial, simulated, error, request, part, batch, machine, spindle, operator, tool };
      const line = { ...heading, ...(doubts.length > 0 && { doubts }), ...(offsets.length > 0 && { offsets }) };
      return console.log(JSON.stringify(line));
    }
    if (verdict !== "pass") console.log(describePart(record));
    for (const { tool, sequence, step, total } of offsets)
      console.log(`Offset ${sequence} for tool ${plain(tool)}: ${step} mm, ${total} mm in all.`);
  }

  summary(): string {
    const totals = Object.entries(this.counts).map(([verdict, count]) => `${count} ${verdict.replace("-", " ")}`);
    return `Stopped after ${totals.join(", ")}.`;
  }
}
