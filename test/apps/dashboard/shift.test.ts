import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { formgauge, oval, station } from "../../production/station/harness.js";
import { every, tcpProbe } from "../../production/station/instruments.js";
import { scratchFolder } from "../../production/store/fixtures.js";
import { CHROMIUM, drawn, look, openPage, PANEL, shows } from "./browser.js";

const [TOKEN, VIEWER] = ["the-operators-own-token", "a-token-that-only-looks"];
const BATCH = '=7<b>"ä';

/** A probe that reads 0.1 mm too much, on a turning spindle. `gauge` holds the part: its excess radius and its ovality. */
async function turningGauge() {
  const gauge = { excessMm: 0, amplitudeMm: 0.0005 };
  const { tcp, sockets } = await tcpProbe();
  let degrees = 0;
  every(20, () => {
    const lines = Array.from({ length: 30 }, () => {
      degrees = (degrees + 2) % 360;
      return `${degrees};${(0.1 + gauge.excessMm + Number(oval(gauge.amplitudeMm, degrees))).toFixed(7)}\n`;
    });
    sockets.at(-1)?.write(lines.join(""));
  });
  return { gauge, tcp };
}

function writePlan(folder, tcp, part, radius) {
  const source = { probe: "head", radius, range: [-0.2, 0.2], master: { values: [0] } };
  const plan = {
    part,
    station: {
      name: "Grinder 4",
      labels: { operator: "OP-" },
      probes: { head: { tcp, format: "pattern", pattern: "{angle};{1}", timeout: 30 } },
    },
    features: { seat: { type: "circle", size: [2 * radius - 0.01, 2 * radius + 0.01], source } },
    checks: [
      { name: `${part} roundness`, feature: "seat", spec: "roundness | 0.01" },
      { name: `${part} diameter`, feature: "seat", size: true },
    ],
  };
  writeFileSync(join(folder, `${part}.yaml`), stringify(plan));
  return join(folder, `${part}.yaml`);
}

