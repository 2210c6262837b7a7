export interface FrameRange {
  readonly first: number;
  /** The index after the last. */
  readonly end: number;
}

/** Ranges of frame indices, kept in order and apart. */
export class FrameRanges<T extends FrameRange = FrameRange> {
  readonly all: T[] = [];

  get frames(): number {
    return this.all.reduce((count, { first, end }) => count + end - first, 0);
  }

  /** The first index and the one after the last. There must be a range. */
  get range(): [first: number, end: number] {
    return [this.all[0].first, this.all.at(-1)!.end];
  }

  /** Adds a range, unless it overlaps one that is there. */
  add(range: T): boolean {
    const at = this.position(range.first);
    if (this.all[at]?.first < range.end) return false;
    this.all.splice(at, 0, range);
    return true;
  }

  remove(range: T): void {
    const at = this.position(range.first);
    if (this.all[at] === range) this.all.splice(at, 1);
  }

  /** The range that holds `index`, or else the next one. */
  from(index: number): T | undefined {
    return this.all[this.position(index)];
  }

  holding(index: number): T | undefined {
    const range = this.from(index);
    return range && range.first <= index ? range : undefined;
  }

  /** The same indices, with ranges that touch made one. */
  merged(): FrameRange[] {
    const merged: FrameRange[] = [];
    for (const { first, end } of this.all) {
      merged.push({ first: merged.at(-1)?.end === first ? merged.pop()!.first : first, end });
    }
    return merged;
  }

  /** The first index from `index` on that a range holds, or `otherwise`. */
  next(index: number, otherwise: number): number {
    return Math.max(index, this.from(index)?.first ?? otherwise);
  }

  private position(index: number): number {
    let low = 0;
    for (let high = this.all.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.all[middle].end <= index) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

const MAX_SHOWN = 8;

export function describeRanges(ranges: readonly FrameRange[]): string {
  const shown = ranges
    .slice(0, MAX_SHOWN)
    .map(({ first, end }) => (end - first === 1 ? `${first}` : `${first} to ${end - 1}`));
  return (
    shown.join(', ') +
    (ranges.length > MAX_SHOWN ? ` and ${ranges.length - MAX_SHOWN} more ranges` : '')
  );
}
