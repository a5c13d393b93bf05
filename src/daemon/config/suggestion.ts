import { closest, distance } from 'fastest-levenshtein';

/** ` Did you mean "x"?` when one of `known` is close to `word`, else nothing. */
export function suggestion(word: string, known: readonly string[], prefix = ''): string {
  const best = known.find((name) => word.length > 2 && name.startsWith(word)) ?? closest(word, known);
  const near = best !== undefined && (best.startsWith(word) || distance(word, best) <= Math.max(2, word.length / 3));
  return near ? ` Did you mean "${prefix}${best}"?` : '';
}
