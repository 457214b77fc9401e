import type { Harmonic } from "../common/types/results.js";
import { axes, label, LEAST_DEVIATION_MM, type Picture, rectangle } from "./chart.js";
import { markup } from "./markup.js";
import { type Notation, smallLength, unitFor } from "./numbers.js";
import { INK, TRACE } from "./palette.js";
import { say } from "./phrases.js";
import { linearScale, type Range, rangeOf, type Scale, ticksWithin } from "./scale.js";

/** Beyond this, the low harmonics that matter most would be squeezed together on an even scale. */
const MOST_LINEAR_UPR = 60;
const NAMED_PEAKS = 4;

function uprScale([first, last]: Range, pixels: Range): Scale {
  if (last <= MOST_LINEAR_UPR) {
    const range: Range = [first - 1, Math.max(last, 10) + 1];
    return linearScale(range, pixels, ticksWithin([first, range[1]], Math.min(12, range[1] - first)));
  }
  const even = linearScale([Math.log(first * 0.8), Math.log(last * 1.05)], pixels, []);
  const round = [1, 10, 100, 1e3, 1e4, 1e5].flatMap((decade) => [decade, 2 * decade, 5 * decade]);
  const ticks = round.filter((upr) => upr >= first && upr <= last).map((value) => ({ value, label: `${value}` }));
  return { at: (upr) => even.at(Math.log(upr)), ticks };
}

export function spectrumPicture(harmonics: readonly Harmonic[], width: number, notation: Notation = {}): Picture {
  const box = { left: 80, right: width - 16, top: 30, bottom: 170 };
  // The first harmonic is how the part was set up, not its form, and it would dwarf the rest.
  const lobes = harmonics.filter(({ upr, amplitude }) => upr > 1 && Number.isFinite(upr + amplitude));
  const offCentre = harmonics.find(({ upr }) => upr === 1);
  const amplitudes: Range = [
    0,
    1.15 * Math.max(LEAST_DEVIATION_MM, rangeOf(lobes.map(({ amplitude }) => amplitude))[1]),
  ];
  const unit = unitFor(amplitudes[1], notation);
  const x = uprScale([2, rangeOf(lobes.map(({ upr }) => upr))[1]], [box.left, box.right]);
  const y = linearScale(amplitudes, [box.bottom, box.top], ticksWithin(amplitudes, 5, unit.perMm, notation));

  const tallestByPixel = new Map<number, Harmonic>();
  for (const lobe of lobes) {
    const pixel = Math.round(x.at(lobe.upr));
    if (lobe.amplitude > (tallestByPixel.get(pixel)?.amplitude ?? 0)) tallestByPixel.set(pixel, lobe);
  }
  const shown = [...tallestByPixel.values()].sort((a, b) => b.amplitude - a.amplitude);
  const bars = shown.map(({ upr, amplitude }) => {
    const barWidth = Math.min(12, Math.max(1.2, 0.7 * (x.at(upr + 1) - x.at(upr))));
    return rectangle(x.at(upr) - barWidth / 2, y.at(amplitude), barWidth, box.bottom - y.at(amplitude), TRACE);
  });
  const peaks = shown.slice(0, NAMED_PEAKS).filter(({ upr, amplitude }, rank) => {
    const isCrowded = shown.slice(0, rank).some((taller) => Math.abs(x.at(taller.upr) - x.at(upr)) < 16);
    return amplitude > amplitudes[1] / 12 && !isCrowded;
  });
  const content = [
    label(box.left, 12, say(notation, "Harmonics"), { colour: INK, bold: true }),
    offCentre &&
      label(
        box.right,
        12,
        say(notation, "1 UPR (off-centre), not drawn: {0}", smallLength(offCentre.amplitude, notation)),
        { anchor: "end" },
      ),
    axes(box, x, y, [
      say(notation, "undulations per revolution (UPR)"),
      `${say(notation, "amplitude")} (${unit.symbol})`,
    ]),
    markup`<g class="bars">${bars}</g>`,
    peaks.map(({ upr, amplitude }) =>
      label(x.at(upr), y.at(amplitude) - 9, `${upr}`, { anchor: "middle", colour: INK }),
    ),
  ];
  return { width, height: 214, content: markup`${content}` };
}
