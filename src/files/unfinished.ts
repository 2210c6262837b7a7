// The temporary files that are open, for a program that has to exit in the middle of its work.

export const unfinished = new Set<{ close(): void }>();

/** Closing such a file removes it. */
export function removeUnfinished(): void {
  for (const file of unfinished) file.close();
}

/** For a file that is opened only if it is new. Loading `node:crypto` would slow the start. */
export function randomName(): string {
  return Math.random().toString(36).slice(2);
}
