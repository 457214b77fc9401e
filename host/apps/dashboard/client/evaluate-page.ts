import type { FileEvaluation } from "../api.js";
import { ChecksView } from "./checks.js";
import { choice, element, field, fill, formValues, notice } from "./dom.js";
import { notation, say, sayIfKnown } from "./notation.js";
import { ask, type Page } from "./server.js";

const MAX_UPLOAD_BYTES = 32e6;

function options(): HTMLElement[] {
  const text = (name: string, placeholder: string): HTMLElement => element("input", { name, placeholder });
  const stated = (name: string, values: string[]): HTMLElement =>
    choice(name, [["", say("As in the file")], ...values.map((value): [string, string] => [value, sayIfKnown(value)])]);
  const sides: [string, string][] = [
    ["", say("Shaft")],
    ["true", say("Bore")],
  ];
  return [
    field(say("Columns"), text("columns", "angle,deviation")),
    field(say("Length unit"), stated("unit", ["mm", "µm", "in"])),
    field(say("Angle unit"), stated("angleUnit", ["deg", "rad"])),
    field(say("Decimal mark"), stated("decimal", ["point", "comma"])),
    field(say("Sheet"), text("sheet", "")),
    field(say("Radius, mm"), element("input", { name: "radius", type: "number", step: "any", min: "0" })),
    field(say("Leave out, degrees"), text("exclude", "350:10 or auto")),
    field(say("Feature"), choice("internal", sides)),
  ];
}

export function evaluatePage(): Page {
  const picker = element("input", { type: "file", ariaLabel: say("Probe data file") });
  const prompt = element("span", {}, say("Drop a file of probe data here, or choose one"));
  const drop = element("label", "drop", prompt, picker);
  const spec = element("input", { name: "spec", value: "roundness | 0.005 G50-", required: true, spellcheck: false });
  const form = element(
    "form",
    "card evaluate",
    drop,
    element(
      "div",
      "toolbar",
      field(say("Tolerance indicator"), spec, "wide"),
      element("button", "primary", say("Evaluate")),
    ),
    element("details", {}, element("summary", {}, say("Options")), element("div", "toolbar", ...options())),
  );
  const outcome = element("div", "page");
  let latest = 0;

  const evaluate = async (): Promise<void> => {
    const [file, mine] = [picker.files?.[0], ++latest];
    if (!file) return void fill(outcome, notice(say("Choose a file first.")));
    fill(prompt, file.name);
    if (file.size > MAX_UPLOAD_BYTES) {
      return void fill(outcome, notice(say("The file is over 32 MB. Use formgauge eval for it."), "alarm"));
    }
    fill(outcome, notice(say("Evaluating…")));
    try {
      const { result, input, pictures } = await ask<FileEvaluation>(
        "evaluate",
        { ...formValues(form), ...notation, name: file.name },
        file,
      );
      if (mine !== latest) return;
      const [checks, results] = [new ChecksView(), [{ ...result, name: file.name }]];
      checks.showResults(results);
      checks.showPictures(pictures, results, "");
      const left = element("div", "side", checks.list, notice(say("Read {0}.", input)), checks.notes);
      fill(outcome, element("div", "part-body", left, checks.plot, element("div", "side", checks.spectrum)));
    } catch (error) {
      if (mine === latest) fill(outcome, notice(`${say("No result")}. ${(error as Error).message}`, "alarm"));
    }
  };
  form.onsubmit = (event) => (event.preventDefault(), void evaluate());
  // A result never stays beside settings that it was not made with.
  form.oninput = () => (latest++, fill(outcome));
  picker.onchange = evaluate;
  const page = element("div", "page", form, outcome);
  page.ondragover = (event) => event.preventDefault();
  page.ondrop = (event) => {
    event.preventDefault();
    if (!event.dataTransfer?.files.length) return;
    picker.files = event.dataTransfer.files;
    void evaluate();
  };
  return { element: page };
}
