import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SerialPort } from "serialport";
import { describe, expect, onTestFinished, test } from "vitest";
import { requireCompatible } from "../../../host/production/station/plans/compatibility.js";
import { setUpStation } from "../../../host/production/station/setup.js";
import { backUp } from "../../../host/production/store/backup.js";
import { restore } from "../../../host/production/store/restore.js";
import { Store } from "../../../host/production/store/database.js";
import { loadPlanDocument } from "../../../host/reading/plan/load.js";
import { scratchFolder, scratchStore } from "../store/fixtures.js";
import { ovalLines, serve, until } from "./harness.js";
import { cable, SOCAT } from "./instruments.js";
import { MOSQUITTO, plant } from "./plant.js";
import { MASTER, readBlock, REQUEST, STANDING, writeSerial } from "./plc.js";
import { twoPlans, writePlan } from "./two-plans.js";

const [PLAN, TOOL_CHANGES, BATCH, PLANS] = [1300, 1301, 1310, 5000];
const NONE_CHOSEN = "no-result: No plan is chosen.";

function logged(db, kind) {
  const store = Store.open(db);
  const rows = store.all("SELECT text, source, operator FROM events WHERE kind = ? ORDER BY rowid", kind);
  store.close();
  return rows.map((row) => Object.values(row).filter(Boolean).join(" | "));
}

const words = async (plc, first, count) => (await plc.readHoldingRegisters(first, count)).data;

async function plcStart({ plc }, request, during = () => {}) {
  await plc.writeRegister(REQUEST, request);
  await plc.pulse();
  await during();
  await until(async () => (await readBlock(plc, STANDING)).request === request);
  return (await readBlock(plc, STANDING)).verdict;
}

test("a barcode brings in its own plan for one part, and no doubt about the plan ends in a pass", async () => {
  const labels = { batch: "1T", operator: "OP" };
  const rig = await twoPlans({ pin: { prefixes: ["B-7"], labels }, bolt: { prefixes: ["B-"] } });
  expect(await rig.judge({})).toBe(NONE_CHOSEN);
  await rig.post("label", { code: "OP Zoë" });
  expect(await rig.judge({ serial: "B-700" })).toBe("Pin fail");
  expect(await rig.judge({ serial: "B-100" })).toBe("Bolt pass");
  expect(await rig.judge({})).toBe(NONE_CHOSEN);
  expect(await rig.judge({ serial: "B-700", part: "Bolt" })).toMatch(/^no-result: .* serial number of Pin/);
  expect(await rig.judge({ part: "Nut" })).toMatch(/^no-result: .* no plan for "Nut"/);
  await rig.post("plan", { part: "Bolt" });
  expect(await rig.judge({})).toBe("Bolt pass");
  expect(await rig.judge({ serial: "X-1" })).toMatch(/^no-result: No plan has a prefix/);
  // The stranger is still in the gauge.
  expect(await rig.judge({})).toBe(NONE_CHOSEN);
  expect((await rig.post("start", { serial: "1T4711" })).error.reason).toMatch(/label/);
  await rig.post("label", { code: "1T4711" });
  await rig.post("fields", { machine: '=1+1"<b>', spindle: "2" });
  await rig.launch();
  expect(await rig.judge({})).toBe(NONE_CHOSEN);
  await rig.post("fields", { spindle: "" });
  const { id } = await rig.post("start", { serial: "B-101", tool: "T3" });
  const fields = { batch: "4711", machine: '=1+1"<b>', operator: "Zoë" };
  expect(await rig.running.get(`parts/${id}`)).toMatchObject({ ...fields, tool: "T3", verdict: "pass" });
  expect((await rig.status()).fields).toEqual(fields);
  expect(logged(rig.db, "plan-change")).toEqual([
    "Pin → Bolt | barcode | Zoë",
    "Bolt | dashboard | Zoë",
    expect.stringMatching(/^Bolt → \? .*X-1/),
  ]);

  rig.write("Pin", "20 ±0.1", { name: "Lathe", prefixes: ["B-"] });
  await until(async () => /Pin has been edited.*both have the prefix/.test((await rig.status()).notices));
  expect(await rig.judge({ serial: "B-700" })).toBe("Pin fail");
  rig.write("Pin", "20 ±0.1", { name: "Lathe", prefixes: ["P-"] });
  await rig.judge({ serial: "B-102" });
  await until(async () => (await rig.status()).plans.some(({ prefixes }) => prefixes[0] === "P-"));
  expect(await rig.judge({ serial: "P-1" })).toBe("Pin pass");
});

