import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../store/fixtures.js";
import { connectPlc, exportedRows, formgauge, oval, ovalLines, ringPlan, SHAFT } from "./harness.js";
import { station, stationArgs, until } from "./harness.js";
import { tcpProbe } from "./instruments.js";

const HEAD = { probe: "head", radius: 20 };
const roundness = (db) => exportedRows(db).map((row) => Number(row["round (mm)"] || NaN).toFixed(5));

describe("standard input", () => {
  test("is divided into parts; a short turn or an error telegram costs one part and no more", async () => {
    const probes = { head: { stdin: true, format: "pattern", pattern: "{serial};{angle};{1}" } };
    const [plan, db] = ringPlan(scratchFolder(), HEAD, { probes });
    const running = await station(plan, db);
    const turn = (serial, amplitude, to) => ovalLines(amplitude, { prefix: `${serial};`, to });
    const spoilt = turn("d", 0.001).replace(/d;90;.*/, "d;90;ERR");
    running.child.stdin.end(
      turn("a", 0.002, 361) +
        turn("b", 0.001, 200) +
        turn("c", 0.007) +
        spoilt +
        turn("e", 0.003) +
        turn("f", 0.001, 300),
    );
    expect(await running.closed).toBe(0);
    expect(running.parts().map(({ serial, verdict }) => `${serial} ${verdict}`)).toEqual([
      "a pass",
      "b no-result",
      "c fail",
      "d no-result",
      "e pass",
      "f no-result",
    ]);
    expect(roundness(db)).toEqual(["0.00400", "NaN", "0.01400", "NaN", "0.00600", "NaN"]);
  });

  test("feeds datums, a probe that stands elsewhere, a face, and a cylinder under several probes", async () => {
    const probe = "head";
    const features = {
      A: { type: "circle", source: { probe, channel: 1, z: 0, radius: 10 } },
      B: { type: "circle", source: { probe, channel: 2, z: 100, radius: 10 } },
      seat: { type: "circle", source: { probe, channel: 3, z: 50, radius: 15, at: 90 } },
      face: { type: "plane", source: { probe, channel: 4, z: 60, radius: 14 } },
      body: {
        type: "cylinder",
        source: { probe, radius: 12, sections: [5, 6, 7].map((channel) => ({ channel, z: 4 * channel })) },
      },
    };
    const checks = ["seat", "face"].map((name) => ({ name, feature: name, spec: "circular-runout | 0.01 | A-B" }));
    checks.push({ name: "body", feature: "body", spec: "cylindricity | 0.01" });
    const probes = {
      head: { stdin: true, format: "pattern", pattern: "{angle} {1} {2} {3} {4} {5} {6} {7}", unit: "um" },
    };
    const [plan, db] = ringPlan(scratchFolder(), {}, { probes }, { features, checks });
    const running = await station(plan, db);
    // The whole part is 10 µm off centre, and the seat 2 µm more. The face wobbles by ±3 µm. The body is a 5 µm barrel.
    const lines = Array.from({ length: 360 }, (_, angle) => {
      const [cos, cosAtSeat] = [angle, angle + 90].map((degrees) => Math.cos((degrees * Math.PI) / 180));
      const readings = [10 * cos, 10 * cos, 12 * cosAtSeat, 3 * cos, 10 * cos, 10 * cos + 5, 10 * cos];
      return `${angle} ${readings.map((um) => um.toFixed(4)).join(" ")}\n`;
    });
    running.child.stdin.end(lines.join(""));
    await running.closed;
    const [row] = exportedRows(db);
    expect(
      checks.map(({ name }) => Number(row[`${name} (mm)`]).toFixed(4)),
      running.lines[0],
    ).toEqual(["0.0040", "0.0060", "0.0050"]);
  });

  test("with index marks loses nothing of a backlog longer than the queue", async () => {
    const probes = { head: { stdin: true, format: "pattern", pattern: "{1}", index: "Z" } };
    const [plan, db] = ringPlan(scratchFolder(), { probe: "head" }, { probes });
    const running = await station(plan, db);
    const amplitudes = Array.from({ length: 90 }, (_, at) => 0.001 + at * 1e-5);
    running.child.stdin.end(`0.5\nZ\n${amplitudes.map((mm) => `${ovalLines(mm).replace(/^\d+;/gm, "")}Z\n`).join("")}`);
    expect(await running.closed).toBe(0);
    expect(roundness(db)).toEqual(amplitudes.map((mm) => (2 * mm).toFixed(5)));
  });
});

