import { type Command, Option, type OptionValues } from "commander";
import { GaugeError } from "../../../common/errors.js";
import { DEFAULT_DATABASE, numberFlag } from "./station-options.js";

export function addBackupCommands(program: Command): void {
  const copies = numberFlag("a whole number, 1 or more", (value) => Number.isInteger(value) && value >= 1);
  program
    .command("backup")
    .description("copy a database and check the copy, even while its station runs")
    .option("--db <file>", "the database", DEFAULT_DATABASE)
    .option("--out <file>", "the copy, which must not exist yet")
    .addOption(new Option("--folder <folder>", "where a copy named by the time goes").conflicts("out"))
    .addOption(
      new Option("--keep <count>", "delete all but so many of the folder's copies").argParser(copies).conflicts("out"),
    )
    .addHelpText("after", "\nExample:\n  formgauge backup --db line4.db --folder backups --keep 14")
    .action(runBackup);
  program
    .command("restore")
    .description("put a backup in the place of a stopped station's database, and keep the present file beside it")
    .argument("<backup>", "a file that `formgauge backup` wrote")
    .option("--db <file>", "the database", DEFAULT_DATABASE)
    .addHelpText("after", "\nExample:\n  formgauge restore backups/line4-2026-03-31T060000.000Z.db --db line4.db")
    .action(runRestore);
}

async function runBackup({ db, out, folder, keep }: OptionValues): Promise<void> {
  if (!out && !folder) throw new GaugeError("usage", "The copy has no place.", "Give --out FILE or --folder FOLDER.");
  const { backUp, backUpInto } = await import("../../../production/store/backup.js");
  console.log(`Backed up ${db} as ${await (out ? backUp(db, out) : backUpInto(db, folder, keep))}`);
}

async function runRestore(backup: string, { db }: OptionValues): Promise<void> {
  const { restore } = await import("../../../production/store/restore.js");
  const { parts, keptAs } = await restore(backup, db);
  console.log(`Restored ${parts} ${parts === 1 ? "part" : "parts"} to ${db}.`);
  if (keptAs) console.log(`The file that was there is now ${keptAs}`);
  console.log("Before the next part, master the probes, and check the plan, the trace fields and any tool offsets.");
}
