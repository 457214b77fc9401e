// The state of the controller, the probes and the disk, which stays at the foot of every page.
import type { DeviceStatus } from "../../../production/station/status.js";
import { element, fill, fillIfChanged } from "./dom.js";
import { deviceList, gigabytes } from "./marks.js";
import { notationChoices, say } from "./notation.js";
import type { Situation } from "./server.js";

/** `ofOneStation`: the page is about the series that it is given. */
export function statusBar(footer: HTMLElement): (situation: Situation, ofOneStation: boolean) => void {
  const list = element("div");
  const viewer = element("span", { className: "tag idle", hidden: true }, say("View only"));
  fill(footer, list, viewer, ...notationChoices());
  return ({ overview, series, connected, mayOperate }, ofOneStation) => {
    const own =
      overview.role === "station" ? overview.series.find(({ status }) => status) : ofOneStation ? series : undefined;
    const { devices = [], disk } = own?.status ?? {};
    const full = disk?.low && {
      name: "Disk",
      ok: false,
      detail: say("nearly full: {0} free", gigabytes(disk.freeBytes)),
    };
    // Beside a station's devices, a monitor's own connections show only when they are down.
    const links = [overview.broker, overview.database].filter((one) => !own || !one?.ok);
    const all = [full, ...devices, ...links].filter((one): one is DeviceStatus => !!one && connected);
    // With many probes the bar may not hold them all, so faults come first.
    all.sort((one, other) => Number(one.ok) - Number(other.ok));
    viewer.hidden = mayOperate;
    fillIfChanged(list, all, () => [deviceList(all)]);
  };
}
