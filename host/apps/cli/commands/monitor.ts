import type { Command, OptionValues } from "commander";
import { addDashboardOptions, closingAfter, dashboardAccess, onInterrupt } from "./station-options.js";

export function addMonitorCommand(program: Command): void {
  const command = program
    .command("monitor")
    .description("serve one dashboard over all the stations that publish to a broker")
    .requiredOption("--mqtt <url>", "the broker")
    .option("--db <file or url>", "its own SQLite file, or postgres://USER@HOST/DATABASE", "formgauge-monitor.db");
  addDashboardOptions(command, "127.0.0.1:8102")
    .addHelpText("after", "\nExample:\n  formgauge monitor --mqtt mqtt://localhost:1883")
    .action((options: OptionValues) => runMonitor(options, command.getOptionValueSource("listen") === "default"));
}

async function runMonitor(options: OptionValues, anyPort: boolean): Promise<void> {
  const [{ openDatabase }, { Monitor }, { Evaluator }, { serveDashboard }] = await Promise.all([
    import("../../../production/store/open.js"),
    import("../../../production/station/mqtt/monitor.js"),
    import("../../dashboard/evaluator.js"),
    import("../../dashboard/server.js"),
  ]);
  const access = await dashboardAccess(options);
  await closingAfter(async (keep) => {
    const store = keep(await openDatabase(options.db));
    const evaluator = keep(new Evaluator());
    const monitor = keep(await Monitor.connect(options.mqtt, store));
    const failure = new Promise((resolve) => {
      monitor.on("failure", resolve);
      onInterrupt(() => resolve(undefined));
    });
    const { url } = keep(await serveDashboard({ store, evaluator, origin: monitor }, access, anyPort));
    console.log(`Gathering parts into ${store.name}. Ctrl+C stops.\nDashboard: ${url}`);
    if (await failure) throw await failure;
  });
}
