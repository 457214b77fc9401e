// A log of several turns. Their mean is judged only if they repeat: averaging would hide a part that wanders.
import type { DetailOptions } from "../../common/types/gauge.js";
import type { Evaluation } from "../../common/types/results.js";
import type { ProbedPart } from "../callouts/callout.js";
import type { Logbook } from "../features/logbook.js";
import { SEVERITY, worstResult } from "./verdict.js";

/** Turns repeat while the worst reads at most this many times what their mean does. Noise alone adds some. */
const REPEATING_RATIO = 1.15;
/** Less than this is the rounding of readings, and no wander. */
const LEAST_WANDER_MM = 5e-5;

type Judge<Part> = (part: Part, details: DetailOptions) => Promise<Evaluation>;

/** The part as one turn shows it. Its datums come from the same turn, so a spindle's wander cancels. */
function inTurn<Part extends ProbedPart>(part: Part, turn: number): Part {
  return {
    ...part,
    probed: async (logbook: Logbook, name: string) => {
      const feature = await part.probed(logbook, name);
      return feature.turns?.[Math.min(turn, feature.turns.length - 1)] ?? feature;
    },
  };
}

export async function judgeTurns<Part extends ProbedPart>(
  part: Part,
  details: DetailOptions,
  judge: Judge<Part>,
): Promise<Evaluation> {
  let turnCount = 0;
  const counting: ProbedPart["probed"] = async (logbook, name) => {
    const feature = await part.probed(logbook, name);
    turnCount = Math.max(turnCount, feature.turns?.length ?? 0);
    return feature;
  };
  const mean = await judge({ ...part, probed: counting }, details);
  if (turnCount === 0) return mean;
  const turns: Evaluation[] = [];
  for (let turn = 0; turn < turnCount; turn++) turns.push(await judge(inTurn(part, turn), {}));
  const worst = worstResult(turns);
  const severity = SEVERITY[worst.verdict];
  const wanders = mean.lowerLimit === undefined && worst.value > REPEATING_RATIO * mean.value + LEAST_WANDER_MM;
  if (severity < SEVERITY[mean.verdict] || (severity === SEVERITY[mean.verdict] && !wanders))
    return {
      ...mean,
      conventions: [...mean.conventions, "Turns: they repeat, so the mean of the whole ones is judged."],
    };
  const turn = turns.indexOf(worst);
  const { conventions, conditioning, ...shown } =
    details.plot || details.analysis ? await judge(inTurn(part, turn), details) : worst;
  return {
    ...shown,
    conventions: [...conventions, `Turns: they do not repeat, so the worst counts, which is number ${turn + 1}.`],
    conditioning: conditioning?.turns
      ? { ...conditioning, turns: { ...conditioning.turns, worst: turn + 1 } }
      : conditioning,
  };
}
