// The temporary files that are open, for a program that has to exit in the middle of its work.
import { randomUUID } from 'node:crypto';

export const unfinished = new Set<{ close(): void }>();

/** Closing such a file removes it. */
export function removeUnfinished(): void {
  for (const file of unfinished) file.close();
}

export function randomName(): string {
  return randomUUID().slice(0, 13);
}
