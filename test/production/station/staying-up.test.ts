import { readFileSync, writeFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { Store } from "../../../host/production/store/database.js";
import { Pin } from "../../../protocol/board.js";
import { rv32 } from "../../boards/boards.js";
import { scratchFolder } from "../store/fixtures.js";
import { MAIN, exportedRows, launch, ovalLines, until } from "./harness.js";
import { SOCAT, cable, every, ringStation } from "./instruments.js";

const GOOD = ovalLines(0.002);

test.skipIf(!SOCAT)("a station waits for a controller that is off at launch, and shows that", async () => {
  const [port, far] = await cable(scratchFolder(), "link");
  const { plc, running, measure, status } = await ringStation({ flags: ["--port", port] });
  await until(() => /Not ready/.test(running.errors));
  expect([await plc.bits(), (await status()).obstacle.code]).toEqual(["", "link"]);
  launch(process.execPath, [MAIN, "controller", "--port", far]);
  await until(() => /^Ready/m.test(running.errors));
  expect((await measure(GOOD)).verdict).toBe("pass");
});

test.skipIf(!rv32.installed)(
  "the emulated board's pass pin goes out for a mastering, and when the station stops",
  async () => {
    const board = await rv32.start(new URL("../../../build/core.wasm", import.meta.url).pathname, 1, scratchFolder());
    onTestFinished(() => board.stop());
    const { running, measure, send } = await ringStation({
      source: { master: { values: [0] } },
      flags: ["--port", board.port],
    });
    const master = async () => {
      const stop = every(20, () => send("0;0.0000000\n"));
      await running.post("master", { master: 1 }).finally(stop);
    };
    await master();
    for (const putOut of [master, () => running.kill("SIGTERM")]) {
      expect((await measure(GOOD)).verdict).toBe("pass");
      await expect.poll(board.readPins, { timeout: 5000 }).toBe(Pin.Pass);
      await putOut();
      expect((await board.readPins()) & Pin.Pass).toBe(0);
    }
  },
);

test("a verdict waits while another program has the database locked", async () => {
  const { plc, send, paths, status } = await ringStation({ settings: { keepTraceDays: 1 } });
  const other = Store.open(paths[1]);
  onTestFinished(() => other.close());
  other.run("BEGIN IMMEDIATE");
  await plc.pulse();
  send(GOOD);
  await until(async () => /locked/.test((await status()).obstacle?.reason));
  expect(await plc.bits()).toBe("busy");
  other.run("COMMIT");
  await until(async () => (await plc.bits()) === "ready,pass");
  expect(exportedRows(paths[1])).toHaveLength(1);
});

test("an edited plan is taken up between parts if it is valid, and the station says so either way", async () => {
  const { running, measure, paths, status, plc, send } = await ringStation();
  const text = readFileSync(paths[0], "utf8");
  writeFileSync(paths[0], text.replace("roundness", "rondness"));
  await until(() => /the one from before still holds.*rondness/.test(running.errors));
  expect((await status()).notices).toEqual([expect.stringMatching(/has been edited/)]);

  await plc.pulse();
  writeFileSync(paths[0], text.replace("0.01", "0.003"));
  send(GOOD);
  await until(() => /plan is taken up/.test(running.errors));
  expect([await plc.bits(), (await status()).notices]).toEqual(["ready,pass", []]);
  expect((await measure(GOOD)).verdict).toBe("fail");

  writeFileSync(paths[0], text.replace("{angle};{1}", "{angle} {1}"));
  await until(
    async () => running.errors.match(/plan is taken up/g).length === 2 && (await plc.bits()).includes("ready"),
  );
  expect((await measure(GOOD.replaceAll(";", " "))).verdict).toBe("pass");
});
