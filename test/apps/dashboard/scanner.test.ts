import { expect, test } from "vitest";
import { ovalLines, until } from "../../production/station/harness.js";
import { ringStation } from "../../production/station/instruments.js";
import { PART_PRESENT } from "../../production/station/plc.js";
import { CHROMIUM, look, openPage, shows } from "./browser.js";

test.skipIf(!CHROMIUM)(
  "barcodes are kept apart and in order: right after loading, in a cycle, and in a burst",
  async () => {
    const { running, plc, send } = await ringStation({ settings: { partPresent: { from: "plc" } } });
    await plc.writeCoil(PART_PRESENT, true);
    const finish = async () => {
      const before = running.lines.length;
      await until(async () => (await plc.bits()) === "busy");
      send(ovalLines(0.002));
      await until(() => running.lines.length > before);
    };
    const page = await openPage(running.url);
    await page.keyboard.type("first\n");
    await until(async () => (await plc.bits()) === "busy");
    await page.keyboard.type("second\n<b>third\n");
    await shows(page, ".waiting", "<b>third");
    await look(page, "scans-waiting");
    await finish();

    // The same part is still in the gauge, so the next number waits for Start or for a new part.
    await shows(page, ".word", "Pass");
    expect(await plc.bits()).toBe("ready,pass");
    await page.getByRole("button", { name: "Start", exact: true }).click();
    await finish();
    for (const level of [false, true]) await plc.writeCoil(PART_PRESENT, level);
    await finish();
    await shows(page, ".word", "Pass");
    await page.keyboard.type("fourth\n");
    await finish();
    expect(running.parts().map(({ serial, verdict }) => `${serial} ${verdict}`)).toEqual(
      ["first", "second", "<b>third", "fourth"].map((serial) => `${serial} pass`),
    );
  },
);
