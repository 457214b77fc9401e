import mqtt from "mqtt";
import { describe, expect, onTestFinished, test } from "vitest";
import { exportedRows, until } from "./harness.js";
import { MOSQUITTO, plant } from "./plant.js";

describe.skipIf(!MOSQUITTO)("with mosquitto", () => {
  test("parts wait in the outbox for the broker, and a station's name stays one level of the topic", async () => {
    const site = await plant();
    const first = await site.station("a/#+", "--cycle", "0");
    await until(() => first.lines.length >= 5);
    await first.kill();
    await site.broker();
    const listener = await mqtt.connectAsync(site.url);
    onTestFinished(() => void listener.end(true));
    const heard = [];
    listener.on("message", (topic, payload) => heard.push([topic, JSON.parse(payload).part.id]));
    await listener.subscribeAsync("formgauge/v1/+/parts", { qos: 1 });
    for (const count of ["3", "2"]) expect(await (await site.station("a/#+", count)).closed).toBe(0);
    const rows = exportedRows(site.db("a/#+"));
    await until(() => heard.length >= rows.length);
    expect(heard).toEqual(rows.map(({ id }) => ["formgauge/v1/a%2F%23%2B/parts", id]));
  });

  test("a monitor ends up with each part once, though the broker, a station and the monitor are all killed", async () => {
    const site = await plant();
    let [broker, monitor] = [await site.broker(), await site.monitor()];
    const start = (name) => site.station(name, "--cycle", "0.05");
    let [one, two] = await Promise.all([start("one"), start("two")]);
    const progress = async () => {
      const before = one.lines.length;
      await until(() => one.lines.length > before + 10);
    };
    await progress();
    await Promise.all([broker.kill(), monitor.kill(), two.kill()]);
    await progress();
    [broker, two] = [await site.broker(), await start("two")];
    await progress();
    await Promise.all([one.kill(), two.kill()]);
    // Only what the stations still have can fill the gap now.
    await broker.kill();
    await site.broker();
    [one, two] = await Promise.all(["one", "two"].map((name) => site.station(name, "--start", "request")));
    monitor = await site.monitor();

    const publisher = await mqtt.connectAsync(site.url);
    for (const junk of ["{", "null", '{"database":7}'])
      await publisher.publishAsync("formgauge/v1/x/parts", junk, { qos: 1 });
    await publisher.endAsync();

    const byId = (rows) => rows.toSorted((a, b) => a.id.localeCompare(b.id));
    const made = byId([...exportedRows(site.db("one")), ...exportedRows(site.db("two"))]);
    const series = async () => (await monitor.get("status")).series;
    await until(async () => (await series()).reduce((sum, { day }) => sum + day.pass + day.fail, 0) >= made.length);
    expect(byId(exportedRows(site.db("monitor")))).toEqual(made);

    expect((await monitor.get(`parts/${made[0].id}/pictures`)).checks[0].plot).toMatch(/^<svg/);
    expect((await monitor.post("start")).error.reason).toMatch(/only watches/);
    await two.kill();
    const phases = async () =>
      (await series())
        .map(({ station, status }) => `${station} ${status?.phase}`)
        .sort()
        .join();
    await until(async () => (await phases()) === "one ready,two offline");
  });
});
