// The real module on each board, through serialport, against the same module in this process.
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { projectPath } from "../../hardware/tools.mjs";
import { connect } from "../../host/index.js";
import { liveFeatures } from "../../host/production/station/setup.js";
import { simulatePart } from "../../host/production/station/simulator.js";
import { Store } from "../../host/production/store/database.js";
import { readPartsAfter } from "../../host/production/store/parts.js";
import { loadPlanDocument } from "../../host/reading/plan/load.js";
import { Pin } from "../../protocol/board.js";
import { MESHES, meshPlan } from "../bench/mesh.mjs";
import { MAIN, SHAFT, launch, stationArgs } from "../production/station/harness.js";
import { rv32, scratchDirectory, wamr, wamrAheadOfTime } from "./boards.js";
import { testExamples, testGauging } from "./gauging-jobs.js";

const scratch = scratchDirectory();
const column = (count, valueAt) => Array.from({ length: count }, (_, index) => valueAt(index));
const noise = (index) => 0.0004 * Math.sin(index * index);
const radians = (degrees) => (degrees * Math.PI) / 180;

/** Three lobes of 0.003 on an eccentric part, so its roundness is 0.006 and a little noise. */
function trace(angle) {
  const radiusAt = (degrees) => 12 + 0.02 * Math.cos(radians(degrees)) + 0.003 * Math.cos(3 * radians(degrees));
  return { angle, radius: angle.map((degrees, index) => radiusAt(degrees) + noise(index)) };
}

const turn = trace(column(3600, (index) => index / 10));
const stack = { ...trace(column(900, (index) => (index % 180) * 2)), z: column(900, (i) => 5 * Math.floor(i / 180)) };
const plate = {
  x: column(900, (index) => index % 30),
  y: column(900, (index) => Math.floor(index / 30)),
  z: column(900, (index) => 0.01 * (index % 30) + 4 * noise(index)),
};
const tube = {
  x: stack.angle.map((degrees, index) => stack.radius[index] * Math.cos(radians(degrees)) + 0.01 * stack.z[index]),
  y: stack.angle.map((degrees, index) => stack.radius[index] * Math.sin(radians(degrees))),
  z: stack.z,
};

const JOBS = {
  "filtered roundness": (gauge) => gauge.evaluate("roundness | 0.05 G50-", turn),
  "roundness from the inscribed circle": (gauge) => gauge.evaluate("roundness | 0.05 X", turn),
  "circular run-out": (gauge) => gauge.evaluate("circular-runout | 0.05 | A", turn),
  flatness: (gauge) => gauge.evaluate("flatness | 0.01", plate),
  cylindricity: (gauge) => gauge.evaluate("cylindricity | 0.01", stack),
  "a least-squares cylinder": (gauge) => gauge.fit("cylinder", tube),
};

const AS_BUILT_BY_DEFAULT = undefined;
const SHAFTS = process.env.FORMGAUGE_LONG ? 100 : 3;

async function simulateShafts(db, ...more) {
  const running = launch(process.execPath, [MAIN, ...stationArgs(SHAFT, db, "--simulate", String(SHAFTS), ...more)]);
  expect(await running.closed, running.errors).toBe(0);
  return { said: running.errors, verdicts: running.lines.map((line) => JSON.parse(line).verdict) };
}

function storedValues(db) {
  const store = Store.open(db);
  try {
    return readPartsAfter(store, 0, SHAFTS).flatMap(({ part }) => part.results.map(({ value }) => value));
  } finally {
    store.close();
  }
}

describe.each([
  [rv32, "core", 1],
  [rv32, "full", AS_BUILT_BY_DEFAULT],
  [wamr, "full", 1],
  [wamrAheadOfTime, "full", 16],
])("jobs", (kind, build, pages) => {
  describe.skipIf(!kind.installed)(`${build}.wasm on the ${kind.name}`, () => {
    let board, remote, local;

    beforeAll(async () => {
      board = await kind.start(pages && projectPath(`build/${build}.wasm`), pages, scratch);
      [remote, local] = await Promise.all([connect({ port: board.port }), connect()]);
    });

    afterAll(async () => {
      await Promise.all([remote?.close(), local?.close()]);
      await board?.stop();
    });

    test.each(Object.entries(JOBS))("%s is bit-identical to Node's", async (_, job) => {
      const { controller, ...result } = await job(remote);
      const { controller: localController, ...expected } = await job(local);
      expect(result).toStrictEqual(expected);
      expect(controller.build).toBe(build);
      expect([controller.runtime, localController.runtime]).toEqual([kind.runtimeName, "node"]);
    });

    test("shows each verdict on the pins", async () => {
      for (const [tolerance, pin] of [
        [0.007, Pin.Pass],
        [0.005, Pin.Fail],
      ]) {
        expect((await remote.evaluate(`roundness | ${tolerance} G50-`, turn)).value).toBeCloseTo(0.006, 3);
        await expect.poll(board.readPins, { timeout: 5000 }).toBe(pin);
      }
    });

    if (build === "full") testGauging(kind === rv32, () => ({ remote, local }));
    if (build !== "full") return;

    test("a shaft is bit-identical to Node's", async () => {
      const loaded = await loadPlanDocument(SHAFT);
      const options = { data: simulatePart(liveFeatures(loaded), 1) };
      const { results } = await remote.inspect(loaded.plan, options);
      expect(results).toStrictEqual((await local.inspect(loaded.plan, options)).results);
    });

    test("a mesh, whose tree is the module's only f32, is bit-identical to Node's", async () => {
      const plan = meshPlan(MESHES["free form"](50), 40, "surface-profile | 0.1 | A | B | C");
      expect((await remote.inspect(plan)).results).toStrictEqual((await local.inspect(plan)).results);
    });

    // Last, since the station needs the port.
    test("judges every part of the example station as this process does", { timeout: 600_000 }, async () => {
      await remote.close();
      const [here, there] = ["here", "there"].map((name) => join(scratch, `${kind.runtimeName}-${name}.db`));
      const { said, verdicts } = await simulateShafts(there, "--port", board.port);
      expect(said).toContain("The controller can run this plan.");
      expect(verdicts.filter((verdict) => verdict === "pass" || verdict === "fail")).toHaveLength(SHAFTS);
      expect((await simulateShafts(here)).verdicts).toEqual(verdicts);
      // Whether a part's readings are sent ahead depends on timing, and changes their rounding by picometres.
      expect(storedValues(there)).toEqual(storedValues(here).map((mm) => expect.closeTo(mm, 7)));
    });

    if (pages === AS_BUILT_BY_DEFAULT) testExamples(() => remote.close().then(() => board.port));
  });
});
