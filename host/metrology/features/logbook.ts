import type { Doubt, DoubtCode } from "../../common/types/doubts.js";
import type { Evaluation } from "../../common/types/results.js";
import type { ControllerJob } from "../../device/controller/job.js";

/** A controller's job, and what a result must say about how it came about. */
export class Logbook {
  readonly conventions = new Set<string>();
  /** Worth knowing, but no reason to withhold a pass. */
  readonly remarks = new Set<string>();
  // A part has dozens of logbooks, and most never need these.
  private doubts?: Map<string, Doubt>;
  private plays?: Map<string, number>;

  constructor(readonly job: ControllerJob) {}

  /** The part may be worse than its value says. */
  doubt(code: DoubtCode, text: string): void {
    (this.doubts ??= new Map()).set(text, { code, text });
  }

  /** The value may be off by this much, which is a doubt only if the verdict turns on it. */
  notePlay(playMm: number, text: string): void {
    this.plays ??= new Map();
    this.plays.set(text, Math.max(playMm, this.plays.get(text) ?? 0));
  }

  /** `marginMm` is how far the value lies from the tolerance. */
  doubtPlay(marginMm: number): void {
    for (const [text, playMm] of this.plays ?? [])
      if (playMm > marginMm) this.doubt("unsteady-fit", `The value may be off by ${playMm.toPrecision(1)} mm. ${text}`);
  }

  /** Takes over what another logbook has noted. */
  adopt(other: Logbook): void {
    for (const text of other.conventions) this.conventions.add(text);
    for (const text of other.remarks) this.remarks.add(text);
    other.doubts?.forEach(({ code, text }) => this.doubt(code, text));
  }

  entries(): Pick<Evaluation, "conventions" | "warnings" | "doubts"> {
    const doubts = this.doubts ? [...this.doubts.values()] : [];
    return {
      conventions: [...this.conventions],
      warnings: [...doubts.map(({ text }) => text), ...this.remarks],
      doubts,
    };
  }
}
