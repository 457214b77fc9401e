import { distance } from "fastest-levenshtein";

/** Lower case without accents, so that neither counts as a difference. */
export function foldWord(word: string): string {
  return word.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/** Edits between two words, where swapping two neighbours counts as one. */
function slips(typed: string, known: string): number {
  const edits = distance(typed, known);
  const sameLetters = [...typed].sort().join() === [...known].sort().join();
  return edits === 2 && sameLetters ? 1 : edits;
}

/** The known word that `word` is most likely a slip for, if any is within one edit for every three letters. */
export function nearestWord(word: string, known: Iterable<string>): string | undefined {
  const typed = foldWord(word.slice(0, 100));
  let nearest: string | undefined;
  let fewest = Math.round(typed.length / 3) + 1;
  for (const candidate of known) {
    const count = slips(typed, foldWord(candidate));
    if (count < fewest) [nearest, fewest] = [candidate, count];
  }
  return nearest;
}

/** A remedy: the nearest known word as a question, or else `otherwise`. */
export function suggestion(word: string, known: Iterable<string>, otherwise: string): string {
  const nearest = nearestWord(word, known);
  return nearest === undefined ? otherwise : `Did you mean "${nearest}"?`;
}
