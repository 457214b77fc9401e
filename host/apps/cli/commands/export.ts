import { type Command, Option, type OptionValues } from "commander";
import { GaugeError } from "../../../common/errors.js";
import { OUTCOMES } from "../../../production/store/outcomes.js";
import { TRACE_FIELDS } from "../../../production/store/trace-fields.js";
import { closingAfter, DEFAULT_DATABASE } from "./station-options.js";

export function addExportCommand(program: Command): void {
  const command = program
    .command("export")
    .description("write a station's parts as CSV or Q-DAS DFQ")
    .option("--db <file or url>", "the database", DEFAULT_DATABASE)
    .addOption(new Option("--format <format>", "default: csv, or dfq if --out ends so").choices(["csv", "dfq"]))
    .option("--out <file>", "in place of standard output")
    .option("--from <date>", "the first day or time, such as 2026-03-31 or 2026-03-31T06:00")
    .option("--to <date>", "the last day, or the time to stop before")
    .option("--station <name>", "only this station's parts")
    .addOption(new Option("--verdict <verdict>", "only parts with it").choices(OUTCOMES))
    .option("--failed <check>", "only parts that failed the check of this name")
    .option("--search <text>", "only parts with this in their serial number, or at the start of their id");
  for (const field of TRACE_FIELDS) command.option(`--${field} <text>`, `only parts of this ${field}`);
  command
    .addHelpText("after", "\nExample:\n  formgauge export --db line4.db --format dfq --from 2026-03-01 --out march.dfq")
    .action(runExport);
}

async function runExport({ db, format, out, from, to, ...filter }: OptionValues): Promise<void> {
  const [
    { createWriteStream },
    { rename, rm, stat },
    { pipeline },
    { exportParts },
    { parsePeriod },
    { openDatabase },
  ] = await Promise.all([
    import("node:fs"),
    import("node:fs/promises"),
    import("node:stream/promises"),
    import("../../../production/quality/exports.js"),
    import("../../../production/store/period.js"),
    import("../../../production/store/open.js"),
  ]);
  await closingAfter(async (keep) => {
    const store = keep(await openDatabase(db, { create: false }));
    const pieces = exportParts(store, format ?? (/\.dfq$/i.test(out ?? "") ? "dfq" : "csv"), {
      ...filter,
      ...parsePeriod(from, to),
    });
    const [database, target] = await Promise.all([db, out].map((path) => stat(path).catch(() => undefined)));
    if (target && target.ino === database?.ino && target.dev === database.dev) {
      throw new GaugeError("usage", "--out names the database itself.", "Give it another file.");
    }
    // A quality system that watches the folder must never pick up half a file.
    const draft = out && (!target || target.isFile()) ? `${out}.partial` : undefined;
    try {
      await pipeline(pieces, out ? createWriteStream(draft ?? out) : process.stdout);
      if (draft) await rename(draft, out);
    } catch (error) {
      if (draft) await rm(draft, { force: true }).catch(() => {});
      const { code, syscall } = error as NodeJS.ErrnoException;
      if (code === "EPIPE") return;
      if (!syscall) throw error;
      const remedy = "Check the folder and the free space, and close the file in other programs.";
      throw new GaugeError("storage", `Cannot write ${out ?? "the export"} (${code}).`, remedy);
    }
  });
}
