// Reads a formula over probes, by recursive descent:
//   sum = product {("+" | "-") product}      product = factor {("*" | "/") factor}
//   factor = ("+" | "-") factor | number | name | function "(" sum {"," sum} ")" | "(" sum ")"
import { GaugeError } from "../../common/errors.js";
import { featuresOf, nodesOf, steadyValue, variesOverTurn } from "../../common/formula.js";
import type { Formula } from "../../common/types/formula.js";
import { suggestion } from "./suggest.js";

const FUNCTIONS = ["min", "max", "mean", "range", "abs", "sqrt"];
const TOKEN = /\s*(\d+(?:\.\d+)?(?:[eE][-+]?\d+)?|\.\d+|[\p{L}_][\p{L}\p{N}_]*|'[^']+'|\S)/guy;
const SIGNS: Record<string, string | undefined> = { "−": "-", "–": "-", "×": "*", "·": "*", "÷": "/" };
const LONGEST_TEXT = 1000;
const MOST_NODES = 400;
const EXAMPLE = "Write it as in 22 + mean(inner + outer).";

function refuse(complaint: string, remedy = EXAMPLE): never {
  throw new GaugeError("plan", `the formula ${complaint}.`, remedy);
}

const negated = (operand: Formula): Formula => operation("-", { kind: "number", value: 0 }, operand);

function operation(sign: string, left: Formula, right: Formula): Formula {
  const operator = sign as "+" | "-" | "*" | "/";
  if (variesOverTurn(right) && (operator === "/" || (operator === "*" && variesOverTurn(left))))
    refuse("multiplies or divides by readings, which gives no length", "Reduce them first, as in mean(a).");
  if (operator === "/" && featuresOf(right).length === 0 && steadyValue(right, () => 0) === 0)
    refuse("divides by zero");
  return { kind: "operation", operator, operands: [left, right] };
}

function call(name: string, operands: Formula[]): Formula {
  const [only] = operands;
  if ((name === "min" || name === "max") && operands.length > 1) return { kind: "choice", pick: name, operands };
  if (operands.length > 1) refuse(`gives ${name} ${operands.length} arguments`, "Give it one, with decimal points.");
  if (name === "abs") return { kind: "choice", pick: "max", operands: [only, negated(only)] };
  if (name === "sqrt") {
    if (variesOverTurn(only)) refuse("takes the root of readings", "Reduce them first, as in mean(a).");
    return { kind: "root", operands: [only] };
  }
  if (!variesOverTurn(only)) refuse(`takes the ${name} of one number`, "Name a feature within its brackets.");
  return { kind: "reduction", reducer: name as "min" | "max" | "mean" | "range", operands: [only] };
}

class FormulaReader {
  private next = 0;

  constructor(private readonly tokens: string[]) {}

  whole(): Formula {
    const formula = this.sum();
    if (this.next < this.tokens.length) this.unexpected();
    return formula;
  }

  private take(...wanted: string[]): string | undefined {
    return wanted.includes(this.tokens[this.next]) ? this.tokens[this.next++] : undefined;
  }

  private unexpected(): never {
    const token = this.tokens[this.next];
    if (token === undefined) refuse("ends too early", "Check its brackets and its last sign.");
    const place = this.next > 0 ? `after ${JSON.stringify(this.tokens[this.next - 1])}` : "at its start";
    refuse(`has an unexpected ${JSON.stringify(token)} ${place}`, `${EXAMPLE} Put a name with spaces in 'quotes'.`);
  }

  private sum(): Formula {
    let left = this.product();
    for (let sign; (sign = this.take("+", "-"));) left = operation(sign, left, this.product());
    return left;
  }

  private product(): Formula {
    let left = this.factor();
    for (let sign; (sign = this.take("*", "/"));) left = operation(sign, left, this.factor());
    return left;
  }

  private closed<Inner>(inner: Inner): Inner {
    return this.take(")") ? inner : this.unexpected();
  }

  private factor(): Formula {
    const sign = this.take("+", "-");
    if (sign) return sign === "-" ? negated(this.factor()) : this.factor();
    if (this.take("(")) return this.closed(this.sum());
    const token = this.tokens[this.next] ?? "";
    if (!/^(\.?\d|[\p{L}_]|'.)/u.test(token)) this.unexpected();
    this.next++;
    if (/^[.\d]/.test(token))
      return Number(token) < 1e9
        ? { kind: "number", value: Number(token) }
        : refuse(`has too large a number, ${token}`);
    if (!this.take("(")) return { kind: "readings", feature: token.replace(/^'|'$/g, "") };
    const name = token.toLowerCase();
    if (!FUNCTIONS.includes(name))
      refuse(`has no function "${token}"`, suggestion(name, FUNCTIONS, `The functions are ${FUNCTIONS.join(", ")}.`));
    const operands = [this.sum()];
    while (this.take(",")) operands.push(this.sum());
    const result = call(name, this.closed(operands));
    // Each abs doubles what it holds.
    return nodesOf(result).length > MOST_NODES ? refuse("nests too deeply", "Make several checks of it.") : result;
  }
}

export function parseFormula(text: string): Formula {
  if (text.length > LONGEST_TEXT) refuse(`is longer than ${LONGEST_TEXT} characters`, "Make several checks of it.");
  // max(a + 0,5) would read as the greater of a + 0 and 5.
  if (/(?<![\p{L}\p{N}_.])\d+,\d/u.test(text))
    refuse("has a comma between digits", "Write a decimal point, and a space after a comma that parts arguments.");
  const tokens = [...text.normalize("NFC").matchAll(TOKEN)].map(([, token]) => SIGNS[token] ?? token);
  const formula = new FormulaReader(tokens).whole();
  return featuresOf(formula).length > 0 ? formula : refuse("names no feature, so it measures nothing");
}
