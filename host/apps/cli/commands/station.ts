import { type Command, Option, type OptionValues } from "commander";
import type { PartRecord } from "../../../production/store/records.js";
import { addControllerOptions, connectOptions, listFlag, parseCount } from "../options.js";
import { paint } from "../style.js";
import { addDashboardOptions, closingAfter, dashboardAccess, DEFAULT_DATABASE } from "./station-options.js";
import { numberFlag, onInterrupt } from "./station-options.js";

const SIMULATED_DATABASE = "formgauge-simulated.db";

export function addStationCommand(program: Command): void {
  const seconds = numberFlag("seconds, up to a day", (value) => value >= 0 && value <= 86_400);
  const command = program
    .command("station")
    .description("measure part after part, store them, and serve the dashboard")
    .argument("<plan>", "a plan whose features have live sources")
    .option("--db <file>", `the database (default: ${DEFAULT_DATABASE}, or ${SIMULATED_DATABASE} with --simulate)`)
    .option("--simulate [parts]", "measure generated parts: this many, or until stopped", parseCount)
    .option("--cycle <seconds>", "between simulated parts (default: 1, or 0 with a count)", seconds)
    .addOption(new Option("--start <mode>", "wait for a start signal, or not").choices(["request", "auto"]))
    .option("--name <name>", "the station's name, in place of the plan's")
    .option("--modbus <host:port>", "serve Modbus TCP here")
    .option("--modbus-allow <addresses>", "the addresses or subnets that may use Modbus", listFlag)
    .option("--mqtt <url>", "publish every part to this broker")
    .option("--json", "print a line of JSON for each part, once it is stored");
  addControllerOptions(addDashboardOptions(command, "127.0.0.1:8101"));
  command
    .addHelpText("after", "\nExample:\n  formgauge station examples/shaft.yaml --simulate")
    .action((planPath: string, options: OptionValues) =>
      runStation(planPath, options, command.getOptionValueSource("listen") === "default"),
    );
}

function describePart({ id, serial, simulated, verdict, results, error }: PartRecord): string {
  const checks = results
    .filter((check) => check.verdict !== "pass")
    .map(({ name, doubts = [] }) => [name, ...doubts.map(({ code, text }) => `(${code}: ${text})`)].join(" "));
  const text = `${serial ?? id}${simulated ? " (simulated)" : ""}: ${error?.reason ?? checks.join(", ")}`;
  return `${paint(verdict === "fail" ? "red" : "yellow", verdict.replace("-", " "))}  ${text.replace(/\p{Cc}/gu, " ")}`;
}

async function runStation(planPath: string, options: OptionValues, anyPort: boolean): Promise<void> {
  const [
    { loadPlanDocument },
    { connect },
    { Store },
    { setUpStation },
    { Station },
    { Evaluator },
    { serveDashboard },
  ] = await Promise.all([
    import("../../../reading/plan/load.js"),
    import("../../../gauge/connect.js"),
    import("../../../production/store/database.js"),
    import("../../../production/station/setup.js"),
    import("../../../production/station/station.js"),
    import("../../dashboard/evaluator.js"),
    import("../../dashboard/server.js"),
  ]);
  const access = await dashboardAccess(options);
  const loaded = await loadPlanDocument(planPath);
  const simulate = options.simulate !== undefined;
  const parts = typeof options.simulate === "number" ? options.simulate : undefined;
  const say = (line: string): void => (options.json ? console.error(line) : console.log(line));

  await closingAfter(async (keep) => {
    const store = keep(Store.open(options.db ?? (simulate ? SIMULATED_DATABASE : DEFAULT_DATABASE)));
    const cycleSeconds = options.cycle ?? (parts ? 0 : 1);
    const { name, start } = options;
    const rehearse = options.port !== undefined;
    const setup = await setUpStation(loaded, { planPath, name, start, simulate, cycleSeconds, rehearse }, store);
    const station = new Station(setup, keep(await connect({ ...connectOptions(options), lazy: true })), store);
    keep({ close: () => station.stop() });
    station.on("news", (news) => say(news.replace(/\p{Cc}/gu, " ")));
    await Promise.all([setup.source.open?.(), station.greetController()]);
    const evaluator = keep(new Evaluator(store));
    if (options.mqtt !== undefined) {
      const { Publisher } = await import("../../../production/station/mqtt/publisher.js");
      keep(new Publisher(options.mqtt, station, store, (id) => evaluator.pictures(id)));
    }
    const counts = { pass: 0, fail: 0, undecided: 0, "no-result": 0 };
    station.on("part", (part) => {
      const { id, verdict, serial, simulated, error, request, results } = part;
      const offsets = part.offsets?.filter(({ step }) => step !== 0) ?? [];
      const doubts = results.flatMap((check) => check.doubts ?? []);
      counts[verdict]++;
      if (options.json)
        console.log(
          JSON.stringify({
            id,
            verdict,
            serial,
            simulated,
            error,
            request,
            ...(doubts.length > 0 && { doubts }),
            ...(offsets.length > 0 && { offsets }),
          }),
        );
      else if (verdict !== "pass") say(describePart(part));
      for (const { tool, sequence, step, total } of options.json ? [] : offsets)
        say(`Offset ${sequence} for tool ${tool.replace(/\p{Cc}/gu, " ")}: ${step} mm, ${total} mm in all.`);
    });
    if (options.modbus !== undefined) {
      const { serveModbus } = await import("../../../production/station/modbus/server.js");
      say(`Modbus TCP: ${keep(await serveModbus(station, store, options.modbus, options.modbusAllow)).address}`);
    }
    const { url } = keep(await serveDashboard({ store, evaluator, origin: station }, access, anyPort));
    onInterrupt(() => station.stop());
    const doing = setup.source.simulated ? "Measuring simulated parts" : "Measuring";
    say(`${doing} into ${store.path}. Ctrl+C stops.\nDashboard: ${url}`);
    const { obstacle, notices = [] } = station.status();
    for (const notice of notices) say(`Notice. ${notice}`);
    if (obstacle) say(`Not ready. ${obstacle.reason} ${obstacle.remedy}`);
    await station.run(parts);
    const totals = Object.entries(counts).map(([verdict, count]) => `${count} ${verdict.replace("-", " ")}`);
    say(`Stopped after ${totals.join(", ")}.`);
  });
}
