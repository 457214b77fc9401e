import type { Specification } from "../../common/types/specification.js";
import type { Scanner, Span } from "./scanner.js";

export type Element = keyof Specification;

/** A specification being read, with the place in the text of each of its elements. */
export class Draft {
  readonly values: Partial<Specification> = {};
  readonly spans: Partial<Record<Element, Span>> = {};

  constructor(readonly scanner: Scanner) {}

  /** Records an element whose text runs from `start` to the cursor. Gives true, for readers to return. */
  set<Key extends Element>(key: Key, value: Specification[Key], start: number): true {
    const span = this.scanner.since(start);
    const earlier = this.spans[key];
    if (earlier) {
      const reason = `an element of this kind already stands at column ${earlier.start + 1}, and only one is allowed.`;
      this.scanner.fail(reason, "Remove one of the two.", span);
    }
    this.values[key] = value;
    this.spans[key] = span;
    return true;
  }
}
