// The inspection report: one HTML file that needs no other, runs no script, and prints on A4.
import type { CheckResult, Evaluation, InspectResult, RefusedCheck } from "../common/types/results.js";
import type { IncompleteInspection } from "../common/incomplete-inspection.js";
import { drawIndicator } from "./indicator.js";
import { Markup, markup } from "./markup.js";
import { fixed, smallLength, valueAndLimit } from "./numbers.js";
import { drawDeviations, drawSpectrum } from "./plot.js";
import { REPORT_STYLE } from "./report-style.js";
import { type Figure, figuresOf, memberTable, positionText, specificationOf } from "./summary.js";
import { inCommonType } from "./symbols.js";

const MOST_SECTIONS = 12;

/** Local time, with its offset from UTC. */
function formatDate(date: Date): string {
  const offsetMinutes = -date.getTimezoneOffset();
  const local = new Date(date.getTime() + offsetMinutes * 60_000).toISOString();
  const offset = new Date(Math.abs(offsetMinutes) * 60_000).toISOString().slice(11, 16);
  return `${local.slice(0, 10)} ${local.slice(11, 16)} UTC${offsetMinutes < 0 ? "−" : "+"}${offset}`;
}

type Check = CheckResult | RefusedCheck;

function badge(verdict: Check["verdict"]): Markup {
  const look = verdict === "no-result" ? "undecided" : verdict;
  return markup`<span class="verdict ${look}">${verdict.replace("-", " ").toUpperCase()}</span>`;
}

function requirement(result: Evaluation): Markup {
  const spec = specificationOf(result);
  return spec ? new Markup(drawIndicator(spec)) : markup`${result.spec}`;
}

/** How much of the tolerance is used. A size uses none at the middle of its limits, and all at either. */
function usage({
  value,
  tolerance,
  lowerLimit,
  verdict,
  least = value,
  greatest = value,
}: Evaluation): Markup | undefined {
  const share =
    lowerLimit === undefined
      ? value / tolerance
      : Math.max(2 * greatest - tolerance - lowerLimit, tolerance + lowerLimit - 2 * least) / (tolerance - lowerLimit);
  if (!(share >= 0 && Number.isFinite(share))) return undefined;
  const percent = share > 1 ? Math.ceil(100 * share) : Math.round(100 * share);
  return markup`${percent > 999 ? "over 999" : percent} %<span class="used ${verdict}"><span style="width:${Math.min(percent, 100)}%"></span></span>`;
}

function resultRows(result: Check, position: string, parent?: Evaluation): Markup {
  if (result.verdict === "no-result") {
    return markup`<tr class="check"><td>${position}</td><td class="name">${result.name}</td>
<td colspan="4">${inCommonType(`${result.error.reason} ${result.error.remedy}`)}</td><td>${badge(result.verdict)}</td></tr>`;
  }
  const { value, limit } = valueAndLimit(result);
  const { parts = [], bonus } = result;
  // A stacked check has no one requirement, and a pattern's parts only repeat it.
  const isStated = parent
    ? parent.parts?.some(({ spec }) => spec !== parent.spec)
    : parts.every(({ spec }) => spec === result.spec);
  return markup`<tr class="${parent ? "part" : "check"}"><td>${position}</td><td class="name">${result.name}</td>
<td>${isStated ? requirement(result) : !parent && markup`<span class="quiet">worst of these</span>`}</td><td class="number">${parent ? value : markup`<b>${value}</b>`}</td>
<td class="number">${limit}${bonus !== undefined && markup`<br><small class="quiet">${fixed(bonus, 4)} gained</small>`}</td>
<td class="number">${usage(result)}</td><td>${badge(result.verdict)}</td></tr>
${parts.map((part) => resultRows(part, "", result))}`;
}

function figureTable(figures: Figure[], headings?: Figure): Markup {
  const rows = figures.map(([name, value]) => markup`<tr><td>${name}</td><td class="number">${value}</td></tr>`);
  return markup`<table>${headings && markup`<tr><th>${headings[0]}</th><th>${headings[1]}</th></tr>`}${rows}</table>`;
}

function sectionTable(result: Evaluation): Markup | false {
  const { sections = [] } = result;
  const worst = sections.toSorted((a, b) => b.value - a.value).slice(0, MOST_SECTIONS);
  const figures = worst
    .sort((a, b) => a.position - b.position)
    .map(({ position, value }): Figure => [positionText(result, position), smallLength(value)]);
  return (
    sections.length > 1 &&
    figureTable(figures, [worst.length < sections.length ? "Worst sections, at" : "Section at", "Value"])
  );
}

function members(result: Evaluation): Markup | false {
  const [headings, ...rows] = memberTable(result);
  if (!headings) return false;
  const cells = ([name, ...figures]: string[]): Markup =>
    markup`<tr><td>${name}</td>${figures.map((figure) => markup`<td class="number">${figure}</td>`)}</tr>`;
  const top = headings.map((heading, i) => markup`<th class="${i > 0 && "number"}">${heading}</th>`);
  return markup`<table class="members"><tr>${top}</tr>${rows.map(cells)}</table>`;
}

