import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Store } from "../../../host/production/store/database.js";
import { MIGRATIONS } from "../../../host/production/store/migrations.js";
import { DEGREE, seeded, turn } from "../../support/parts.js";
import { copyVersion1, scratchFolder, version1File } from "../store/fixtures.js";
import { exportedRows, formgauge, until } from "./harness.js";
import { every, ringStation, tcpProbe } from "./instruments.js";
import { stillStation } from "./still-gauge.js";

const reasonOf = async (part) => (await part).error?.reason;

test("a still part gets its warning and class in Modbus and the exports, and no pass from a probe at fault", async () => {
  const classes = { "=small": [19.99, 20], large: [20, 20.01] };
  const rig = await stillStation({
    check: { warn: "50 %", classes },
    still: { seconds: 0, readings: 4, maxRepeats: 3 },
    probe: { timeout: 0.5 },
  });
  const grades = async () => {
    const words = await Promise.all([13, 2700, 2009].map((address) => rig.plc.readHoldingRegisters(address, 1)));
    return [...words.map(({ data }) => data[0]), (await rig.plc.readDiscreteInputs(24, 1)).data[0]];
  };
  for (const [diameterMm, expected] of [
    [20.002, [2, 2, 0, false]],
    [19.993, [257, 257, 1, true]],
    [20.007, [514, 514, 1, true]],
    [20.012, [0, 0, 0, false]],
  ]) {
    expect((await rig.measure(diameterMm)).results[0].value).toBeCloseTo(diameterMm, 8);
    expect(await grades()).toEqual(expected);
  }
  expect(exportedRows(rig.paths[1]).map((row) => `${row["Diameter warning"]}/${row["Diameter class"]}`)).toEqual([
    "/large",
    "lower/'=small",
    "upper/large",
    "/",
  ]);
  const dfq = formgauge("export", "--db", rig.paths[1], "--format", "dfq").stdout;
  expect(dfq.match(/^K(8014|8015|0059)\/1 .*/gm)).toEqual([
    "K8014/1 19.995",
    "K8015/1 20.005",
    ...["large", "=small", "large", "-"].map((name) => `K0059/1 ${name}`),
  ]);

  expect([await reasonOf(rig.measure(20.012)), await reasonOf(rig.measure(20.012))]).toEqual([
    undefined,
    expect.stringMatching(/very same reading for 3 parts/),
  ]);
  expect(await reasonOf(rig.measure(17))).toMatch(/where a part would be/);
  let settlingUm = 0;
  rig.answer(() => `${(settlingUm += 3).toFixed(2)};0.10`);
  expect(await reasonOf(rig.measure())).toMatch(/channel 1 moved by/);
  rig.answer(undefined);
  expect(await reasonOf(rig.measure())).toMatch(/gave 0 of 4 readings/);
});

test("live temperatures of the master and the part are used, kept through a restart, and replayed", async () => {
  const thermometer = { probe: "head", channel: 3 };
  const features = {
    temperature: thermometer,
    expansion: 23e-6,
    masterTemperature: thermometer,
    masterExpansion: 11.5e-6,
  };
  const rig = await stillStation({ features, source: { master: { values: [0] } }, probe: { pattern: "{1};{2};{3}" } });
  rig.answer("0.00;0.00;0.0");
  expect((await rig.running.post("master", { master: 1 })).error.reason).toMatch(
    /thermometer .* reads 0 °C, outside 5 to 60/,
  );
  rig.answer("0.00;0.00;26.0");
  await rig.running.post("master", { master: 1 });
  await rig.running.kill();
  await rig.launch();

  const { id, results } = await rig.measure(20.012, ";45.0");
  const expected = {
    value: expect.closeTo((20 * (1 + 6 * 11.5e-6) + 0.012) / (1 + 25 * 23e-6), 8),
    temperature: 45,
    verdict: "pass",
  };
  expect(results).toMatchObject([expected]);
  expect(JSON.parse(formgauge("replay", id, "--db", rig.paths[1], "--json").stdout).results).toMatchObject([expected]);
  expect(await reasonOf(rig.measure(20, ";113.0"))).toMatch(/reads 113 °C/);
});

