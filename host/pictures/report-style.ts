import { FONT, Markup } from "./markup.js";
import { INK, MUTED, RULE, VERDICT_COLOURS, WARNING } from "./palette.js";

const VERDICTS = Object.entries(VERDICT_COLOURS).map(([verdict, colour]) => `.${verdict} { --verdict: ${colour}; }`);

export const REPORT_STYLE = new Markup(`
@page { size: A4; margin: 14mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt ${FONT}; } }
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body { max-width: 860px; margin: 32px auto; padding: 0 20px; font: 13px/1.4 ${FONT}; color: ${INK}; background: #fff; }
h1, h2, h3, p, ul { margin: 0; }
h1, h2, h3, li, .name { overflow-wrap: anywhere; }
h1 { font-size: 26px; }
h2 { font-size: 15px; }
h3 { font-size: 13px; color: ${MUTED}; }
header.part { margin-top: 12px; }
svg { display: block; max-width: 100%; height: auto; }
header { display: flex; justify-content: space-between; align-items: center; gap: 20px; }
body > header { padding-bottom: 12px; margin-bottom: 8px; border-bottom: 2px solid ${INK}; }
body > header .verdict { padding: 7px 22px; font-size: 18px; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 5px 8px 5px 0; border-bottom: 1px solid ${RULE}; text-align: left; }
th { font-size: 11px; font-weight: normal; color: ${MUTED}; }
th:last-child, td:last-child { padding-right: 0; text-align: right; }
tr, .detail, footer, .opening { break-inside: avoid; }
.members { margin-top: 8px; font-size: 12px; }
.members td { padding-block: 3px; }
.results svg { zoom: 0.75; }
.results .name { min-width: 90px; }
.part td { font-size: 12px; color: ${MUTED}; }
.part .name { padding-left: 12px; }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.quiet { color: ${MUTED}; }
.verdict { display: inline-block; padding: 2px 8px; border-radius: 3px; font-size: 11px; font-weight: bold;
  color: #fff; background: var(--verdict); white-space: nowrap; }
.part .verdict { color: var(--verdict); background: none; }
.used { display: inline-block; width: 44px; height: 7px; margin-left: 6px; background: ${RULE}; }
.used span { display: block; height: 100%; background: var(--verdict); }
${VERDICTS.join("\n")}
section { margin-top: 22px; padding-top: 10px; border-top: 1px solid ${INK}; }
.detail { display: grid; grid-template-columns: minmax(0, 3fr) minmax(0, 2fr); gap: 8px 20px; margin-top: 10px; }
.detail { grid-template-rows: auto 1fr; }
.figures { grid-area: 1 / 2 / 3; }
.detail table, ul { font-size: 12px; }
.detail td { padding-block: 3px; }
.detail td:first-child { color: ${MUTED}; }
.detail table + table, .pictures > * + * { margin-top: 10px; }
.polar > svg:first-of-type { width: 88%; margin-inline: auto; }
ul { margin-top: 8px; padding-left: 16px; color: ${MUTED}; }
.warning { margin-top: 8px; padding: 3px 8px; border-left: 3px solid ${WARNING}; color: ${WARNING}; overflow-wrap: anywhere; }
footer { margin-top: 26px; font-size: 11px; color: ${MUTED}; }
.signatures { display: flex; gap: 28px; margin: 48px 0 12px; }
.signatures p { flex: 1; padding-top: 3px; border-top: 1px solid ${MUTED}; }
@media print { body { max-width: none; margin: 0; padding: 0; } }
`);
