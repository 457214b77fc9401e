// What the commands around the station have in common.
import { type Command, InvalidArgumentError, Option, type OptionValues } from "commander";
import type { Access } from "../../dashboard/access.js";
import type { Store } from "../../../production/store/database.js";
import { listFlag, parseNumber } from "../options.js";

export const DEFAULT_DATABASE = "formgauge.db";

export function numberFlag(expected: string, accepts: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = parseNumber(text);
    if (!Number.isFinite(value) || !accepts(value)) throw new InvalidArgumentError(`Give ${expected}.`);
    return value;
  };
}

export function addDashboardOptions(command: Command, defaultAddress: string): Command {
  return command
    .option("--listen <host:port>", "the dashboard's address; beyond loopback it needs a token", defaultAddress)
    .addOption(new Option("--token <token>", "what browsers and programs must present").env("FORMGAUGE_TOKEN"))
    .addOption(
      new Option("--viewer-token <token>", "a second token, which may only look").env("FORMGAUGE_VIEWER_TOKEN"),
    )
    .option("--allow-host <names>", "further names by which browsers reach this computer", listFlag);
}

export async function dashboardAccess({ listen, token, viewerToken, allowHost }: OptionValues): Promise<Access> {
  const [{ Access }, { parseAddress }] = await Promise.all([
    import("../../dashboard/access.js"),
    import("../../../common/address.js"),
  ]);
  return new Access({
    address: parseAddress(listen),
    token: token || undefined,
    viewerToken: viewerToken || undefined,
    hosts: allowHost,
  });
}

/** Runs `work` on a database that must already exist. */
export async function withStore(path: string, work: (store: Store) => Promise<void>): Promise<void> {
  const { Store } = await import("../../../production/store/database.js");
  const store = Store.open(path, { create: false });
  try {
    await work(store);
  } finally {
    store.close();
  }
}

/** Runs `work`, then closes whatever it handed to `keep`, last first. */
export async function closingAfter(
  work: (keep: <Resource extends { close(): unknown }>(resource: Resource) => Resource) => Promise<void>,
): Promise<void> {
  const resources: { close(): unknown }[] = [];
  try {
    await work((resource) => (resources.push(resource), resource));
  } finally {
    for (const resource of resources.reverse()) await resource.close();
  }
}

/** npm passes Ctrl+C on, so it comes twice. One that comes later ends the process at once, and loses nothing stored. */
export function onInterrupt(stop: () => void): void {
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.on(signal, () => {
      setTimeout(() => process.removeAllListeners(signal), 500).unref();
      stop();
    });
  }
}
