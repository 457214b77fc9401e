// A part's checks, each as its tolerance indicator with a bar against the limit, and the pictures of the chosen one.
import type { CheckResult } from "../../../common/types/results.js";
import type { Pictures } from "../../../production/station/status.js";
import { type Child, element, fill, notice } from "./dom.js";
import { classTag, verdictTag } from "./marks.js";
import { againstLimits, decimal, say, sayIfKnown, UNIT } from "./notation.js";
import { apiUrl } from "./server.js";

/** Where the limits stand along a bar, in percent. The rest is room to overshoot. */
const UPPER_LIMIT_AT = 80;
const LOWER_LIMIT_AT = 20;

/** 0 at zero or the lower limit, 1 at the upper limit. */
function placeInTolerance({ value, tolerance, lowerLimit = 0 }: CheckResult, lengthMm = value): number {
  return lengthMm === lowerLimit ? 0 : (lengthMm - lowerLimit) / (tolerance - lowerLimit);
}

function bar(check: CheckResult): HTMLElement {
  const { lowerLimit, value, least, greatest, warningLimits = {}, nearLimit, verdict } = check;
  const twoSided = lowerLimit !== undefined;
  const from = twoSided ? LOWER_LIMIT_AT : 0;
  const mark = (className: string, ...lengthsMm: number[]): HTMLElement => {
    const made = element("i", className);
    lengthsMm.forEach((lengthMm, at) => {
      const percent = from + (UPPER_LIMIT_AT - from) * placeInTolerance(check, lengthMm);
      made.style.setProperty(at === 0 ? "--at" : "--to", `${Math.max(0, Math.min(100, percent))}%`);
    });
    return made;
  };
  return element(
    "span",
    `bar ${nearLimit ? "undecided" : verdict} ${twoSided ? "two-sided" : ""}`,
    least !== undefined && greatest !== undefined && mark("extremes", least, greatest),
    mark(twoSided ? "pointer" : "level", value),
    ...Object.values<number>(warningLimits).map((lengthMm) => mark("warning-limit", lengthMm)),
  );
}

/** What stands under a check's name. */
export function remarksOn(check: CheckResult, mostWarnings = 1): Child[] {
  const { extremes } = againstLimits(check);
  const facts = [
    extremes && say("sizes {0}", extremes),
    check.temperature !== undefined && say("at 20 °C, from {0} °C", decimal(check.temperature, 1)),
  ].filter(Boolean);
  return [
    facts.length > 0 && element("small", {}, facts.join(" · ")),
    check.nearLimit && element("em", {}, say(`Beyond the ${check.nearLimit} warning limit`)),
    ...check.warnings.slice(0, mostWarnings).map((warning) => element("em", {}, warning)),
  ];
}

/** As an image, a picture can run nothing and load nothing, wherever it came from. */
export function pictureOf(svg: string, alt: string, image = element("img")): HTMLElement {
  return Object.assign(image, { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt });
}

/** A size's limits are left out: they stand beside its value, in the screen's unit. */
function described(spec: string, characteristic: CheckResult["characteristic"]): string {
  if (characteristic === "size") return sayIfKnown(spec.replace(/ -?[\d.]+ to -?[\d.]+/, ""));
  if (characteristic === "formula") return spec.replace(/^formula /, "= ");
  return spec.replace(/^harmonics at (.+) UPR$/, (_, band) => say("harmonics at {0} UPR", band));
}

export function requirement(spec: string, characteristic: CheckResult["characteristic"]): HTMLElement {
  const inWords = element("span", "requirement", described(spec, characteristic));
  if (["size", "formula", "harmonics"].includes(characteristic)) return inWords;
  const indicator = element("img", { className: "indicator", src: apiUrl("frame", { spec }), alt: spec });
  indicator.onerror = () => indicator.replaceWith(inWords);
  return indicator;
}

export class ChecksView {
  readonly list = element("section", "card checks");
  readonly plot = element("figure", "card plot");
  readonly spectrum = element("figure", "card spectrum");
  readonly notes = element("section", "card notes");
  /** Told the name of the check whose pictures are shown. */
  onChoice?: (name?: string) => void;
  private results: CheckResult[] = [];
  private drawn?: { pictures: Pictures; results: CheckResult[]; subject: string };
  private chosenName?: string;
  /** Rows and indicators are kept from part to part, so that nothing flickers. */
  private rows: { key: string; row: HTMLElement; indicator: HTMLElement }[] = [];