function hasDetail({ plot, sections, parts = [] }: Evaluation): boolean {
  return plot !== undefined || sections !== undefined || parts.some(hasDetail);
}

/** One block, or one for each of the parts that have something to show. */
function details(result: Evaluation, name: string, isPart = false): Markup[] {
  const { plot, analysis, parts = [] } = result;
  if (parts.some(hasDetail))
    return parts.flatMap((part) =>
      details(part, part.name.startsWith(name) ? part.name : `${name}: ${part.name}`, true),
    );
  const { value, limit } = valueAndLimit(result);
  const harmonics = analysis?.kind === "roundness" ? analysis.harmonics : [];
  const pictures = [plot && drawDeviations(plot, result), harmonics.length > 0 && drawSpectrum(harmonics)];
  const figures: Figure[] = [
    ["Value", `${value} mm`],
    [result.lowerLimit === undefined ? "Tolerance" : "Limits", `${limit} mm`],
    ...figuresOf(result),
  ];
  const drawn = pictures.flatMap((picture) => (picture ? new Markup(picture) : []));
  return [
    markup`<div class="opening">${isPart && markup`<header class="part"><h3>${name}</h3>${badge(result.verdict)}</header>`}<div class="detail">
<div class="requirement">${requirement(result)}</div><div class="pictures ${plot?.kind}">${drawn}</div><div class="figures">${figureTable(figures)}${sectionTable(result)}</div></div></div>`,
  ];
}

/** A result's own notes and those of its parts, each once. One that only some parts have names them. */
function notesOf(result: Evaluation, kind: "warnings" | "conventions"): string[] {
  const parts = (result.parts ?? []).map((part) => ({ name: part.name, notes: notesOf(part, kind) }));
  return [...new Set([...result[kind], ...parts.flatMap(({ notes }) => notes)])].map((note) => {
    const names = parts.filter(({ notes }) => notes.includes(note)).map(({ name }) => name);
    return names.length === 0 || names.length === parts.length ? note : `${names.join(", ")}: ${note}`;
  });
}

function checkSection(result: Check, index: number): Markup | false {
  if (result.verdict === "no-result") return false;
  const [first, ...others] = details(result, result.name);
  const warnings = notesOf(result, "warnings").map(
    (text) => markup`<p class="warning">Warning: ${inCommonType(text)}</p>`,
  );
  const conventions = markup`<ul>${notesOf(result, "conventions").map((text) => markup`<li>${inCommonType(text)}</li>`)}</ul>`;
  return markup`<section><div class="opening"><header><h2>${index + 1}. ${result.name}</h2>${badge(result.verdict)}</header>
${warnings}${members(result)}${first}${others.length === 0 && conventions}</div>${others}${others.length > 0 && conventions}</section>\n`;
}

function tally(results: Check[]): string {
  const counts = (["pass", "fail", "undecided", "no-result"] as const).flatMap((verdict) => {
    const count = results.filter((result) => result.verdict === verdict).length;
    return count > 0 ? `${count} ${verdict.replace("-", " ")}` : [];
  });
  return `${results.length} ${results.length === 1 ? "check" : "checks"}: ${counts.join(", ")}`;
}

/** A `date` that is text is printed as it is. */
export function drawReport(result: InspectResult | IncompleteInspection, { date }: { date: Date | string }): string {
  const { part, verdict, results } = result;
  const controller = "controller" in result && result.controller;
  const warned = results.flatMap((check, index) =>
    check.verdict !== "no-result" && notesOf(check, "warnings").length > 0 ? index + 1 : [],
  );
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${part}: inspection report</title><style>${REPORT_STYLE}</style></head>
<body><header><div><p class="quiet">Inspection report, ISO 1101</p><h1>${part}</h1>
<p class="quiet">${typeof date === "string" ? date : formatDate(date)} · ${tally(results)}</p></div>${badge(verdict)}</header>
<table class="results"><thead><tr><th>No.</th><th>Check</th><th>Requirement</th><th class="number">Value (mm)</th>
<th class="number">Limit (mm)</th><th class="number">Tolerance used</th><th>Verdict</th></tr></thead>
<tbody>${results.map((check, index) => resultRows(check, `${index + 1}`))}</tbody></table>
${warned.length > 0 && markup`<p class="warning">See the warnings under No. ${warned.join(", ")}.</p>`}
${results.map(checkSection)}<footer><div class="signatures"><p>Inspected by</p><p>Approved by</p><p>Date</p></div>
${controller && markup`<p>Computed by formgauge on ${controller.runtime}, ${controller.build} build, module ${controller.moduleId}. ${controller.fallback}</p>`}
</footer></body></html>
`.source;
}