test("a PLC's change of plan waits for the part in the gauge, and outlasts a kill", async () => {
  const rig = await twoPlans({ pin: { number: 7 }, bolt: { number: 3 } });
  expect([await rig.plc.bits(), await plcStart(rig, 1)]).toEqual(["", "no-result"]);
  await rig.plc.writeRegisters(BATCH, Buffer.from("Los ä1", "latin1"));
  await rig.plc.writeRegister(PLAN, 7);
  rig.isSilent = true;
  const verdict = await plcStart(rig, 2, async () => {
    await rig.plc.writeRegister(PLAN, 3);
    await rig.plc.writeRegisters(BATCH, Buffer.from("Next\0\0", "latin1"));
    expect((await rig.post("plan", { part: "Bolt" })).error.reason).toMatch(/busy/);
    rig.resume();
  });
  expect([verdict, await words(rig.plc, PLANS, 2), await words(rig.plc, 2, 2)]).toEqual(["fail", [3, 7], [0, 2]]);
  expect(await plcStart(rig, 3)).toBe("pass");
  await until(() => rig.running.lines.length === 3);
  expect(rig.running.parts().map(({ batch }) => batch)).toEqual([undefined, "Los ä1", "Next"]);

  // What the PLC asks for holds for its own starts, whatever the dashboard has chosen.
  await rig.plc.writeRegister(PLAN, 7);
  await rig.post("plan", { part: "Bolt" });
  expect(await plcStart(rig, 4)).toBe("fail");
  await rig.plc.writeRegister(PLAN, 9);
  expect([await plcStart(rig, 5), await words(rig.plc, 4, 1), await rig.judge({})]).toEqual([
    "no-result",
    [9],
    NONE_CHOSEN,
  ]);

  await rig.plc.writeRegister(PLAN, 3);
  for (const count of [1, 1, 0, 2]) await rig.plc.writeRegister(TOOL_CHANGES, count);
  await rig.launch();
  await rig.plc.writeRegister(TOOL_CHANGES, 2);
  expect(await rig.judge({})).toBe("Bolt pass");
  expect(logged(rig.db, "tool-change")).toEqual(["plc", "plc"]);
  rig.isSilent = true;
  await rig.plc.pulse();
  await rig.plc.writeRegister(PLAN, 7);
  await rig.launch();
  rig.resume();
  expect(await rig.judge({})).toBe(NONE_CHOSEN);
  await writeSerial(rig.plc, "S1");
  expect(await plcStart(rig, 6)).toBe("fail");

  await rig.running.kill();
  const copy = await backUp(rig.db, join(rig.folder, "copy.db"));
  await restore(copy, (rig.db = join(rig.folder, "restored.db")));
  await rig.launch();
  expect([await plcStart(rig, 7), (await rig.status()).fields]).toEqual(["no-result", {}]);
});

test.skipIf(!SOCAT)("plans hand over one serial port, and each keeps its own mastering and offsets", async () => {
  const offsets = [
    {
      tool: "T1",
      check: "Diameter",
      per: "diameter",
      positive: "larger",
      window: 1,
      skip: 0,
      maxTotal: 1,
      maxStep: 0.1,
    },
  ];
  const rig = await twoPlans({
    pin: { number: 1, offsets },
    bolt: { number: 2, offsets },
    source: { master: { values: [0] } },
    async connection({ folder, play }) {
      const [near, far] = await cable(folder, "probe");
      const port = new SerialPort({ path: far, baudRate: 9600 }).on("error", () => {});
      onTestFinished(() => port.close(() => {}));
      play(port);
      return { serial: near };
    },
  });
  rig.readingMm = 0.1;
  expect((await rig.post("master", { master: 1 })).error.reason).toBe("No plan is chosen.");
  await rig.post("plan", { part: "Pin" });
  expect((await rig.post("master", { master: 1, part: "Bolt" })).error.reason).toMatch(/in use is for Pin/);
  await rig.post("master", { master: 1, part: "Pin" });
  expect(await rig.judge({ part: "Bolt" })).toMatch(/^no-result: .*not done for Bolt/);
  rig.readingMm = 0.08;
  await rig.plc.writeCoil(MASTER, false);
  await rig.plc.writeCoil(MASTER, true);
  await until(async () => (await rig.status()).mastering.minutesLeft > 0 && !(await rig.plc.bits()).includes("busy"));

  rig.readingMm = 0.103;
  const parts = [await rig.post("start", { part: "Pin" }), await rig.post("start", { part: "Bolt" })];
  expect(parts.map(({ results, mastering }) => [results[0].value, mastering.probes[0].zeroMm])).toEqual([
    [expect.closeTo(20.006, 6), expect.closeTo(-0.1, 9)],
    [expect.closeTo(20.046, 6), expect.closeTo(-0.08, 9)],
  ]);
  expect((await rig.running.get("readings")).readings).toEqual([
    {
      ...{ feature: "a", probe: "head", channel: 1, masters: [0], reading: 0.103, mastered: expect.closeTo(0.023, 9) },
      range: [expect.closeTo(0.08 - 0.5, 9), expect.closeTo(0.08 + 0.5, 9)],
    },
  ]);
  expect(logged(rig.db, "mastering")).toEqual([
    "probe head channel 1: zero -0.10000 mm, gain 1.0000 | dashboard",
    "probe head channel 1: zero -0.08000 mm, gain 1.0000 | plc",
  ]);

  const tool = async (at) => {
    const { data, buffer } = await rig.plc.readHoldingRegisters(4000 + 16 * at, 6);
    return { sequence: data[0], pending: data[1] === 1, total: buffer.readInt32BE(8) / 1e5 };
  };
  await rig.plc.writeRegister(1200, (await tool(0)).sequence);
  expect([await tool(0), await tool(1)]).toMatchObject([
    { pending: false, total: -0.006 },
    { pending: true, total: -0.046 },
  ]);
  expect((await rig.post("offsets", { tool: "T1", newTool: 2 })).error.reason).toMatch(/Several plans/);
  const { toolCount } = (await rig.status()).offsets[0];
  await rig.post("offsets", { part: "Pin", tool: "T1", newTool: toolCount + 1 });
  expect([(await tool(0)).total, (await tool(1)).total]).toEqual([0, -0.046]);
  expect(logged(rig.db, "tool-change")).toEqual(["T1 | machine"]);
});

