// A PLC that samples the pins every 10 ms, against parts that take 2 ms at most.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { isInstalled, projectPath } from "../../hardware/tools.mjs";
import { Pin } from "../../protocol/board.js";
import { compileForHost, scratchDirectory } from "./boards.js";

const TOGGLE = 8;
const SCAN_US = 10_000;
const DEFAULT_HOLD = "-";
const VERDICTS = Array.from({ length: 60 }, (_, part) => [Pin.Pass, Pin.Pass, Pin.Fail, Pin.Pass, 0][part % 5]);
const scratch = scratchDirectory();

describe.skipIf(!isInstalled("cc"))("the pins for a PLC (needs cc)", () => {
  let check;

  beforeAll(async () => {
    const sources = ["test/boards/plc-check.c", "hardware/shell/plc.c"];
    check = await compileForHost(join(scratch, "plc-check"), sources, ["hardware/shell"]);
  });

  async function changesWith(holdMs) {
    const lines = await check(holdMs, ...VERDICTS.flatMap((verdict) => [Pin.Busy, verdict]));
    return lines.map((line) => line.split(" ").map(Number));
  }

  /** The verdict on the scan after each one at which `isCue` holds. */
  function verdictsRead(changes, phaseUs, isCue) {
    const pinsAt = (us) => changes.findLast(([atUs]) => atUs <= us)?.[1] ?? 0;
    const read = [];
    for (let us = phaseUs; us < changes.at(-1)[0] + SCAN_US; us += SCAN_US)
      if (isCue(pinsAt(us - SCAN_US), pinsAt(us))) read.push(pinsAt(us + SCAN_US) & ~TOGGLE);
    return read;
  }

  const busyFell = (before, now) => before & ~now & Pin.Busy;
  const toggled = (before, now) => (before ^ now) & TOGGLE;

  test("no state is shorter than the 30 ms that is the ESP32's default too", async () => {
    const times = (await changesWith(DEFAULT_HOLD)).map(([us]) => us);
    const lengths = times.slice(1).map((us, index) => us - times[index]);
    expect(Math.min(...lengths)).toBeGreaterThanOrEqual(30_000);
    expect(Math.max(...lengths)).toBeLessThanOrEqual(31_010);
    expect(readFileSync(projectPath("hardware/esp32/main/Kconfig.projbuild"), "utf8")).toMatch(
      /config FORMGAUGE_HOLD_MS\n.*\n.*\n +default 30\n/,
    );
  });

  test("it reads every part once, by busy or by the toggle, wherever its scans fall", async () => {
    const changes = await changesWith(DEFAULT_HOLD);
    for (let phaseUs = 0; phaseUs < SCAN_US; phaseUs += 250) {
      expect(verdictsRead(changes, phaseUs, busyFell)).toEqual(VERDICTS);
      expect(verdictsRead(changes, phaseUs, toggled)).toEqual(VERDICTS.filter(Boolean));
    }
  });

  test("with no hold it misses most", async () => {
    expect(verdictsRead(await changesWith(0), 0, busyFell).length).toBeLessThan(VERDICTS.length / 2);
  });
});
