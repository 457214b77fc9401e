import { expect, it } from "vitest";
import { readProbeBytes } from "../../host/reading/input/probe-file.js";
import { useGauge } from "../support/parts.js";
import { DRAWN_RECIPES, GAUGING_RECIPES, RECIPES, makePart } from "./factory.js";

const FIRST_SEED = Number(process.env.FORMGAUGE_SEED ?? 0);
const PARTS = Number(process.env.FORMGAUGE_RUNS ?? (process.env.FORMGAUGE_LONG ? 50_000 : 10 * RECIPES.length));
/** One part in so many is measured a second time. The number is not the recipes' count. */
const twinEvery = (recipes) => (recipes === RECIPES ? 7 : 5);

const bench = useGauge();

/** The plan as if each of its files had been written in inches. */
async function throughInches(plan) {
  for (const feature of [...plan.features.values()].flatMap((each) => each.probes ?? each)) {
    const names = Object.keys(feature.data);
    const cell = (name, i) => (feature.data[name][i] / (name === "angle" ? 1 : 25.4)).toFixed(11);
    const rows = [names, ...Array.from(feature.data[names[0]], (_, i) => names.map((name) => cell(name, i)))];
    feature.data = (await readProbeBytes(Buffer.from(rows.join("\n")), "inches.csv", { unit: "in" })).data;
  }
  return plan;
}

async function faultOf(seed, recipes = RECIPES) {
  const { plan, isBad, toleranceMm, valueMm, onlyVerdict, readValue } = makePart(seed, recipes);
  const inspect = async (posed) => {
    const [result] = (await bench.gauge.inspect(posed, { strict: true })).results;
    return { ...result, value: readValue(result) };
  };
  const { value, verdict, warnings } = await inspect(plan());
  if (isBad ? verdict === "pass" : verdict !== "pass" || warnings.length > 0)
    return `${verdict} at ${value}, built as ${valueMm}. ${warnings}`;
  if (onlyVerdict) return undefined;
  if (!(Math.abs(value - valueMm) <= 0.04 * toleranceMm + 0.01 * valueMm)) return `${value}, built as ${valueMm}`;
  if (seed % twinEvery(recipes) > 0) return undefined;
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

it.for([
  [PARTS, "tolerances", RECIPES],
  [Math.ceil((PARTS * 2) / 5), "sizes and formulas", GAUGING_RECIPES],
  [Math.ceil(PARTS / 4), "patterns, wedges and cut lines", DRAWN_RECIPES],
])(
  "of %i parts with %s no bad one passes, no good one draws a word, and none depends on how it lay",
  { timeout: 0 },
  async ([count, , recipes]) => {
    const faults = [];
    for (let seed = FIRST_SEED; seed < FIRST_SEED + count; seed++) {
      const fault = await faultOf(seed, recipes).catch((error) => `no result: ${error.message}`);
      if (fault) faults.push(`${makePart(seed, recipes).name}: ${fault}`);
    }
    expect(faults.join("\n")).toBe("");
  },
);