  showResults(results: CheckResult[]): void {
    this.results = results;
    const before = this.rows;
    this.rows = results.map((check, at) => {
      const key = JSON.stringify([check.name, check.spec]);
      if (before[at]?.key === key) return before[at];
      const onclick = (): void => {
        this.chosenName = this.chosenName === check.name ? undefined : check.name;
        this.paint();
      };
      const row = element("button", { className: "check", type: "button", onclick });
      return { key, row, indicator: requirement(check.spec, check.characteristic) };
    });
    results.forEach((check, at) => {
      const { value, limit } = againstLimits(check);
      const limits = check.lowerLimit === undefined ? say("limit {0}", limit) : limit;
      fill(
        this.rows[at].row,
        element("span", "name", check.name, check.class && classTag(check.class.name), ...remarksOn(check)),
        element("span", "value", value, element("small", {}, ` ${UNIT.symbol}`)),
        verdictTag(check.verdict),
        this.rows[at].indicator,
        bar(check),
        element("span", "limit", limits),
      );
    });
    if (results.length === 0) fill(this.list, element("p", "empty", say("No values to show.")));
    else if (before.length !== results.length || this.rows.some((row, at) => row !== before[at])) {
      fill(this.list, ...this.rows.map(({ row }) => row));
    }
    this.paint();
  }

  /** Pictures come later than results, so they carry the name of the part that they show. */
  showPictures(pictures: Pictures, results: CheckResult[], subject: string): void {
    this.drawn = { pictures, results, subject };
    this.paint();
  }

  /** The operator's choice, or else the check with a plot that is worst off. */
  private chosen(): number {
    const { results = this.results, pictures } = this.drawn ?? {};
    const named = results.findIndex(({ name }) => name === this.chosenName);
    const urgency = results.map((check, at) => {
      const { plot, spectrum } = pictures?.checks[at] ?? {};
      const use = check.lowerLimit === undefined ? Math.min(9, placeInTolerance(check)) : 0;
      if (!plot && !spectrum) return use - 100;
      return (check.verdict === "pass" ? 0 : 100) + (plot && spectrum ? 10 : 0) + use;
    });
    return named >= 0 ? named : urgency.indexOf(Math.max(...urgency));
  }

  private paint(): void {
    const at = this.chosen();
    const check = (this.drawn?.results ?? this.results)[at] as CheckResult | undefined;
    this.rows.forEach(({ row }, index) => (row.ariaPressed = String(this.results[index].name === check?.name)));
    this.onChoice?.(check?.name);
    const { pictures, subject = "" } = this.drawn ?? {};
    const show = (figure: HTMLElement, title: string, svg?: string): void => {
      figure.classList.toggle("behind", this.drawn?.results !== this.results);
      const image = figure.querySelector("img") ?? undefined;
      fill(
        figure,
        element("figcaption", {}, element("h2", {}, title), element("span", {}, subject)),
        figure === this.plot && !!pictures?.note && notice(pictures.note, svg ? "warning" : "info"),
        svg ? pictureOf(svg, title, image) : element("p", "empty", pictures ? say("No picture.") : ""),
      );
    };
    // A still part has nothing to draw, and its recent values take the room.
    const isBare = pictures !== undefined && !pictures.note && !pictures.checks.some(({ plot }) => plot);
    this.plot.hidden = this.spectrum.hidden =
      isBare && this.results.every(({ characteristic }) => characteristic === "formula");
    show(this.plot, check?.name ?? say("Plot"), pictures?.checks[at]?.plot);
    show(this.spectrum, say("Spectrum"), pictures?.checks[at]?.spectrum);
    const remarks = [...(check?.warnings ?? []), ...(check?.conventions ?? [])];
    this.notes.hidden = remarks.length === 0;
    const items = remarks.map((remark) => element("li", {}, remark));
    fill(this.notes, element("h2", {}, say("How it was evaluated")), element("ul", {}, ...items));
  }
}
