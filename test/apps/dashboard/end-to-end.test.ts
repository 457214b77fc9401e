import { SerialPort } from "serialport";
import { expect, onTestFinished, test } from "vitest";
import {
  connectPlc,
  exportedRows,
  launch,
  MAIN,
  oval,
  ringPlan,
  station,
  until,
} from "../../production/station/harness.js";
import { cable, SOCAT } from "../../production/station/instruments.js";
import { scratchFolder } from "../../production/store/fixtures.js";
import { CHROMIUM, drawn, look, openPage, shows } from "./browser.js";

test.skipIf(!SOCAT || !CHROMIUM)(
  "with socat and Chromium: from a probe on one pty, through a controller on another, to the store, the browser and Modbus",
  async () => {
    const folder = scratchFolder();
    const [[serial, probeEnd], [port, controllerEnd]] = [await cable(folder, "probe"), await cable(folder, "link")];
    const controller = launch(process.execPath, [MAIN, "controller", "--port", controllerEnd]);
    await until(() => controller.errors || controller.lines.length > 0);

    // A MUX-10 that answers each request, on a spindle that gives a mark every 120 readings.
    const mux = new SerialPort({ path: probeEnd, baudRate: 9600 });
    onTestFinished(() => mux.close(() => {}));
    let step = 1;
    let frameOf = () => "01A+000.0000";
    const ovalFrame = (mm) => () => `01A+${(1 + Number(oval(mm, 3 * step))).toFixed(4).padStart(8, "0")}`;
    mux.on("data", (request) => {
      if (`${request}`.endsWith("\r")) mux.write(`${++step % 120 === 0 ? "IDX\r" : ""}${frameOf()}\r`);
    });

    // On a busy test machine the readings may come at any pace.
    const probes = { mux: { serial, format: "mux10", index: "IDX", maxGap: 360 } };
    const [plan, db] = ringPlan(folder, { probe: "mux", radius: 19 }, { probes });
    const running = await station(plan, db, "--port", port, "--modbus", "127.0.0.1:0");
    const [page, plc] = [await openPage(running.url), await connectPlc(running)];
    await shows(page, ".word", "Ready");

    // The probe's resolution of 0.1 µm moves a value by no more than that.
    for (const [frame, word, bits, valueMm] of [
      [ovalFrame(0.003), "Pass", "ready,pass", 0.006],
      [() => "911", "No result", "ready,no result", NaN],
      [ovalFrame(0.008), "Fail", "ready,fail", 0.016],
    ]) {
      const before = step;
      frameOf = frame;
      await until(() => step > before + 1);
      await plc.pulse();
      await until(async () => (await plc.bits()) !== "busy");
      const expected = valueMm ? expect.closeTo(valueMm, 4) : NaN;
      expect(
        [await plc.bits(), (await plc.readInputRegisters(10, 2)).buffer.readFloatBE()],
        running.lines.at(-1),
      ).toEqual([bits, expected]);
      expect(parseFloat(exportedRows(db).at(-1)["round (mm)"])).toEqual(expected);
      await shows(page, ".word", word);
      if (valueMm) await shows(page, ".check .value", valueMm.toFixed(3)).then(() => drawn(page, ".plot img"));
      await look(page, `probed-${word}`);
    }
    expect(await page.getByText(/simulated/i).count()).toBe(0);

    await controller.kill();
    await shows(page, ".word", "Not ready");
    await shows(page, ".devices .down", "Controller");
    await look(page, "no-controller");
    await plc.pulse();
    await until(async () => (await plc.bits()) === "no result");
    launch(process.execPath, [MAIN, "controller", "--port", controllerEnd]);
    await until(async () => (await plc.bits()) === "ready,no result");
    expect((await running.post("start")).verdict).toBe("fail");
  },
);
