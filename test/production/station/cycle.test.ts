// The cycle and its register map, with the controller played by the test so that each moment can be looked at.
import { once } from "node:events";
import { connect } from "node:net";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { GaugeError } from "../../../host/common/errors.js";
import { serveModbus } from "../../../host/production/station/modbus/server.js";
import { setUpStation } from "../../../host/production/station/setup.js";
import { Station } from "../../../host/production/station/station.js";
import { loadPlanDocument } from "../../../host/reading/plan/load.js";
import { readPart } from "../../../host/production/store/parts.js";
import { check, scratchFolder, scratchStore } from "../store/fixtures.js";
import { connectPlc, ringPlan } from "./harness.js";

async function setUp(source, settings, options = {}, store = scratchStore()) {
  const [planPath] = ringPlan(scratchFolder(), source, settings);
  return setUpStation(await loadPlanDocument(planPath), { planPath, cycleSeconds: 0, ...options }, store);
}

async function bench(judge = () => ({ verdict: "pass", results: [check(0.004)] })) {
  const store = scratchStore();
  const seen = { pins: [], pushed: [] };
  const gauge = {
    info: async () => ({ runtime: "test", build: "full" }),
    startPart: () => ({
      push: (_, readings) => seen.pushed.push(...readings),
      abandon: async () => void seen.pins.push("no result"),
      finish: async (_, { data, beforeVerdict }) => {
        seen.data = data;
        const result = judge();
        await beforeVerdict(result);
        seen.pins.push(`${result.verdict} with ${store.all("SELECT 1 FROM parts").length} stored`);
      },
    }),
  };
  const station = new Station(await setUp({ simulate: {}, radius: 5 }, {}, { start: "request" }, store), gauge, store);
  const running = station.run();
  onTestFinished(() => (station.stop(), running.catch(() => {})));
  return { station, store, seen, running };
}

async function withPlc({ station, store }, allow) {
  const modbus = await serveModbus(station, store, "127.0.0.1:0", allow);
  onTestFinished(() => modbus.close());
  return {
    plc: await connectPlc({ errors: `Modbus TCP: ${modbus.address}` }),
    port: Number(modbus.address.split(":")[1]),
  };
}

describe("the cycle", () => {
  test("sends readings ahead, and stores the part before the pins or anyone else has its verdict", async () => {
    const { station, store, seen } = await bench();
    const heard = [];
    station.on("change", () => station.current && heard.push(readPart(store, station.current.id)?.serial));
    await station.start({ serial: "S1" });
    expect(seen.pins).toEqual(["pass with 1 stored"]);
    expect(new Set(heard)).toEqual(new Set(["S1"]));
    expect(seen.pushed).toEqual(seen.data.get("ring").radius);
    const second = station.start();
    expect([station.current, station.status().phase]).toEqual([undefined, "measuring"]);
    expect(() => station.start()).toThrow(/busy/);
    await second;
  });

  test("stores a refusal as no result, with the traces", async () => {
    const { station, store, seen } = await bench(() => {
      throw new GaugeError("link", "Silent.", "Plug it in.");
    });
    const { id } = await station.start();
    expect(readPart(store, id)).toMatchObject({ verdict: "no-result", results: [], error: { code: "link" } });
    expect(store.all("SELECT name FROM traces")).toHaveLength(2);
    expect([seen.pins, station.status().obstacle.reason]).toEqual([["no result"], "Silent."]);
  });

  test("stops, with no verdict, when the part cannot be stored", async () => {
    const { station, store, seen, running } = await bench();
    await station.start();
    store.get("PRAGMA max_page_count = 1");
    await expect(station.start()).rejects.toThrow(/is full/);
    await expect(running).rejects.toThrow(/is full/);
    expect(seen.pins).toEqual(["pass with 1 stored", "no result", "no result"]);
    expect([station.current, station.status().phase, station.status().partCount]).toEqual([undefined, "stopped", 1]);
  });
});

describe("Modbus", () => {
  test("takes a serial number and the start in one write, and shows undecided as a fail", async () => {
    const results = [check(0.25), check(0.0099, { name: "near", verdict: "undecided" })];
    const { station, store } = await bench(() => ({ verdict: "undecided", results }));
    const { plc } = await withPlc({ station, store });
    expect(await plc.bits()).toBe("ready,simulated");
    const stored = once(station, "part");
    await plc.writeRegisters(1000, [0x4142, 0x3700, ...new Array(18).fill(0), 1]);
    expect((await stored)[0].serial).toBe("AB7");
    expect(await plc.bits()).toBe("ready,fail,undecided,simulated");
    const { data, buffer } = await plc.readHoldingRegisters(0, 18);
    expect(data.slice(0, 6)).toEqual([1, 0b1101001, 0, 1, 0, 2]);
    expect([buffer.readFloatBE(20), data[12], buffer.readFloatBE(28), data[16]]).toEqual([
      0.25,
      2,
      Math.fround(0.0099),
      3,
    ]);
    expect((await plc.readHoldingRegisters(1000, 1)).data).toEqual([0]);
    for (const refused of [
      () => plc.writeRegister(1, 4),
      () => plc.readInputRegisters(1020, 2),
      () => plc.writeCoil(1, true),
    ]) {
      await expect(refused()).rejects.toMatchObject({ modbusCode: 2 });
    }
  });

  test("outlives malformed requests", async () => {
    const { plc, port } = await withPlc(await bench());
    const socket = connect(port, "127.0.0.1").resume();
    const request = fc.tuple(fc.constantFrom(0, 1, 2, 3, 4, 5, 6, 15, 16, 17, 43), fc.uint8Array({ maxLength: 9 }));
    for (const [code, rest] of fc.sample(request, { seed: 6, numRuns: 1000 })) {
      socket.write(Buffer.of(0, 1, 0, 0, 0, 2 + rest.length, 1, code, ...rest));
    }
    await once(socket.end(), "close");
    expect((await plc.readInputRegisters(0, 1)).data).toEqual([1]);
  });

  test("needs a list beyond loopback, and hangs up on whoever is not in it", async () => {
    const { station, store } = await bench();
    await expect(serveModbus(station, store, "0.0.0.0:0")).rejects.toThrow(/list of allowed addresses/);
    await expect(serveModbus(station, store, "0", ["plc"])).rejects.toThrow(/not an IP address/);
    expect(await (await withPlc({ station, store }, ["127.0.0.0/30"])).plc.bits()).toMatch(/ready/);
    const guarded = await serveModbus(station, store, "0", ["127.0.0.2"]);
    onTestFinished(() => guarded.close());
    const socket = connect(Number(guarded.address.split(":")[1]), "127.0.0.1").on("error", () => {});
    socket.resume().write(Buffer.of(0, 1, 0, 0, 0, 6, 1, 5, 0, 0, 0xff, 0));
    await new Promise((resolve) => socket.on("close", resolve));
    expect([socket.bytesRead, station.status().partCount]).toEqual([0, 0]);
  });
});

test.each([
  [/unknown probe, other/, { probe: "other" }],
  [/used twice/, { probe: "p", sections: [{ z: 0 }, { z: 5 }] }],
  [/two probes at one height/, { probe: "p", sections: [{ channel: 1 }, { channel: 2 }] }],
  [/Without a start signal/, { probe: "p" }],
  [/which files belong/, { folder: "in", files: "ring.csv" }],
])("a plan is refused: %s", (message, source) =>
  expect(setUp(source, { probes: { p: { stdin: true, format: "sylvac", rpm: 6 } } })).rejects.toThrow(message),
);
