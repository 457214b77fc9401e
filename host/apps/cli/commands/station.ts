import { type Command, Option, type OptionValues } from "commander";
import type { StationSetup } from "../../../production/station/setup.js";
import type { LoadedPlan } from "../../../reading/plan/load.js";
import { addControllerOptions, connectOptions, listFlag, parseCount } from "../options.js";
import { plain } from "../style.js";
import { addChoreOptions, beginChores } from "./station-chores.js";
import {
  addDashboardOptions,
  closingAfter,
  dashboardAccess,
  DEFAULT_DATABASE,
  numberFlag,
  onInterrupt,
} from "./station-options.js";
import { PartReport } from "./station-report.js";

const SIMULATED_DATABASE = "formgauge-simulated.db";

export function addStationCommand(program: Command): void {
  const seconds = numberFlag("seconds, up to a day", (value) => value >= 0 && value <= 86_400);
  const command = program
    .command("station")
    .description("measure part after part, store them, and serve the dashboard")
    .argument("<plans...>", "a plan whose features have live sources, for each kind of part")
    .option("--db <file>", `the database (default: ${DEFAULT_DATABASE}, or ${SIMULATED_DATABASE} with --simulate)`)
    .option("--simulate [parts]", "measure generated parts: this many, or until stopped", parseCount)
    .option("--cycle <seconds>", "between simulated parts (default: 1, or 0 with a count)", seconds)
    .addOption(new Option("--start <mode>", "wait for a start signal, or not").choices(["request", "auto"]))
    .option("--name <name>", "the station's name, in place of the plan's")
    .option("--modbus <host:port>", "serve Modbus TCP here")
    .option("--modbus-allow <addresses>", "the addresses or subnets that may use Modbus", listFlag)
    .option("--mqtt <url>", "publish every part to this broker")
    .option("--json", "print a line of JSON for each part, once it is stored");
  addControllerOptions(addDashboardOptions(addChoreOptions(command), "127.0.0.1:8101"));
  command
    .addHelpText("after", "\nExample:\n  formgauge station examples/shaft.yaml --simulate")
    .action((planPaths: string[], options: OptionValues) =>
      runStation(planPaths, options, command.getOptionValueSource("listen") === "default"),
    );
}

async function runStation(planPaths: string[], options: OptionValues, anyPort: boolean): Promise<void> {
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
  const loaded: LoadedPlan[] = [];
  for (const planPath of planPaths) loaded.push(await loadPlanDocument(planPath));
  const simulate = options.simulate !== undefined;
  const parts = typeof options.simulate === "number" ? options.simulate : undefined;
  const print = options.json ? console.error : console.log;
  const say = (line: string): void => print(plain(line));

  await closingAfter(async (keep) => {
    const store = keep(Store.open(options.db ?? (simulate ? SIMULATED_DATABASE : DEFAULT_DATABASE)));
    const cycleSeconds = options.cycle ?? (parts ? 0 : 1);
    const { name, start } = options;
    const rehearse = options.port !== undefined;
    const defaultName = loaded.map(({ document }) => document.station?.name).find(Boolean);
    const shared = { name, defaultName, start, simulate, cycleSeconds, rehearse };
    const setups: StationSetup[] = [];
    for (const [at, planPath] of planPaths.entries())
      setups.push(await setUpStation(loaded[at], { ...shared, planPath }, store, setups.at(0)?.plc));
    const station = new Station(setups, keep(await connect({ ...connectOptions(options), lazy: true })), store);
    keep({ close: () => station.stop() });
    const earlyNews = new Set<string>();
    const noteEarly = (news: string): void => void earlyNews.add(news);
    station.on("news", say).on("news", noteEarly);
    await Promise.all([station.setup.source.open?.(), station.greetController()]);
    const evaluator = keep(new Evaluator(store));
    if (options.mqtt !== undefined) {
      const { Publisher } = await import("../../../production/station/mqtt/publisher.js");
      keep(new Publisher(options.mqtt, station, store, (id, notation) => evaluator.pictures(id, notation)));
    }
    const report = new PartReport(options.json === true);
    station.on("part", (part) => report.add(part));
    await beginChores(station, store, options, keep);
    if (options.modbus !== undefined) {
      const { serveModbus } = await import("../../../production/station/modbus/server.js");
      say(`Modbus TCP: ${keep(await serveModbus(station, store, options.modbus, options.modbusAllow)).address}`);
    }
    const { url } = keep(await serveDashboard({ store, evaluator, origin: station }, access, anyPort));
    onInterrupt(() => station.stop());
    const doing = station.setup.source.simulated ? "Measuring simulated parts" : "Measuring";
    say(`${doing} into ${store.path}. Ctrl+C stops.`);
    say(`Dashboard: ${url}`);
    const { obstacle, notices = [] } = station.status();
    station.off("news", noteEarly);
    for (const news of notices.map((notice) => `Notice. ${notice}`)) if (!earlyNews.has(news)) say(news);
    if (obstacle) say(`Not ready. ${obstacle.reason} ${obstacle.remedy}`);
    await station.run(parts);
    say(report.summary());
  });
}
