import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { stringify } from "yaml";
import { connect } from "../../../host/index.js";
import { setUpStation } from "../../../host/production/station/setup.js";
import { Station } from "../../../host/production/station/station.js";
import { Store } from "../../../host/production/store/database.js";
import { loadPlanDocument } from "../../../host/reading/plan/load.js";
import { seeded } from "../../support/parts.js";
import { scratchFolder } from "../store/fixtures.js";
import { exportedRows } from "./harness.js";
import { stillStation } from "./still-gauge.js";

const TOOL = { tool: "T1", check: "Diameter", per: "radius", positive: "larger", skip: 2, maxTotal: 0.2 };
const isBad = (diameterMm) => Math.abs(diameterMm - 20) > 0.01;

/** The station in this process, with the parts handed to it. */
async function stationHere() {
  const folder = scratchFolder();
  const [planPath, db] = [join(folder, "plan.yaml"), join(folder, "parts.db")];
  const features = { a: { type: "circle", source: { simulate: {} } } };
  const checks = [{ name: "Diameter", formula: "20 + a", limits: "20 ±0.01" }];
  writeFileSync(planPath, stringify({ part: "Pin", station: { still: true, offsets: [TOOL] }, features, checks }));
  const gauge = await connect();
  let store, station, nextMm;
  onTestFinished(() => (store.close(), gauge.close()));
  const restart = async () => {
    store?.close();
    store = Store.open(db);
    const setup = await setUpStation(
      await loadPlanDocument(planPath),
      { planPath, start: "request", simulate: true },
      store,
    );
    setup.source.next = async () => ({ measure: async () => new Map([["a", { deviation: [nextMm - 20] }]]) });
    station = new Station(setup, gauge, store);
  };
  await restart();
  return {
    ...{ db, restart },
    measure: (diameterMm) => ((nextMm = diameterMm), station.start()),
    offset: async () => station.status().offsets[0],
    acknowledge: (sequence) => station.steer({ tool: "T1", acknowledge: sequence }),
  };
}

/** The built command, with probes on TCP and the machine on Modbus. A restart kills it. */
async function stationApart() {
  const rig = await stillStation({ offsets: [TOOL] });
  return {
    db: rig.paths[1],
    restart: () => rig.running.kill().then(rig.launch),
    measure: rig.measure,
    async offset() {
      const { data, buffer } = await rig.plc.readHoldingRegisters(4000, 8);
      const [total, step] = [8, 12].map((at) => buffer.readInt32BE(at) / 1e5);
      return { sequence: data[0], pending: (data[1] & 1) === 1, total, step };
    },
    acknowledge: (sequence) => rig.plc.writeRegister(1200, sequence),
  };
}

test.for([
  [2000, "in this process", stationHere],
  [process.env.FORMGAUGE_LONG ? 2000 : 150, "over Modbus", stationApart],
])(
  "a lathe whose wear would scrap half of %i parts makes none bad, steered %s through two restarts",
  { timeout: 600_000 },
  async ([parts, , open]) => {
    const [random, station] = [seeded(16), await open()];
    // It is set low, as a setter would, and reaches the upper limit halfway.
    const untouchedMm = Array.from({ length: parts }, (_, n) => 19.995 + (0.03 * n) / parts + 0.003 * (random() - 0.5));
    expect(untouchedMm.filter(isBad).length / parts).toBeCloseTo(0.5, 1);

    // The machine adds steps up, which is what a repeated offset would spoil.
    const lathe = { offsetMm: 0, applied: 0, steps: 0 };
    const scan = async (acknowledges = true) => {
      const { pending, sequence, step } = await station.offset();
      if (!pending) return false;
      if (sequence !== lathe.applied)
        Object.assign(lathe, { offsetMm: lathe.offsetMm + step, applied: sequence, steps: lathe.steps + 1 });
      if (acknowledges) await station.acknowledge(sequence);
      return true;
    };
    const madeMm = untouchedMm.slice(0, TOOL.skip);
    const restarts = [
      { fromPart: 0.3 * parts, isAcknowledged: false },
      { fromPart: 0.6 * parts, isAcknowledged: true },
    ];
    for (let n = 0; n < parts; n++) {
      if (madeMm.length < parts) madeMm.push(untouchedMm[madeMm.length] + 2 * lathe.offsetMm);
      expect((await station.measure(madeMm[n])).verdict, `part ${n}`).toBe("pass");
      const due = n >= restarts[0]?.fromPart ? restarts[0] : undefined;
      if (!(await scan(due?.isAcknowledged)) || !due) continue;
      restarts.shift();
      await station.restart();
      expect(await scan()).toBe(!due.isAcknowledged);
    }

    expect([restarts, madeMm.filter(isBad)]).toEqual([[], []]);
    expect(await station.offset()).toMatchObject({
      total: expect.closeTo(lathe.offsetMm, 9),
      sequence: lathe.steps + 1,
    });
    const steps = exportedRows(station.db).map((row) => Number(row["Diameter offset step (mm)"]));
    expect([steps.length, steps.filter(Boolean).length]).toEqual([parts, lathe.steps]);
  },
);
