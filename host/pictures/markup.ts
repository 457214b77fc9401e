// The one way to write SVG and HTML here: whatever is put into a template is text, unless it is already Markup.

export class Markup {
  constructor(readonly source: string) {}
}

type Content = Markup | string | number | false | undefined | readonly Content[];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

/** Safe between tags and in quoted attributes. Characters that XML forbids become U+FFFD. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[&<>"']/g, (character) => ENTITIES[character])
    .replace(/(?![\t\n\r])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, "\uFFFD");
}

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === "string") return escapeMarkup(content);
  if (typeof content === "number") return `${Math.round(content * 100) / 100}`;
  return content ? content.map(render).join("") : "";
}

/** A template tag. Strings are escaped, numbers are coordinates and rounded, and `false` and `undefined` vanish. */
export function markup(literals: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(literals.map((literal, index) => literal + render(contents[index])).join(""));
}

export const FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif";

/** A picture that stands alone as a file and can also be put straight into a page. */
export function svg(width: number, height: number, label: string, content: Content): Markup {
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" aria-label="${label}" font-family="${FONT}">${content}</svg>`;
}

export function placed(x: number, y: number, content: Content): Markup {
  return markup`<g transform="translate(${x} ${y})">${content}</g>`;
}
