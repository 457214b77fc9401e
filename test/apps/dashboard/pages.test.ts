import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { formgauge, ovalLines, ringPlan, SHAFT, station, stationArgs } from "../../production/station/harness.js";
import { MOSQUITTO, plant } from "../../production/station/plant.js";
import { scratchFolder } from "../../production/store/fixtures.js";
import { CHROMIUM, drawn, look, openPage, PANEL, shows, TABLET } from "./browser.js";

const TOKEN = "a-token-for-this-test";

describe.skipIf(!CHROMIUM)("in Chromium", () => {
  test("a shift's parts are followed live, as trends and in the history, on a panel and on a tablet", async () => {
    const db = join(scratchFolder(), "parts.db");
    const { stdout } = formgauge(...stationArgs(SHAFT, db, "--simulate", "120"));
    const reject = JSON.parse(stdout.split("\n").find((line) => line.includes('"fail"')));
    const running = await station(SHAFT, db, "--simulate", "--start", "request");
    const page = await openPage(running.url);
    await shows(page, ".word", "Ready");

    for (const [screen, viewport] of Object.entries({ panel: PANEL, tablet: TABLET })) {
      await page.setViewportSize(viewport);
      await page.getByRole("link", { name: "Live" }).click();
      await page.getByLabel("Serial number", { exact: true }).fill(`on the ${screen}`);
      await page.keyboard.press("Enter");
      await shows(page, ".banner .serial", `on the ${screen}`);
      const part = await running.get(`parts/${running.parts().at(-1).id}`);
      expect(await page.locator(".word").innerText()).toBe(part.verdict.toUpperCase());
      expect(await page.locator(".banner").innerText()).toMatch(/simulated/i);
      const values = await page.locator(".check .value").allInnerTexts();
      expect(values.map(parseFloat)).toEqual(part.results.map(({ value }) => expect.closeTo(value, 4)));
      await shows(page, ".plot figcaption", `on the ${screen}`);
      for (const picture of [".indicator", ".plot img", ".spectrum img"]) await drawn(page, picture);
      await shows(page, ".devices .ok", "Controller");
      await look(page, `live-${screen}`);

      await page.getByRole("link", { name: "Trends" }).click();
      const { checks } = await running.get("trends?series=1");
      const { ppk } = checks.find(({ capability }) => capability).capability;
      await shows(page, ".trend .figure", (Math.floor(100 * ppk) / 100).toFixed(2));
      expect(await page.locator(".trend canvas").count()).toBe(3 * 5);
      await look(page, `trends-${screen}`);

      await page.getByRole("link", { name: "History" }).click();
      await shows(page, "tbody tr", `on the ${screen}`);
      await look(page, `history-${screen}`);
      await page.getByLabel("Serial number or id").fill(reject.serial.slice(4));
      await page.waitForFunction(() => document.querySelectorAll("tbody tr").length === 1);
      await page.getByRole("link", { name: reject.serial }).click();
      await shows(page, ".word", "Fail");
      await shows(page, "dd", reject.id);
      await drawn(page, ".plot img");
      await look(page, `part-${screen}`);
    }

    await page.getByRole("link", { name: "Trends" }).click();
    await page.getByLabel("Subgroups").selectOption("5");
    await shows(page, ".runs h3", "Means x̄ of 5 parts");
    await page.getByRole("button", { name: "Freeze the limits" }).first().click();
    await shows(page, ".limits", /frozen on .* from 122 parts/);
    const limit = async (parts) => (await running.get(`trends?series=1&parts=${parts}`)).checks[0].chart.upperLimit;
    expect(await limit(30)).toBe(await limit(200));
    await look(page, "subgroups");

    const [{ value }] = (await running.get(`parts/${reject.id}`)).results;
    for (const [language, lengths, written] of [
      ["fr", "in", `${(value / 25.4).toFixed(6).replace(".", ",")} in`],
      ["de", "um", `${(1000 * value).toFixed(2).replace(".", ",")} µm`],
    ]) {
      await page.goto(`${running.url}#/parts/${reject.id}`);
      for (const [name, choice] of Object.entries({ language, lengths }))
        await Promise.all([page.waitForEvent("load"), page.selectOption(`footer [name=${name}]`, choice)]);
      await shows(page, ".check .value", written);
      await drawn(page, ".plot img");
      const picture = decodeURIComponent(await page.locator(".plot img").getAttribute("src"));
      expect(picture).toContain(language === "de" ? "µm je Teilung" : "in par division");
      expect(await page.locator(".checks").innerText()).not.toMatch(/\d\.\d|mm/);
    }
    const readyWhen = {
      live: ".plot img",
      trends: ".trend canvas",
      history: "tbody tr",
      setup: ".probe",
      log: "tbody tr",
      evaluate: ".drop",
      [`parts/${reject.id}`]: ".plot img",
      [`report/${reject.id}`]: ".plots img",
    };
    for (const [path, selector] of Object.entries(readyWhen)) {
      await page.goto(`${running.url}#/${path}`);
      await page.locator(selector).first().waitFor();
      for (const [screen, viewport] of Object.entries({ panel: PANEL, tablet: TABLET })) {
        await page.setViewportSize(viewport);
        await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))));
        await look(page, `de-${path.split("/")[0]}-${screen}`);
      }
    }

    // Ten minutes on, by the station's clock too, the last verdict no longer stands for the part in the gauge.
    await page.getByRole("link", { name: "Live" }).click();
    await shows(page, ".banner .serial", "on the tablet");
    await drawn(page, ".plot img");
    await page.evaluate(() => {
      const { now } = Date;
      Date.now = () => now() + 600_000;
    });
    await shows(page, ".banner.idle", /Bereit.*Letztes Teil: on the tablet/);
    await running.kill();
    await shows(page, ".word", "Offline");
    await look(page, "offline");
  });

  test.skipIf(!MOSQUITTO)(
    "with mosquitto, a monitor has a tile for each station, which opens its live page",
    async () => {
      const site = await plant();
      await site.broker();
      const [monitor, , ended] = await Promise.all([
        site.monitor(),
        site.station("Grinder 1", "--cycle", "0.2"),
        site.station("Grinder 2", "25"),
      ]);
      const page = await openPage(monitor.url, PANEL);
      await ended.closed;
      await shows(page, ".station", /Grinder 2.*Stopped.*SIM-000025/);
      await shows(page, ".station", /Grinder 1.*Pass/);
      await look(page, "stations");
      await page.setViewportSize(TABLET);
      await look(page, "stations-tablet");
      await page.setViewportSize(PANEL);
      await page.locator(".station", { hasText: "Grinder 1" }).click();
      await drawn(page, ".plot img");
      // The station draws it, in the unit of the monitor's page.
      expect(decodeURIComponent(await page.locator(".plot img").getAttribute("src"))).toContain(" mm per division");
      expect(await page.getByRole("button", { name: "Start" }).count()).toBe(0);
      await look(page, "monitor-live");
    },
  );

  test("a token lets a browser in, names stay text, and a file is evaluated or refused", async () => {
    const name = `<img src=x onerror="throw 1">'&amp;`;
    const checks = [{ name, feature: "ring", spec: "roundness | 0.01" }];
    const [plan, db] = ringPlan(scratchFolder(), { simulate: {}, radius: 9 }, { name }, { part: name, checks });
    const running = await station(plan, db, "--start", "request", "--token", TOKEN);
    const page = await openPage(`${running.url}?token=${TOKEN}`);
    expect(page.url()).toBe(running.url);
    await page.getByLabel("Serial number", { exact: true }).fill(name);
    await page.getByRole("button", { name: "Start" }).click();
    for (const selector of ["h1", ".banner .serial", ".check .name", ".plot h2"]) await shows(page, selector, name);
    for (const [link, selector] of [
      ["Trends", ".trend h2"],
      ["History", "td"],
    ]) {
      await page.getByRole("link", { name: link, exact: true }).click();
      await shows(page, selector, name);
    }

    await page.getByRole("link", { name: "Evaluate a file" }).click();
    const text = `Winkel;Abweichung [mm]\n${ovalLines(0.003).replaceAll(".", ",")}`;
    const dataTransfer = await page.evaluateHandle((content) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([content], "ring.csv"));
      return transfer;
    }, text);
    await page.dispatchEvent(".drop", "drop", { dataTransfer });
    // 6 µm of ovality, of which G50- lets 2^−(2/50)² through.
    await shows(page, ".check", /0\.00599 mm\s*Fail/);
    await shows(page, ".notice", "360 points");
    await drawn(page, ".plot img");
    await look(page, "evaluate");
    await page.getByLabel("Tolerance indicator").fill("roundnes | 0.01");
    await page.keyboard.press("Enter");
    await shows(page, ".alarm", /No result.*roundness/s);
    expect(await page.locator(".check").count()).toBe(0);
  });
});
