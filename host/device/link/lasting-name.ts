// A chip's own USB port vanishes at a reset. Linux may bring it back under another number, and give the old one to
// another board, whose pins would then show this gauge's verdicts.
import { readdir, realpath } from "node:fs/promises";
import { join } from "node:path";

const LINKS_BY_ID = "/dev/serial/by-id";
/** These names hold the chip's MAC address. Many bridges have no serial number, so that several share one name. */
const OWN_USB_PORT = /^usb-Espressif_USB_JTAG/;

/** The name that stays with the device now at `path`, or `path` if it has none. */
export async function lastingName(path: string, linksFolder = LINKS_BY_ID): Promise<string> {
  const resolve = (name: string): Promise<string | undefined> => realpath(name).catch(() => undefined);
  const names = await readdir(linksFolder).catch((): string[] => []);
  const links = names.filter((name) => OWN_USB_PORT.test(name)).map((name) => join(linksFolder, name));
  const device = links.length > 0 && (await resolve(path));
  for (const link of links) if (device && (await resolve(link)) === device) return link;
  return path;
}