test("a thermometer on its own connection counts only while it sends", async () => {
  let line = "31,5\n";
  const { tcp } = await tcpProbe((socket) => every(20, () => socket.write(line)));
  const rig = await ringStation({
    probes: { air: { tcp, format: "pattern", pattern: "{1}", timeout: 0.5 } },
    source: { absolute: true },
    plan: {
      defaults: { temperature: { probe: "air" }, expansion: 1e-5 },
      checks: [{ name: "r", formula: "20 + mean(ring)", limits: [19.9, 20.1] }],
    },
  });
  const lines = turn(360)
    .map((degrees) => `${degrees};${(0.01 * Math.cos(degrees * DEGREE)).toFixed(6)}\n`)
    .join("");
  await until(async () => (await rig.status()).devices.some(({ detail }) => detail === "1: 31.5 °C"));
  expect((await rig.measure(lines)).results[0].value).toBeCloseTo(20 / (1 + 11.5e-5), 7);
  line = "";
  await until(async () => /gave no temperature/.test(await reasonOf(rig.measure(lines))));
});

test("opposed probes are combined by the instant, and three probes are stored and replayed", async () => {
  const probe = (channel, more) => ({
    type: "circle",
    source: { probe: "head", channel, radius: 20, absolute: true, ...more },
  });
  const roll = {
    type: "circle",
    source: { probe: "head", radius: 20 },
    probes: [0, 38, 67].map((at, i) => ({ at, channel: 3 + i })),
  };
  const checks = [
    { name: "ovality", formula: "range(a + b)", limits: [0, 0.01] },
    { name: "round", feature: "roll", spec: "roundness | 0.01" },
    { name: "size", feature: "a", size: true },
  ];
  const features = { a: { ...probe(1), size: "40 ±0.002" }, b: probe(2, { at: 180 }), roll };
  const rig = await ringStation({ probe: { pattern: "{angle};{1};{2};{3};{4};{5}" }, plan: { features, checks } });
  const random = seeded(1);
  const lines = turn(360).map((degrees) => {
    const [x, y] = [0.02 * Math.cos(degrees * DEGREE) + 1e-4 * random(), 0.001 * Math.sin(3 * degrees * DEGREE)];
    const readingAt = (at) =>
      0.002 * Math.cos(2 * (degrees + at) * DEGREE) + x * Math.cos(at * DEGREE) + y * Math.sin(at * DEGREE);
    return `${degrees};${[0, 180, 0, 38, 67].map((at) => readingAt(at).toFixed(7)).join(";")}\n`;
  });
  const { id, results } = await rig.measure(lines.join(""));
  expect(results).toMatchObject([
    { value: expect.closeTo(0.008, 6) },
    { value: expect.closeTo(0.004, 5) },
    { verdict: "fail", value: expect.closeTo(40, 3), greatest: expect.closeTo(40.004, 3) },
  ]);
  const replayed = JSON.parse(formgauge("replay", id, "--db", rig.paths[1], "--json").stdout);
  expect(replayed.results).toMatchObject(results.map(({ value }) => ({ value: expect.closeTo(value, 6) })));
  expect((await rig.running.get(`parts/${id}/pictures`)).checks.map(({ plot }) => plot.slice(0, 4))).toEqual([
    "<svg",
    "<svg",
    "<svg",
  ]);
  const dfq = formgauge("export", "--db", rig.paths[1], "--format", "dfq").stdout;
  expect(dfq).toMatch(/K2002\/5 size greatest\r\nK2004\/5 0\r\nK2009\/5 202\r\n[^]*K0001\/5 40\.004/);
});

test("a database of schema 3 keeps its parts and its mastering", () => {
  const folder = scratchFolder();
  const db = copyVersion1("station", join(folder, "old.db"));
  Store.open(db, { migrations: MIGRATIONS.slice(0, 3) }).close();
  expect(formgauge("export", "--db", db, "--format", "csv", "--out", join(folder, "parts.csv")).status).toBe(0);
  const withoutLowerLimit = readFileSync(join(folder, "parts.csv"), "utf8").replace(/^\ufeff|,[^,]*(?=\r\n)/g, "");
  expect(withoutLowerLimit).toBe(`${version1File("station.csv")}`);
  const store = Store.open(db);
  expect(store.all("SELECT zero, gain, temperature FROM masterings")).toEqual([
    { zero: -0.25, gain: 1, temperature: null },
  ]);
  store.close();
});
