// Each chip's firmware as it is built with no menuconfig: it must fit the chip's RAM and judge the example station.
import { existsSync, readFileSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { projectPath } from "../../hardware/tools.mjs";
import { inProcessTransport } from "../../host/device/link/in-process.js";
import { Link } from "../../host/device/link/link.js";
import { LinkedGauge } from "../../host/gauge/linked-gauge.js";
import { rehearse } from "../../host/production/station/rehearsal.js";
import { loadPlanDocument } from "../../host/reading/plan/load.js";
import { PAGE_BYTES } from "../../protocol/board.js";

const KIB = 1024;
/** The heap's regions with no PSRAM, in KiB, as ESP-IDF lists them at a boot. The first is the one that is used first. */
const CHIPS = {
  esp32: { regionsKib: [158, 111, 14, 6], cores: 2 },
  esp32s3: { regionsKib: [309, 32, 21], cores: 2 },
  esp32c3: { regionsKib: [190, 113, 10], cores: 1 },
  esp32c6: { regionsKib: [434, 11], cores: 1 },
};
/** ESP-IDF's own tasks, with their stacks. */
const SYSTEM_BYTES_PER_CORE = 10 * KIB;
/** Nothing has run on a real chip, so a tenth is left for what these sums overlook. */
const USABLE_SHARE = 0.9;

const read = (path) => readFileSync(projectPath(`hardware/${path}`), "utf8");
const kconfig = read("esp32/main/Kconfig.projbuild");

/** The product of a C constant's factors, or the sum of its terms. */
function constantIn(path, name) {
  const terms = new RegExp(`\\b${name} = ([^,}]+)`).exec(read(path))[1].trim().split(" + ");
  const valueOf = (word) => (/^\d+$/.test(word) ? Number(word) : constantIn("shell/shell.h", word));
  return terms.reduce((sum, term) => sum + term.split(" * ").reduce((product, word) => product * valueOf(word), 1), 0);
}

function defaultsOf(chip) {
  const settings = ["esp32/wamr", "esp32"]
    .flatMap((folder) => [`${folder}/sdkconfig.defaults`, `${folder}/sdkconfig.defaults.${chip}`])
    .flatMap((path) => (existsSync(projectPath(`hardware/${path}`)) ? read(path) : []))
    .join("\n");
  const chosen = (choice) => {
    const defaults = new RegExp(`default ${choice}_(\\w+)( if IDF_TARGET_${chip.toUpperCase()})?\\n`);
    return (new RegExp(`^CONFIG_${choice}_(\\w+)=y`, "m").exec(settings) ?? defaults.exec(kconfig))[1].toLowerCase();
  };
  return {
    engine: chosen("FORMGAUGE_ENGINE"),
    build: chosen("FORMGAUGE_MODULE"),
    interpreter: /^CONFIG_WAMR_INTERP_CLASSIC=y/m.test(settings) ? "classic" : "fast",
    hasUsb: /^CONFIG_ESP_CONSOLE_SECONDARY_NONE=y/m.test(settings),
  };
}

function firmwareBytes({ cores }, hasUsb) {
  const portBytes = ["RECEIVE", "SEND"].map((way) => constantIn("esp32/main/port.h", `PORT_${way}_BUFFER_BYTES`));
  const stackBytes = constantIn("esp32/main/board.c", "SHELL_STACK_BYTES");
  return cores * SYSTEM_BYTES_PER_CORE + stackBytes + (hasUsb ? 2 : 1) * (portBytes[0] + portBytes[1]);
}

/** What WAMR 2.4 holds on RV32: a line through its figures for both modules, rounded up. `blocks` must be whole. */
function wamrNeeds(interpreter, moduleBytes) {
  if (interpreter === "fast") return { blocks: [PAGE_BYTES], otherBytes: 28 * KIB + 3.5 * moduleBytes };
  const copyBytes = Math.max(moduleBytes, PAGE_BYTES + constantIn("engines/wamr/engine.c", "INSTANCE_BYTES"));
  return { blocks: [copyBytes, PAGE_BYTES], otherBytes: 20 * KIB + 0.5 * moduleBytes };
}

function fits(chip, { interpreter, build, hasUsb }) {
  const { blocks, otherBytes } = wamrNeeds(interpreter, statSync(projectPath(`build/${build}.wasm`)).size);
  const sum = (numbers) => numbers.reduce((a, b) => a + b);
  const free = CHIPS[chip].regionsKib.map((kib) => kib * KIB);
  const usableBytes = USABLE_SHARE * sum(free);
  const heldBytes = firmwareBytes(CHIPS[chip], hasUsb);
  free[0] -= heldBytes;
  for (const block of blocks) {
    const region = free.findIndex((bytes) => bytes >= block);
    if (region < 0) return false;
    free[region] -= block;
  }
  return heldBytes + sum(blocks) + otherBytes <= usableBytes;
}

describe.each(Object.keys(CHIPS))("the default firmware of the %s", (chip) => {
  const defaults = defaultsOf(chip);

  test("holds WAMR, its module and a page, in the fast interpreter if there is room for that", () => {
    expect(defaults.engine).toBe("wamr");
    expect(fits(chip, defaults)).toBe(true);
    expect(fits(chip, { ...defaults, interpreter: "fast" })).toBe(defaults.interpreter === "fast");
  });

  test("judges examples/shaft.yaml in that page", async () => {
    const board = { build: defaults.build, pageLimit: 1, windowBytes: 4096, lineBytes: 256 };
    const gauge = new LinkedGauge(new Link(inProcessTransport(board)));
    const { lack, peakBytes } = await rehearse(gauge, await loadPlanDocument(projectPath("examples/shaft.yaml")));
    await gauge.close();
    expect(lack).toBeUndefined();
    expect(peakBytes).toBeLessThan(PAGE_BYTES);
  });

  test("answers on the chip's own USB port, if it has one", () => {
    expect(defaults.hasUsb).toBe(chip !== "esp32");
  });
});
