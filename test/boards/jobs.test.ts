// The real module on each board, through serialport, against the same module in this process.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { projectPath } from "../../hardware/tools.mjs";
import { connect } from "../../host/index.js";
import { Pin } from "../../protocol/board.js";
import { rv32, scratchDirectory, wamr, wamrAheadOfTime } from "./boards.js";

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

describe.each([
  [rv32, "core", 1],
  [rv32, "full", 16],
  [wamr, "full", 16],
  [wamrAheadOfTime, "full", 16],
])("jobs", (kind, build, pages) => {
  describe.skipIf(!kind.installed)(`${build}.wasm on the ${kind.name}`, () => {
    let board, remote, local;

    beforeAll(async () => {
      board = await kind.start(projectPath(`build/${build}.wasm`), pages, scratch);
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
  });
});
