import { expect, it } from "vitest";
import { readProbeBytes } from "../../host/reading/input/probe-file.js";
import { useGauge } from "../support/parts.js";
import { RECIPES, makePart } from "./factory.js";

const FIRST_SEED = Number(process.env.FORMGAUGE_SEED ?? 0);
const PARTS = Number(process.env.FORMGAUGE_RUNS ?? (process.env.FORMGAUGE_LONG ? 50_000 : 10 * RECIPES.length));
/** One part in so many is measured a second time. The number shares no factor with the recipes' count. */
const TWIN_EVERY = 7;

const bench = useGauge();

/** The plan as if each of its files had been written in inches. */
async function throughInches(plan) {
  for (const feature of plan.features.values()) {
    const names = Object.keys(feature.data);
    const cell = (name, i) => (feature.data[name][i] / (name === "angle" ? 1 : 25.4)).toFixed(11);
    const rows = [names, ...Array.from(feature.data[names[0]], (_, i) => names.map((name) => cell(name, i)))];
    feature.data = (await readProbeBytes(Buffer.from(rows.join("\n")), "inches.csv", { unit: "in" })).data;
  }
  return plan;
}

async function faultOf(seed) {
  const { plan, isBad, toleranceMm, valueMm, onlyVerdict } = makePart(seed);
  const inspect = async (posed) => (await bench.gauge.inspect(posed, { strict: true })).results[0];
  const { value, verdict, warnings } = await inspect(plan());
  if (isBad ? verdict === "pass" : verdict !== "pass" || warnings.length > 0)
    return `${verdict} at ${value}, built as ${valueMm}. ${warnings}`;
  if (onlyVerdict) return undefined;
  if (!(Math.abs(value - valueMm) <= 0.04 * toleranceMm + 0.01 * valueMm)) return `${value}, built as ${valueMm}`;
  if (seed % TWIN_EVERY > 0) return undefined;
  const twin = await inspect(await throughInches(plan(1)));
  const isSame = Math.abs(twin.value - value) <= 1e-5 + 1e-3 * Math.max(toleranceMm, value);
  return isSame && twin.verdict === verdict
    ? undefined
    : `${value}, but ${twin.value} in another pose, order and unit. ${twin.warnings}`;
}

it.each([
  ["a wall that is two micrometres thin", 3743],
  ["barrelled journals among whose equal fits minimax strays", 20714],
  ["barrelled journals on which minimax does not settle", 8254],
])("%s", async (_, seed) => expect(await faultOf(seed)).toBeUndefined());

it(
  `of ${PARTS} parts no bad one passes, no good one draws a word, and none depends on how it lay`,
  { timeout: 0 },
  async () => {
    const faults = [];
    for (let seed = FIRST_SEED; seed < FIRST_SEED + PARTS; seed++) {
      const fault = await faultOf(seed).catch((error) => `no result: ${error.message}`);
      if (fault) faults.push(`${makePart(seed).name}: ${fault}`);
    }
    expect(faults.join("\n")).toBe("");
  },
);
