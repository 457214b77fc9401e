// Which of an ESP32's two ports is the link. Port 0 is the UART, and port 1 the chip's own USB port.
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { isInstalled } from "../../hardware/tools.mjs";
import { compileForHost, scratchDirectory } from "./boards.js";

const scratch = scratchDirectory();

describe.skipIf(!isInstalled("cc"))("the ESP32's link (needs cc)", () => {
  let check;

  beforeAll(async () => {
    const sources = ["test/boards/link-check.c", "hardware/esp32/main/link.c"];
    check = await compileForHost(join(scratch, "link-check"), sources, ["hardware/shell", "hardware/esp32/main"]);
  });

  test.each([
    [
      "speaks on both ports until a host is found, and waits for neither",
      ["wbooted"],
      ["0 booted", "1 if free booted"],
    ],
    ["answers the UART alone once a request has come there", ["0$H", "r", "wyes"], ["read [$H]", "0 yes"]],
    ["moves to USB at a request, without what came before it", ["1AT$H", "r", "wyes"], ["read [$H]", "1 yes"]],
    [
      "keeps a request whole through noise on the other port",
      ["1$D01", "r", "0noise", "123", "r", "wyes", "r"],
      ["read [$D01]", "read [23]", "1 yes", "read []"],
    ],
    ["finds a host on USB although the UART is never quiet", [`0${"x".repeat(99)}`, "1$H", "r"], ["read [$H]"]],
    ["moves back", ["1$H", "r", "0$B", "r", "wyes"], ["read [$H]", "read [$B]", "0 yes"]],
  ])("%s", async (_, steps, expected) => {
    expect(await check(2, ...steps)).toEqual(expected);
  });

  test("works with the UART alone", async () => {
    expect(await check(1, "wbooted", "0$H", "r", "wyes")).toEqual(["0 booted", "read [$H]", "0 yes"]);
  });
});
