// YAML as plain values, each of which remembers its line and how it was written.
import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  type Pair,
  parseDocument,
  visit,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { quote } from "../input/refusal.js";

/** Counted with every alias written out, which is what bounds aliases. */
const MAX_VALUES = 200_000;
const MAX_DEPTH = 20;

export const BACKSLASH_REMEDY = "In double quotes a backslash is an escape: write / instead, or use single quotes.";
const SYNTAX_REMEDY = "Check the indentation, brackets and quotes there, and put each spec in quotes.";
const SYNTAX_REMEDIES: Record<string, string | undefined> = {
  BAD_DQ_ESCAPE: BACKSLASH_REMEDY,
  TAB_AS_INDENT: "Indent with spaces.",
  MULTIPLE_DOCS: "Keep one part to a file.",
};

/** Keys and list positions, from the top of the plan. */
export type Path = readonly PropertyKey[];

export interface Place {
  line: number;
  /** A scalar's text before YAML gave it a type: `0012`, not 12. */
  written?: string;
}

type Refuse = (line: number, reason: string, remedy: string) => never;

export class YamlValues {
  readonly value: unknown;
  private readonly lines = new LineCounter();
  private readonly places = new Map<string, Place>();
  private readonly aliasTargets = new Map<unknown, Node | undefined>();
  private valueCount = 0;

  constructor(
    private readonly text: string,
    private readonly refuse: Refuse,
  ) {
    // The library's own search for repeated keys takes quadratic time, so `entries` does it.
    const options = { lineCounter: this.lines, schema: "core", merge: false, prettyErrors: false, uniqueKeys: false };
    const document = parseDocument(text, options);
    const [problem] = [...document.errors, ...document.warnings];
    if (problem) {
      const cause = /^[^;\p{Cc}]{0,100}/u.exec(problem.message)?.[0];
      const remedy = SYNTAX_REMEDIES[problem.code] ?? SYNTAX_REMEDY;
      refuse(this.lines.linePos(problem.pos[0]).line, `this is not valid YAML (${cause}).`, remedy);
    }
    this.findAliasTargets(document);
    this.value = this.convert(document.contents, [], document.contents);
  }

  place(path: Path): Place | undefined {
    return this.places.get(JSON.stringify(path));
  }

  private lineOf(node: unknown): number {
    return this.lines.linePos((isNode(node) && node.range?.[0]) || 0).line;
  }

  private findAliasTargets(document: Document): void {
    const anchors = new Map<string, Node>();
    visit(document, {
      Node: (_, node, ancestors) => {
        this.checkDepth(node, ancestors.length / 2);
        if (isAlias(node)) this.aliasTargets.set(node, anchors.get(node.source));
        else if (node.anchor) anchors.set(node.anchor, node);
      },
    });
  }

  private checkDepth(node: unknown, depth: number): void {
    if (depth > MAX_DEPTH)
      this.refuse(this.lineOf(node), `values nest deeper than ${MAX_DEPTH} levels.`, "Check the brackets and aliases.");
  }

  /** Every value passes through here, so this is also where they are counted. */
  private resolve(node: unknown, depth: number): unknown {
    this.checkDepth(node, depth);
    if (++this.valueCount > MAX_VALUES) {
      const reason = `with its aliases written out, the plan has more than the limit of ${MAX_VALUES} values.`;
      this.refuse(this.lineOf(node), reason, "Split it.");
    }
    if (!isAlias(node)) return node;
    const reason = `no anchor ${quote(node.source)} comes before this alias.`;
    return this.aliasTargets.get(node) ?? this.refuse(this.lineOf(node), reason, "Quote text that starts with *.");
  }

  private convert(given: unknown, path: Path, start: unknown): unknown {
    const node = this.resolve(given, path.length);
    this.places.set(JSON.stringify(path), {
      line: this.lineOf(start),
      written: isScalar(node) ? node.source : undefined,
    });
    if (isSeq(node)) {
      this.checkCommas(node);
      return node.items.map((item, index) => this.convert(item, [...path, index], item));
    }
    if (!isMap(node)) return isScalar(node) ? node.value : null;
    const entries = [...this.entries(node, path.length)];
    return Object.fromEntries(entries.map(([key, pair]) => [key, this.convert(pair.value, [...path, key], pair.key)]));
  }

  /** A map's own entries, then those that `<<` merges in and it does not override. */
  private entries(map: YAMLMap, depth: number): Map<string, Pair> {
    this.checkCommas(map);
    const entries = new Map<string, Pair>();
    for (const pair of map.items) {
      const line = this.lineOf(pair.key ?? map);
      const keyNode = this.resolve(pair.key, depth);
      const key = isScalar(keyNode) ? keyNode.source?.normalize("NFC") : undefined;
      if (key === undefined || key === "__proto__") this.refuse(line, "this cannot be a key.", "Use a plain name.");
      if (entries.has(key)) this.refuse(line, `${quote(key)} is given twice.`, "Remove or rename one of the two.");
      entries.set(key, pair);
    }
    const merge = entries.get("<<");
    if (!merge) return entries;
    entries.delete("<<");
    for (const alias of isSeq(merge.value) ? merge.value.items : [merge.value]) {
      const merged = this.resolve(alias, depth + 1);
      if (!isMap(merged)) this.refuse(this.lineOf(merge.key), "<< can only merge keys.", "Give it an alias of a map.");
      for (const [key, pair] of this.entries(merged, depth + 1)) if (!entries.has(key)) entries.set(key, pair);
    }
    return entries;
  }

  /** Within brackets a comma parts values, so `[1,5, 2]` would silently be three. `[0,0,1]` is taken as it stands. */
  private checkCommas(collection: YAMLMap | YAMLSeq): void {
    if (!collection.flow) return;
    const values = isMap(collection) ? collection.items.map((pair) => pair.value) : collection.items;
    const split = values.filter((value) => {
      const end = isScalar(value) && value.range ? value.range[1] : 0;
      return end > 0 && /^\d,\d/.test(this.text.slice(end - 1, end + 2));
    });
    const isNumber = (value: unknown): boolean => isScalar(value) && typeof value.value === "number";
    const isLeadingZero = (value: unknown): boolean => isScalar(value) && /^0\d/.test(value.source ?? "");
    const hasBareKey = isMap(collection) && collection.items.some((pair) => pair.value === null);
    const isUneven =
      isSeq(collection) && !(values.every(isNumber) && !values.some(isLeadingZero) && this.isTight(collection));
    if (split.length > 0 && (hasBareKey || isUneven)) {
      const reason = "within brackets a comma parts values, and one here may be meant as a decimal comma.";
      this.refuse(
        this.lineOf(split[0]),
        reason,
        "Write a decimal point, and a space after each comma that parts values.",
      );
    }
  }

  private isTight({ range }: YAMLSeq): boolean {
    return !/,\s/.test(this.text.slice(range?.[0], range?.[1]));
  }
}
