// For setting probes and mastering: each channel's live reading as a bar in its range.
import type { ProbeReading, StationStatus } from "../../../production/station/status.js";
import type { Readings } from "../api.js";
import { type Child, element, factList, fill, fillIfChanged, notice } from "./dom.js";
import { gigabytes } from "./marks.js";
import { masterButton } from "./mastering.js";
import { againstLimits, dateAndTime, length, say, signedLength, UNIT } from "./notation.js";
import { ask, describeFault, type Page } from "./server.js";

const POLL_MS = 250;
/** Where the plan gives no range, the bar spans the least of these, each way, that holds the reading. */
const HALF_SPANS_MM = [0.05, 0.5, 5, 50, 500];

function probeRow({ feature, probe, channel, reading, mastered, range, masters }: ProbeReading): HTMLElement {
  const half = HALF_SPANS_MM.find((span) => span > Math.abs(reading ?? 0)) ?? 5000;
  const [lowerLimit, tolerance] = range ?? [-half, half];
  const { value, limit } = againstLimits({ value: reading ?? lowerLimit, lowerLimit, tolerance });
  const isInside = reading !== undefined && reading >= lowerLimit && reading <= tolerance;
  const state = reading === undefined ? "no-result" : !range ? "idle" : isInside ? "pass" : "fail";
  const pointer = element("i", "pointer");
  const percent = 20 + (60 * ((reading ?? 0) - lowerLimit)) / (tolerance - lowerLimit);
  pointer.style.setProperty("--at", `${Math.max(0, Math.min(100, percent))}%`);
  const words = { "no-result": "No reading", idle: "No range set", pass: "In range", fail: "Out of range" } as const;
  const facts = [
    mastered !== undefined && say("mastered {0}", signedLength(mastered)),
    masters && say("master {0}", masters.map(signedLength).join(" / ")),
  ];
  return element(
    "div",
    "check probe",
    element("span", "name", feature, element("small", {}, say("{0}, channel {1}", probe, channel))),
    element("span", "value", reading === undefined ? "–" : value, element("small", {}, ` ${UNIT.symbol}`)),
    element("span", `tag ${state}`, say(words[state])),
    element("span", "requirement", facts.filter(Boolean).join(" · ")),
    element("span", `bar two-sided ${state}`, reading !== undefined && pointer),
    element("span", "limit", range ? `${limit} ${UNIT.symbol}` : `±${length(half, 2)}`),
  );
}

function validity(minutesLeft: number): string {
  if (minutesLeft === 0) return say("Mastering is due");
  return say("Mastered, for {0} h {1} min more", Math.floor(minutesLeft / 60), Math.floor(minutesLeft % 60));
}

function masteringState({ mastering, plans = [], part, simulated }: StationStatus): Child[] {
  const others = plans.flatMap(({ part: name, minutesLeft }): [string, string][] =>
    name === part || minutesLeft === undefined ? [] : [[name, validity(minutesLeft)]],
  );
  return [
    mastering
      ? notice(
          mastering.reading ? say("Reading the master…") : validity(mastering.minutesLeft),
          mastering.minutesLeft ? "info" : "warning",
        )
      : element("p", {}, say(simulated ? "The simulator needs no master." : "This plan needs no master.")),
    mastering?.refusal && notice(describeFault(mastering.refusal), "alarm"),
    others.length > 0 && factList(others),
  ];
}

function storageFacts({ disk, backup }: StationStatus): [string, string | undefined][] {
  return [
    [say("Disk"), disk && say("{0} free of {1}", gigabytes(disk.freeBytes), gigabytes(disk.totalBytes))],
    [
      say("Last backup"),
      backup ? (backup.error ?? (backup.lastAt ? dateAndTime(backup.lastAt) : "–")) : say("None is scheduled"),
    ],
  ];
}

export function setupPage(): Page {
  const probes = element("section", "card checks");
  const [state, message, storage] = [element("div", "page"), element("div"), element("div")];
  let refusal: string | undefined;
  let failure: string | undefined;
  const showFailure = (): void =>
    fillIfChanged(message, [failure, refusal], () => [!!failure && failure !== refusal && notice(failure, "alarm")]);
  const master = masterButton((error) => ((failure = error?.message), showFailure()));
  const side = element(
    "div",
    "side",
    element("section", "card page", element("h2", {}, say("Mastering")), state, master.element, message),
    element("section", "card", element("h2", {}, say("Storage")), storage),
  );
  let left = false;
  const poll = async (): Promise<void> => {
    while (!left) {
      // A reading that has stopped coming must not stay on the screen.
      const rows = await ask<Readings>("readings", {}, undefined, AbortSignal.timeout(8 * POLL_MS)).then(
        ({ readings }) =>
          readings.length > 0 ? readings.map(probeRow) : [element("p", "empty", say("No probe gives readings."))],
        () => [element("p", "empty", say("No reading"))],
      );
      fill(probes, ...rows);
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  };
  void poll();
  return {
    element: element("div", "setup", probes, side),
    update({ series, connected, mayOperate }) {
      const status = connected ? series?.status : undefined;
      master.update(mayOperate ? status : undefined, status?.phase !== "measuring" && !status?.mastering?.reading);
      refusal = status?.mastering?.refusal && describeFault(status.mastering.refusal);
      showFailure();
      fillIfChanged(state, [status?.mastering, status?.plans], () => (status ? masteringState(status) : []));
      fill(storage, status && factList(storageFacts(status)));
    },
    leave: () => void (left = true),
  };
}
