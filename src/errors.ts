/** The caller's input is at fault: a scenario, an argument or a file. The CLI exits with 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const SYSTEM_CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'a file has that name',
  EFBIG: 'the file is too large for this system',
  EISDIR: 'it is a folder',
  ENOENT: 'no such file or folder',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'part of the path is not a folder',
  EROFS: 'the file system is read-only',
};

/** Why a file operation failed, in words. */
export function causeOf(error: unknown): string {
  return SYSTEM_CAUSES[(error as { code?: string }).code ?? ''] ?? messageOf(error);
}

/** Returns `value` if it is a whole number from `low` to `high`. */
export function wholeNumber(name: string, value: number, low: number, high: number): number {
  if (Number.isInteger(value) && value >= low && value <= high) return value;
  throw new InputError(`${name} must be a whole number from ${low} to ${high}, not ${value}`);
}

/** Numbers below `count`, in the order given. Undefined for none, which means all. */
export function distinct(
  what: string,
  list: readonly number[],
  count: number,
): Set<number> | undefined {
  const set = new Set<number>();
  for (const value of list) {
    if (set.has(value)) throw new InputError(`${what} ${value} is listed twice`);
    set.add(wholeNumber(`each ${what}`, value, 0, count - 1));
  }
  return set.size > 0 ? set : undefined;
}

export function oneOf<T extends string>(
  name: string,
  value: T | undefined,
  all: readonly T[],
): void {
  if (value !== undefined && !all.includes(value))
    throw new InputError(`${name} must be ${all.join(' or ')}, not ${value}`);
}
