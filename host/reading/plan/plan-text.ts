import { type ErrorCode, GaugeError } from "../../common/errors.js";
import { type Path, YamlValues } from "./yaml-values.js";

export const MAX_PLAN_BYTES = 1_000_000;
/** How ⌀, Ⓜ, ×, ° and common accents look when UTF-8 is read as Windows-1252. */
const GARBLED = /â[Œ“ˆ†—]|Ã[˜—©¨¤¶¼]|Â[°µ]/;

/** Refuses a feature at one of its keys. `complaint` follows its name, and has no full stop. */
export type FailFeature = (keys: Path, complaint: string, remedy: string) => never;
/** Refuses a check at one of its keys. */
export type FailCheck = (key: string, reason: string, remedy: string) => never;

/** A plan's text, which can be refused at the line of any of its values. */
export class PlanText {
  readonly values: YamlValues;

  constructor(
    text: string,
    private readonly fileName: string,
  ) {
    if (text.length > MAX_PLAN_BYTES) this.failAt(1, "the plan is larger than the limit of 1 MB.", "Split it.");
    const tidy = text
      .replace(/\r\n?/g, "\n")
      // Text pasted from a page brings no-break spaces, which YAML does not take for indentation, and invisible marks.
      .replace(/[\u00a0\u202f]/g, " ")
      .replace(/[\u200b\u200e\u200f\ufeff]/g, "");
    const garbled = tidy.split("\n").findIndex((line) => !/^\s*#/.test(line) && GARBLED.test(line));
    if (garbled >= 0) {
      const reason = "the symbols here are garbled: the file mixes UTF-8 with a Windows code page.";
      this.failAt(garbled + 1, reason, "Save it as UTF-8, and type them again if they still look wrong.");
    }
    this.values = new YamlValues(tidy, (line, reason, remedy) => this.failAt(line, reason, remedy));
  }

  /** Refuses the plan at the line of `path`, or of the nearest thing that holds it. */
  fail(path: Path, reason: string, remedy: string, code: ErrorCode = "plan"): never {
    const place = this.values.place(path);
    if (!place && path.length > 0) this.fail(path.slice(0, -1), reason, remedy, code);
    this.failAt(place?.line ?? 1, reason, remedy, code);
  }

  /** Runs a reader of the value at `path`, so that its refusal has the line. */
  async reading<Result>(path: Path, read: () => Result | Promise<Result>): Promise<Result> {
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof GaugeError)) throw error;
      const flag = /--([a-z][a-z-]*)/.exec(error.remedy);
      const key = flag?.[1].replace(/-([a-z])/g, (_, initial: string) => initial.toUpperCase());
      const remedy = flag ? `${error.remedy} In a plan, ${flag[0]} is the feature's key "${key}".` : error.remedy;
      this.fail(path, error.reason, remedy, error.code === "usage" ? "plan" : error.code);
    }
  }

  private failAt(line: number, reason: string, remedy: string, code: ErrorCode = "plan"): never {
    throw new GaugeError(code, `${this.fileName}:${line}: ${reason}`, remedy);
  }
}
