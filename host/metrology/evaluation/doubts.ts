// What a doubt does to a result: nothing, unless the caller is strict; and not even then if it is accepted.
import { GaugeError } from "../../common/errors.js";
import { DOUBT_CODES } from "../../common/types/doubts.js";
import type { DoubtOptions } from "../../common/types/gauge.js";
import type { Evaluation } from "../../common/types/results.js";

export function weighDoubts<Result extends Evaluation>(result: Result, options: DoubtOptions): Result {
  const { strict, accept = [] } = options;
  const unknown = accept.find((code) => !DOUBT_CODES.includes(code));
  if (unknown !== undefined)
    throw new GaugeError("usage", `"${unknown}" is not a doubt's code.`, `Use one of ${DOUBT_CODES.join(", ")}.`);
  const { doubts: all = [], parts, verdict } = result;
  if (all.length === 0) return result;
  const accepted = all.filter(({ code }) => accept.includes(code));
  const doubts = all.filter(({ code }) => !accept.includes(code));
  return {
    ...result,
    verdict: strict && verdict === "pass" && doubts.length > 0 ? "undecided" : verdict,
    conventions: [...result.conventions, ...accepted.map(({ code, text }) => `Accepted (${code}): ${text}`)],
    warnings: result.warnings.filter((warning) => !accepted.some(({ text }) => text === warning)),
    doubts,
    ...(accepted.length > 0 && { acceptedDoubts: accepted }),
    ...(parts && { parts: parts.map((each) => weighDoubts(each, options)) }),
  };
}
