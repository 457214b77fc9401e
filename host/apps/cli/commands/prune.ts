import type { Command, OptionValues } from "commander";
import { DEFAULT_DATABASE, numberFlag, withStore } from "./station-options.js";

export function addPruneCommand(program: Command): void {
  const days = numberFlag("days, 0 or more", (value) => value >= 0);
  program
    .command("prune")
    .description("drop old parts' raw traces, and keep their results")
    .requiredOption("--keep-days <days>", "traces younger than this stay", days)
    .option("--db <file>", "the database", DEFAULT_DATABASE)
    .addHelpText("after", "\nExample:\n  formgauge prune --db line4.db --keep-days 30")
    .action(({ db, keepDays }: OptionValues) =>
      withStore(db, async (store) => {
        const [{ DAY_MS, pruneSomeTraces }, { LOCK_WAIT_MS }, { setTimeout }] = await Promise.all([
          import("../../../production/store/traces.js"),
          import("../../../production/store/database.js"),
          import("node:timers/promises"),
        ]);
        const beforeMs = Date.now() - keepDays * DAY_MS;
        const pruneSome = (): Promise<number> =>
          store.whenFree(() => pruneSomeTraces(store, beforeMs), AbortSignal.timeout(LOCK_WAIT_MS));
        let total = 0;
        // The pauses let a running station store its parts.
        for (let count; (count = await pruneSome()) > 0; await setTimeout(30)) total += count;
        console.log(`Dropped the traces of ${total} parts. New parts will use the space that they took.`);
      }),
    );
}