test.skipIf(!MOSQUITTO)("a monitor gets a part's fields and events, and follows a change of plan", async () => {
  const site = await plant();
  await site.broker();
  const [monitor, rig] = await Promise.all([site.monitor(), twoPlans({ flags: ["--mqtt", site.url] })]);
  const heard = async () =>
    (await monitor.get("status")).series.flatMap(({ part, status }) => (status ? part : [])).join();
  await until(async () => (await heard()) === "Pin");
  const fields = { batch: "B'7", machine: "M1", spindle: "2", operator: "Łucja", tool: "T3" };
  await rig.post("fields", fields);
  await rig.post("plan", { part: "Bolt" });
  await rig.post("log", { kind: "tool-change", text: "T3" });
  const { id } = await rig.post("start");
  await until(async () => (await heard()) === "Bolt" && (await monitor.get(`parts/${id}`)).id);
  const events = [{ kind: "plan-change" }, { kind: "tool-change", text: "T3", operator: "Łucja" }];
  expect(await monitor.get(`parts/${id}`)).toMatchObject({ ...fields, part: "Bolt", events });
  expect(await (await fetch(`${monitor.url}health`)).json()).toMatchObject({ ok: true });
  expect(await (await fetch(`${monitor.url}metrics`)).text()).toContain(
    'formgauge_ready{station="Lathe",part="Bolt",simulated="false"} 1',
  );
});

const ring = (part, station, source = { folder: "in" }, toleranceMm = 0.01) => ({
  part,
  station,
  features: { ring: { type: "circle", source } },
  checks: [{ name: "round", feature: "ring", spec: `roundness | ${toleranceMm}` }],
});

test("files in one folder go to the plans that their names begin with", async () => {
  const folder = scratchFolder();
  const source = { folder: "in", columns: ["angle", "deviation"] };
  const plans = [ring("Fine", { prefixes: ["F"] }, source), ring("Coarse", { prefixes: ["C"] }, source, 0.1)];
  mkdirSync(join(folder, "in"));
  for (const serial of ["C1", "F1", "X1"]) writeFileSync(join(folder, "in", `${serial}.csv`), ovalLines(0.02));
  const paths = plans.map((plan) => writePlan(folder, plan));
  const running = await serve(["station", ...paths, "--db", join(folder, "parts.db"), "--listen", "0", "--json"]);
  await until(() => running.lines.length === 3);
  const verdicts = running.parts().map(({ serial, verdict }) => `${serial} ${verdict}`);
  expect(verdicts.sort()).toEqual(["C1 pass", "F1 fail", "X1 no-result"]);
});

describe("plans that could be mistaken for each other are refused", () => {
  const own = { folder: "own" };
  const probed = (more) => [
    { probes: { head: { format: "pattern", pattern: "{angle};{1}", ...more } } },
    { probe: "head" },
  ];
  test.each([
    [/both are for A/, ring("A"), ring("A", {}, own)],
    [/both have the number 2/, ring("A", { number: 2 }), ring("B", { number: 2 }, own)],
    [/both have the prefix "x"/, ring("A", { prefixes: ["x"] }), ring("B", { prefixes: ["y", "x"] })],
    [/different stations/, ring("A", { name: "one" }), ring("B", { name: "two" }, own)],
    [/both watch/, ring("A", { prefixes: ["x"] }), ring("B")],
    [/only one is simulated/, ring("A"), ring("B", {}, { simulate: {} })],
    [/only one waits/, ring("A"), ring("B", ...probed({ serial: "COM3" }))],
    [/a stream has no pause/, ring("A", ...probed({ stdin: true })), ring("B", ...probed({ stdin: true }))],
    [
      /both the label "1T" and the prefix "1"/,
      ring("A", { labels: { batch: "1T" } }),
      ring("B", { prefixes: ["1"] }, own),
    ],
    [/do not pair off/, ring("A", { labels: { batch: "T" } }), ring("B", { labels: { tool: "T" } }, own)],
  ])("%s", async (reason, ...plans) => {
    const [folder, store, setups] = [scratchFolder(), scratchStore(), []];
    for (const plan of plans) {
      const planPath = writePlan(folder, plan);
      setups.push(await setUpStation(await loadPlanDocument(planPath), { planPath, cycleSeconds: 0 }, store));
    }
    expect(() => requireCompatible(setups)).toThrow(reason);
  });
});
