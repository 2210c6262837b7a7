// Gives files their names without replacing anything, even if other processes want the same names.
import { closeSync, linkSync, openSync, renameSync, rmSync } from 'node:fs';
import { extname } from 'node:path';

export type Move = readonly [from: string, to: string];

const isTaken = (error: unknown): boolean => (error as NodeJS.ErrnoException).code === 'EEXIST';

/** Takes the name in one step, and tells whether it has the contents yet. */
function take([from, to]: Move): boolean {
  try {
    linkSync(from, to);
    return true;
  } catch (error) {
    if (isTaken(error)) throw error;
    // Without hard links, an empty file holds the name.
    closeSync(openSync(to, 'wx'));
    return false;
  }
}

/** Moves all the closed files. If a name is taken it moves none, and gives that name. */
export function moveIfFree(moves: readonly Move[]): string | undefined {
  const linked: boolean[] = [];
  try {
    for (const move of moves) linked.push(take(move));
  } catch (error) {
    for (const [, to] of moves.slice(0, linked.length)) rmSync(to, { force: true });
    if (isTaken(error)) return moves[linked.length][1];
    throw error;
  }
  moves.forEach(([from, to], i) => (linked[i] ? rmSync(from) : renameSync(from, to)));
  return undefined;
}

/** Moves them to such as `a.2.npz`, with the first number that is free for all, and gives the names. */
export function moveAside(moves: readonly Move[]): string[] {
  for (let number = 2; ; number++) {
    const numbered = moves.map(([from, to]): Move => {
      const extension = extname(to);
      return [from, `${to.slice(0, to.length - extension.length)}.${number}${extension}`];
    });
    if (moveIfFree(numbered) === undefined) return numbered.map(([, to]) => to);
  }
}
