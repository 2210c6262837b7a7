export interface Span {
  readonly first: number;
  /** The index after the last. */
  readonly end: number;
}

/** Stretches of frame indices, kept in order and apart. */
export class Spans<T extends Span = Span> {
  readonly all: T[] = [];

  get frames(): number {
    return this.all.reduce((count, { first, end }) => count + end - first, 0);
  }

  /** The first index and the one after the last. There must be a span. */
  get range(): [first: number, end: number] {
    return [this.all[0].first, this.all.at(-1)!.end];
  }

  /** Adds a span, unless it overlaps one that is there. */
  add(span: T): boolean {
    const at = this.position(span.first);
    if (this.all[at]?.first < span.end) return false;
    this.all.splice(at, 0, span);
    return true;
  }

  remove(span: T): void {
    const at = this.position(span.first);
    if (this.all[at] === span) this.all.splice(at, 1);
  }

  /** The span that holds `index`, or else the next one. */
  from(index: number): T | undefined {
    return this.all[this.position(index)];
  }

  holding(index: number): T | undefined {
    const span = this.from(index);
    return span && span.first <= index ? span : undefined;
  }

  /** The same indices, with spans that touch made one. */
  merged(): Span[] {
    const merged: Span[] = [];
    for (const { first, end } of this.all) {
      merged.push({ first: merged.at(-1)?.end === first ? merged.pop()!.first : first, end });
    }
    return merged;
  }

  /** The first index from `index` on that a span holds, or `otherwise`. */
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

const MOST_SHOWN = 8;

export function describeSpans(spans: readonly Span[]): string {
  const shown = spans
    .slice(0, MOST_SHOWN)
    .map(({ first, end }) => (end - first === 1 ? `${first}` : `${first} to ${end - 1}`));
  return (
    shown.join(', ') +
    (spans.length > MOST_SHOWN ? ` and ${spans.length - MOST_SHOWN} more stretches` : '')
  );
}
