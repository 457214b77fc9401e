export type Child = Node | string | false | undefined;
type Tags = HTMLElementTagNameMap;

/** The one way that elements are made. A string is always text, never markup. */
export function element<Tag extends keyof Tags>(
  tag: Tag,
  classOrProperties: string | Partial<Tags[Tag]> = {},
  ...children: Child[]
): Tags[Tag] {
  const node = document.createElement(tag);
  Object.assign(node, typeof classOrProperties === "string" ? { className: classOrProperties } : classOrProperties);
  return fill(node, ...children);
}

export function fill<Parent extends Element>(parent: Parent, ...children: Child[]): Parent {
  parent.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
  return parent;
}

const shown = new WeakMap<Element, string>();

/** Leaves the element alone while `state` is the same, so that a tap in progress is not lost. */
export function fillIfChanged(parent: Element, state: unknown, children: () => Child[]): void {
  const key = JSON.stringify(state) ?? "";
  if (shown.get(parent) === key) return;
  shown.set(parent, key);
  fill(parent, ...children());
}

export function field(label: string, input: HTMLElement, className = ""): HTMLElement {
  input.ariaLabel = label;
  return element("label", `field ${className}`, element("span", {}, label), input);
}

export function choice(name: string, options: [value: string, label: string][], value?: string): HTMLSelectElement {
  const items = options.map((option) =>
    element("option", { value: option[0], selected: option[0] === value }, option[1]),
  );
  return element("select", { name }, ...items);
}

export function formValues(form: HTMLFormElement): Record<string, string> {
  return Object.fromEntries(
    [...new FormData(form)].flatMap(([name, value]) => (typeof value === "string" && value ? [[name, value]] : [])),
  );
}

/** Leaves out those without a value. */
export function factList(facts: [name: string, value: string | undefined][]): HTMLElement {
  const entries = facts.flatMap(([name, value]) => (value ? [element("dt", {}, name), element("dd", {}, value)] : []));
  return element("dl", {}, ...entries);
}

export function table(headings: Child[], rows: HTMLElement[]): HTMLElement {
  return element("table", {}, element("thead", {}, element("tr", {}, ...headings)), element("tbody", {}, ...rows));
}

export function notice(text: string, kind: "info" | "warning" | "alarm" = "info"): HTMLElement {
  return element("p", { className: `notice ${kind}`, role: kind === "info" ? null : "alert" }, text);
}