test.skipIf(!CHROMIUM)(
  "in Chromium, a shift: master, measure, change the part, fail one, find it, print it, back up and restore",
  async () => {
    const folder = scratchFolder();
    const { gauge, tcp } = await turningGauge();
    const [pin, bush] = [writePlan(folder, tcp, "Pin", 10), writePlan(folder, tcp, "Bush", 15)];
    const run = (db, ...more) =>
      station(pin, join(folder, db), bush, "--token", TOKEN, "--viewer-token", VIEWER, ...more);
    const running = await run("shift.db");
    const page = await openPage(`${running.url}?token=${TOKEN}`, PANEL);
    page.on("dialog", (question) => question.accept());
    const press = (name) => page.getByRole("button", { name, exact: true }).click();
    const open = (name) => page.getByRole("link", { name, exact: true }).click();
    const values = async () => (await page.locator(".check .value").allInnerTexts()).map(parseFloat);

    /** The set-up page shows when the probe has settled on what was put into the gauge. */
    const load = async (excessMm, amplitudeMm, reading) => {
      Object.assign(gauge, { excessMm, amplitudeMm });
      await open("Set-up");
      await shows(page, ".probe .value", reading);
    };
    const setUp = async (part) => {
      await press("Change the part");
      await page.locator("dialog button", { hasText: part }).click();
      await shows(page, "h1", part);
      await shows(page, ".banner", /Not ready.*Mastering is due/);
      await look(page, "mastering-due");
      await load(0.15, 0, "0.2500");
      await shows(page, ".probe .tag", "Out of range");
      await load(0, 0, "0.1000");
      await shows(page, ".probe .tag", "In range");
      await press("Read the master");
      await shows(page, ".notice", "Mastered, for");
      await look(page, "mastered");
    };
    const measure = async (serial, excessMm, amplitudeMm, label = "") => {
      await load(excessMm, amplitudeMm, /\d/);
      await open("Live");
      await page.getByRole("button", { name: "Start", exact: true }).waitFor();
      await page.keyboard.type(`${label}${serial}\n`);
      await shows(page, ".banner .serial", serial);
      return page.locator(".word").innerText();
    };

    await shows(page, ".banner", /Not ready.*Choose the part/);
    await press("Trace fields");
    await page.getByLabel("Batch").fill(BATCH);
    await look(page, "trace-fields");
    await press("Save");
    await shows(page, ".job", BATCH);
    await setUp("Pin");
    expect(await measure("P-1", 0.002, 0.001, "OP-Ada\n")).toBe("PASS");
    expect(await values()).toEqual([0.002, 20.004].map((mm) => expect.closeTo(mm, 4)));

    await setUp("Bush");
    expect(await measure("B-1", 0, 0.002)).toBe("PASS");
    await press("Note an event");
    await page.getByLabel("Text").fill("New wheel");
    await press("Save");
    // Rounded to four decimals, this would read as the limit itself.
    expect(await measure("B-2", 0, 0.00501)).toBe("FAIL");
    await shows(page, ".check", /0\.01002 mm.*limit 0\.01000/);
    await shows(page, ".plot figcaption", "B-2");
    await drawn(page, ".plot img");
    await look(page, "reject");
    await open("Trends");
    await shows(page, ".runs h3", "violet: events");
    await open("Log");
    for (const entry of [/Tool change.*New wheel.*Ada/, /Change of plan.*Pin → Bush/, /Mastering.*Grinder 4 · Pin/])
      await shows(page, "tbody tr", entry);
    await look(page, "log");

    const findReject = async () => {
      await open("History");
      await shows(page, "tbody", /B-2.*B-1.*P-1/);
      await page.getByLabel("Batch").fill(BATCH);
      await page.getByLabel("Failed check").selectOption("Bush roundness");
      await page.waitForFunction(() => document.querySelectorAll("tbody tr").length === 1);
      await look(page, "found");
      const [download] = await Promise.all([page.waitForEvent("download"), open("Export CSV")]);
      const rows = Papa.parse(readFileSync(await download.path(), "utf8"), { header: true, skipEmptyLines: true }).data;
      expect(rows).toMatchObject([{ serial: "B-2", operator: "Ada" }]);
      await open("B-2");
      await open("Report");
      await drawn(page, ".plots img");
      return page.locator("article").innerText();
    };
    const report = await findReject();
    for (const fact of [
      /Serial number\s+B-2/,
      /Operator\s+Ada/,
      BATCH,
      /0\.01002\s+0\.01000\s+Fail/,
      /−0\.10000 mm\s+1\.0000/,
    ])
      expect(report).toMatch(fact);
    await look(page, "report");
    // Nobody can answer the browser's own dialog, so the page is printed to a PDF once it has asked.
    await page.evaluate(() => void (window.print = () => (document.body.dataset.printed = "yes")));
    await press("Print");
    await page.locator("body[data-printed]").waitFor();
    const pdf = await page.pdf({ preferCSSPageSize: true });
    expect(pdf.toString("latin1").match(/\/Type \/Page\b/g)).toHaveLength(1);

    const copy = join(folder, "copy.db");
    expect(formgauge("backup", "--out", copy, "--db", join(folder, "shift.db"))).toMatchObject({ status: 0 });
    await running.kill();
    expect(formgauge("restore", copy, "--db", join(folder, "restored.db"))).toMatchObject({ status: 0 });
    const restored = await run("restored.db", "--disk-reserve", "1000000000");
    await page.goto(`${restored.url}?token=${TOKEN}`);
    await shows(page, "footer .down", /Disk.*nearly full/);
    expect(await findReject()).toBe(report);
    // The line may have moved on since the backup, so the plan is chosen and mastered again.
    await open("Live");
    await setUp("Bush");
    expect(await measure("B-3", -0.001, 0.001, "OP-Bo\n")).toBe("PASS");
    expect((await values())[1]).toBeCloseTo(29.998, 4);

    await page.goto(`${restored.url}?token=${VIEWER}`);
    await shows(page, "footer", "View only");
    await shows(page, ".job", /Operator\s*Bo/);
    expect(await page.locator("button:not(.check):visible").count()).toBe(0);
    await look(page, "viewer");
  },
  120_000,
);
