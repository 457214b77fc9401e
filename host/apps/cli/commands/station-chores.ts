// The flags for what a station does beside measuring.
import type { Command, OptionValues } from "commander";
import type { Station } from "../../../production/station/station.js";
import type { Store } from "../../../production/store/database.js";
import { numberFlag } from "./station-options.js";

export function addChoreOptions(command: Command): Command {
  const megabytes = numberFlag("megabytes", (value) => value >= 0);
  return command.option("--disk-reserve <MB>", "give notice when the database's disk has less free", megabytes, 1000);
}

export async function beginChores(
  station: Station,
  store: Store,
  options: OptionValues,
  keep: (chore: { close(): unknown }) => unknown,
): Promise<void> {
  const { DiskWatch } = await import("../../../production/station/chores/disk-watch.js");
  keep(new DiskWatch(station, store.path, 1e6 * options.diskReserve).begin());
}
