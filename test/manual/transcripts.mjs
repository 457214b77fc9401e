// The manual's `console` blocks: each command with what it must print. An ellipsis stands for any text.
import { readFileSync } from "node:fs";

const squeezed = (text) => text.replace(/\s+/g, " ").trim();

export const blocksIn = (page, language) =>
  [...readFileSync(page, "utf8").matchAll(new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``, "g"))].map(
    ([, text]) => text,
  );

/** What follows `npx formgauge`. */
export const argumentsOf = (line) =>
  [...line.replace(/\s+(#|>).*/, "").matchAll(/"([^"]*)"|(\S+)/g)].map(([, quoted, bare]) => quoted ?? bare).slice(2);

export function transcriptsIn(page) {
  const entries = blocksIn(page, "console").flatMap((block) => block.split(/^\$ /m).slice(1));
  return entries.map((entry) => {
    const [line, ...shown] = entry.split("\n");
    return { line, args: argumentsOf(line), shown: shown.join("\n") };
  });
}

export function isShownAs(printed, shown) {
  const pieces = shown.split("…").map((piece) => squeezed(piece).replace(/[.*+?^${}()|[\]\\]/g, "\\$&"));
  return new RegExp(`^${pieces.join(".*")}$`).test(squeezed(printed));
}
