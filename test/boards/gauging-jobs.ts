// An in-line gauge's checks on a board that is already running: the same bits as in Node, at a bounded cost.
import { join } from "node:path";
import { expect, test } from "vitest";
import { projectPath } from "../../hardware/tools.mjs";
import { planFrom, readings, wave } from "../metrology/gauging/bench.js";
import { exportedRows, station } from "../production/station/harness.js";
import { scratchFolder } from "../production/store/fixtures.js";
import { turn } from "../support/parts.js";

function dataOf(samples) {
  const trace = (atDeg) =>
    readings((degrees, i) => {
      const mm = wave(1, 0.02, 50)(degrees + atDeg) + wave(2, 0.002)(degrees + atDeg) + 1e-4 * Math.sin(i * i);
      return Number(mm.toFixed(5));
    }, turn(samples));
  return new Map(
    Object.entries({ a: 0, b: 180, "r/1": 0, "r/2": 38, "r/3": 67 }).map(([name, at]) => [name, trace(at)]),
  );
}

const FEATURES = {
  a: { radius: 10, size: "20 ±0.01" },
  b: {},
  r: { radius: 10, probes: [0, 38, 67].map((at) => ({ at, file: "unread" })) },
};

const RANGE = { formula: "range(a + b)", limits: 0.01 };
/** Each job, the one that it adds to, the instructions that it may add, and as many samples as one page holds of 3,600. */
const COSTS = [
  ["two-point sizes", { feature: "a", size: true }, { feature: "a", size: "GG" }, 0.5e6, 3600],
  ["a formula", [RANGE, { formula: "range(a - b)", limits: 0.1 }], RANGE, 0.5e6, 3600],
  [
    "three probes",
    { feature: "r", spec: "roundness | 0.01" },
    { feature: "a", spec: "roundness | 0.01" },
    (5e6 * 2400) / 3600,
    2400,
  ],
];

/** On the emulated board, `isCounted`, a nanosecond is an instruction. `gauges` gives the board's and this process's. */
export function testGauging(isCounted, gauges) {
  test.each(COSTS)("%s: Node's bits, within the instructions allowed", async (name, check, plain, most, samples) => {
    const { remote, local } = gauges();
    const inspect = async (gauge, wanted) => gauge.inspect(await planFrom(FEATURES, wanted), { data: dataOf(samples) });
    const { results, controller } = await inspect(remote, check);
    expect(results).toStrictEqual((await inspect(local, check)).results);
    if (!isCounted) return;
    const before = 1000 * (await inspect(remote, plain)).controller.busyMicroseconds;
    const added = 1000 * controller.busyMicroseconds - before;
    console.log(`${name}: ${added / 1e6} M instructions, added to ${before / 1e6} M`);
    expect(added).toBeLessThanOrEqual(most);
  });
}

/** The station needs the port to itself, so this goes last. */
export function testExamples(takePort) {
  test("the brake disc and the bore gauge are simulated on it", async () => {
    const port = await takePort();
    for (const name of ["brake-disc", "bore-gauge"]) {
      const db = join(scratchFolder(), "parts.db");
      const running = await station(projectPath(`examples/${name}.yaml`), db, "--simulate", "4", "--port", port);
      expect(await running.closed, running.errors).toBe(0);
      expect(running.errors).toContain("The controller can run this plan.");
      expect(
        exportedRows(db).map(({ verdict }) => verdict),
        name,
      ).toEqual(Array(4).fill("pass"));
    }
  });
}