describe("a probe on TCP", () => {
  test("gives no result for a stalled turn or a lost connection, never uses old lines, and recovers", async () => {
    const { tcp, sockets } = await tcpProbe();
    const probes = { head: { tcp, format: "pattern", pattern: "{angle};{1}", timeout: 2 } };
    const running = await station(...ringPlan(scratchFolder(), HEAD, { probes }), "--modbus", "127.0.0.1:0");
    const plc = await connectPlc(running);
    const cycle = async (act) => {
      await plc.pulse();
      expect(await plc.bits()).toBe("busy");
      await act(sockets.at(-1));
      await until(async () => (await plc.bits()) !== "busy");
      return plc.bits();
    };
    expect(await cycle((probe) => probe.write(ovalLines(0.002)))).toBe("ready,pass");
    await plc.writeCoil(0, true);
    expect(await plc.bits()).toBe("ready,pass");

    sockets[0].write(`${ovalLines(0.002)}0;0.4321\n`);
    await until(async () => JSON.stringify(await running.get("status")).includes("0.4321"));
    const stall = async (probe) => {
      probe.write(ovalLines(0.002, { to: 350 }));
      await expect(plc.pulse()).rejects.toMatchObject({ modbusCode: 6 });
    };
    expect(await cycle(stall)).toBe("ready,no result");
    const { buffer } = await plc.readInputRegisters(0, 14);
    expect([buffer.readUInt32BE(4), buffer.readUInt16BE(8), buffer.readFloatBE(20)]).toEqual([2, 1, NaN]);

    expect(await cycle((probe) => probe.end(ovalLines(0.002, { to: 100 })))).toMatch(/no result/);
    await until(async () => (await plc.bits()).includes("ready"));
    expect(await cycle((probe) => probe.write(ovalLines(0.006)))).toBe("ready,fail");
    expect(running.parts().map(({ error }) => error?.reason)).toEqual([
      undefined,
      expect.stringMatching(/sent nothing for 2 s/),
      expect.stringMatching(/cut off/),
      undefined,
    ]);
  });

  test("that must be asked is mastered first, and its readings are corrected", async () => {
    // It reads backwards, 0.3 mm off, and a fifth too little.
    let next = () => "";
    const raw = (mm) => (0.3 - 0.8 * mm).toFixed(6).replace(/^\d/, "+0$&");
    const { tcp } = await tcpProbe((socket) =>
      socket.on("data", (request) => `${request}` === "M0\r\n" && socket.write(next())),
    );
    const source = { ...HEAD, channel: 2, invert: true, master: { values: [0, 0.1] } };
    const running = await station(
      ...ringPlan(scratchFolder(), source, { probes: { head: { tcp, format: "keyence", index: "Z", maxGap: 360 } } }),
    );
    expect((await running.post("start")).error.reason).toMatch(/mastering .* is not done/);
    for (const [master, mm] of [
      [1, 0],
      [2, 0.1],
    ]) {
      next = () => `M0,+EE.EEE,${raw(mm)}\r\n`;
      await running.post("master", { master });
    }
    let step = 0;
    next = () => `${step % 120 === 0 ? "Z\r\n" : ""}M0,+EE.EEE,${raw(0.05 + Number(oval(0.003, 3 * step++)))}\r\n`;
    await until(() => step > 0);
    const part = await running.post("start", { serial: "R-1" });
    expect(part).toMatchObject({ serial: "R-1", verdict: "pass", results: [{ value: expect.closeTo(0.006, 5) }] });
    expect((await running.get(`parts/${part.id}/traces`)).ring.radius[0]).toBeCloseTo(20.053, 5);
  });
});

test("a watched folder waits for all of a part's files, and measures them once even if they cannot be moved", async () => {
  const folder = scratchFolder();
  const feature = (name) => ({ type: "circle", source: { folder: "in", files: `{serial}-${name}.csv` } });
  const checks = [{ name: "round", feature: "B", spec: "roundness | 0.01" }];
  const [plan, db] = ringPlan(folder, {}, {}, { features: { A: feature("A"), B: feature("B") }, checks });
  const drop = (name, text) => writeFileSync(join(folder, "in", name), `angle;deviation\n${text}`);
  const first = await station(plan, db);
  writeFileSync(join(folder, "in", "done"), "a file, where the folder would go");
  for (const name of ["7-A.csv", "7-B.CSV", "8-A.csv", "9-A.csv"]) drop(name, ovalLines(0.002));
  drop("9-B.csv", ovalLines(0.002).replace("\n", "\n1;ERR\n"));
  await until(() => existsSync(join(folder, "in", "no-result")) && first.lines.length === 2);
  await first.kill();

  const second = await station(plan, db);
  drop("8-B.csv", ovalLines(0.008));
  await until(() => second.lines.length === 1);
  const rows = exportedRows(db).map(({ serial, verdict }) => `${serial} ${verdict}`);
  expect(rows.sort()).toEqual(["7 pass", "8 fail", "9 no-result"]);
  expect(first.parts().find(({ serial }) => serial === "9").error.reason).toMatch(/9-B.csv: line 3/);
  expect(readdirSync(join(folder, "in", "no-result"))).toHaveLength(2);
});

test("simulated shafts mostly pass, are marked, evaluate again to within a nanometre, and can be pruned", () => {
  const db = join(scratchFolder(), "parts.db");
  const { stdout, status } = formgauge(...stationArgs(SHAFT, db, "--simulate", "150"));
  const parts = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const rows = exportedRows(db);
  expect([status, rows.length]).toEqual([0, 150]);
  expect(rows.map(({ id, verdict, simulated }) => [id, verdict, simulated])).toEqual(
    parts.map(({ id, verdict }) => [id, verdict, "yes"]),
  );
  const rejects = parts.filter(({ verdict }) => verdict !== "pass");
  expect(rejects.length).toBeLessThan(15);
  expect(new Set(rejects.map(({ verdict }) => verdict))).toEqual(new Set(["fail"]));

  const replayed = formgauge("replay", rejects[0].id, "--db", db, "--json");
  const { results, stored } = JSON.parse(replayed.stdout);
  expect(replayed.status).toBe(1);
  expect(results).toMatchObject(
    stored.results.map(({ verdict, value }) => ({ verdict, value: expect.closeTo(value, 6) })),
  );
  expect(formgauge("prune", "--db", db, "--keep-days", "0").stdout).toMatch(/of 150 parts/);
  expect(formgauge("replay", rejects[0].id, "--db", db)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/pruned/),
  });
});
