import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { stringify } from "yaml";
import { station } from "../production/station/harness.js";
import { scratchFolder } from "../production/store/fixtures.js";
import { TurningGauge } from "./turned-parts.js";

const FIRST_SEED = Number(process.env.FORMGAUGE_SEED ?? 0);
const EACH_PER_SET_UP = process.env.FORMGAUGE_LONG ? 100 : 40;
const SET_UPS = Number(process.env.FORMGAUGE_RUNS ?? (process.env.FORMGAUGE_LONG ? 100 : 8));
const EACH = SET_UPS * EACH_PER_SET_UP;

/** Good and faulty cycles take turns, through the built command's standard input. */
async function runSetUp(seed) {
  const [gauge, folder] = [new TurningGauge(seed), scratchFolder()];
  writeFileSync(join(folder, "plan.yaml"), stringify(gauge.plan));
  const cycles = Array.from({ length: 2 * EACH_PER_SET_UP }, (_, rank) => gauge.cycle(rank, rank % 2 === 1));
  const running = await station(join(folder, "plan.yaml"), join(folder, "parts.db"));
  running.child.stdin.end(cycles.map(({ text }) => text).join("") + (gauge.hasAngles ? "" : "Z\n"));
  expect(await running.closed, running.errors).toBe(0);
  const parts = running.parts();
  return cycles.map(({ kind }, rank) => {
    const own = parts.filter(({ serial }) => serial === `${rank}`);
    const passed = own.some(({ verdict }) => verdict === "pass");
    return { kind, passed, words: `${gauge.name}, cycle ${rank}, ${kind}: ${JSON.stringify(own)}` };
  });
}

it(
  `of ${EACH} faulty cycles none passes, and of ${EACH} good ones at most one in 10,000 is lost`,
  { timeout: 0 },
  async () => {
    const cycles = [];
    for (let seed = FIRST_SEED; seed < FIRST_SEED + SET_UPS; seed++) cycles.push(...(await runSetUp(seed)));
    const wrong = (isGood) =>
      cycles.filter(({ kind, passed }) => (kind === "good") === isGood && passed !== isGood).map(({ words }) => words);
    const [slipped, lost] = [wrong(false), wrong(true)];
    console.log(
      `${slipped.length} of ${EACH} faulty cycles passed, and ${lost.length} of ${EACH} good ones were lost.`,
    );
    expect([...slipped, ...lost.slice(Math.floor(EACH / 10_000))].join("\n")).toBe("");
  },
);
