import { distance } from 'fastest-levenshtein';

/** The known word that `word` is most likely a slip for, if any is near. */
export function closest(word: string, known: readonly string[]): string | undefined {
  const plain = (text: string): string => text.slice(0, 64).toLowerCase().replace(/[-_ ]/g, '');
  const typed = plain(word);
  const score = (candidate: string): number => {
    const edits = distance(typed, plain(candidate));
    return typed.length >= 3 && plain(candidate).startsWith(typed) ? Math.min(edits, 1) : edits;
  };
  const [best] = known.toSorted((a, b) => score(a) - score(b));
  return best !== undefined && score(best) <= Math.min(3, typed.length / 2) ? best : undefined;
}
