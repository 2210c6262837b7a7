import { map } from 'rxjs';
import type { WorldState } from '../../world/types.js';
import type { StreamInfo, WorldReader } from '../../stream/types.js';
import type { InputFile } from '../input-file.js';
import { describeSpans, type Span, Spans } from '../frame-ranges.js';
import type { StoredSource } from '../types.js';
import { type Chunk, readChunk, readSummary, scanChunks, type Summary } from './chunks.js';
import { channelId, CHANNELS, type Kind, stepNanoseconds } from './format.js';
import { readHeader } from './header.js';
import { Segment } from './chunk-frames.js';

interface Place extends Span {
  readonly offset: number;
}

/** Enough for the timeline, and for clients that are a little behind it and want a world. */
const CACHED_CHUNKS = 3;

const OWN_KINDS = new Map(CHANNELS.map(({ kind }) => [channelId(kind), kind]));

export async function openTrace(
  file: InputFile,
  warn: (line: string) => void,
): Promise<StoredSource> {
  const summary = await readSummary(file);
  const compression = summary?.chunks.find((chunk) => chunk.compression !== '')?.compression;
  if (compression !== undefined && summary!.kinds.size > 0) {
    throw file.fault(
      'its chunks were compressed by another tool; undo that with "mcap compress --compression none"',
    );
  }
  return new TraceReader(file, summary, (line) => warn(`${file.path}: ${line}`));
}

/** A finished trace opens from its summary, and any other by reading it through. */
class TraceReader implements StoredSource {
  readonly info: StreamInfo;
  readonly condition: boolean;
  readonly notes: string[];
  readonly range: [number, number];
  readonly lookahead = 1;
  readonly spans = new Spans<Place>();
  readonly frames = map((index: number) => this.segmentAt(index)?.frame(index));
  private readonly kinds: ReadonlyMap<number, Kind>;
  private readonly cache = new Map<Place, Segment>();
  private flawed = false;

  constructor(
    private readonly file: InputFile,
    private readonly summary: Summary | undefined,
    private readonly warn: (line: string) => void,
  ) {
    this.kinds = summary?.kinds ?? OWN_KINDS;
    const { info, condition, formatVersion, writer } = readHeader(file, this.kinds);
    this.info = info;
    this.condition = condition;
    this.notes = [`a trace in format version ${formatVersion}, written by ${writer}`];
    if (summary) this.index(summary);
    else this.scan();
    if (this.spans.all.length === 0) throw file.fault('the trace holds no whole frame');
    this.range = this.spans.range;
  }

  nextFrom(index: number): number {
    return this.spans.next(index, this.range[1]);
  }

  worldReader(): WorldReader {
    let last: WorldState | undefined;
    return async (index) => {
      const segment = this.segmentAt(index);
      try {
        return (last = segment?.world(index, last));
      } catch {
        throw this.file.fault(`the world state of frame ${index} is damaged`);
      }
    };
  }

  check(): boolean {
    if (!this.summary) return false;
    for (const { first } of [...this.spans.all]) this.segmentAt(first);
    if (this.spans.all.length === 0) throw this.file.fault('the trace holds no whole frame');
    if (!this.flawed && !this.summary.dataIsIntact())
      this.flaw('it is damaged, but no frame is lost');
    return !this.flawed;
  }

  close(): void {
    this.file.close();
  }

  private index({ chunks }: Summary): void {
    const step = stepNanoseconds(this.info.stepSeconds);
    for (const {
      chunkStartOffset,
      messageStartTime,
      messageEndTime,
      messageIndexOffsets,
    } of chunks) {
      if (![...messageIndexOffsets.keys()].some((id) => this.kinds.get(id) === 'frame')) continue;
      const [first, last] = [Number(messageStartTime / step), Number(messageEndTime / step)];
      const added =
        first <= last && this.spans.add({ first, end: last + 1, offset: Number(chunkStartOffset) });
      if (!added)
        throw this.file.fault(
          'its chunks overlap in time, so another tool has rearranged it; use the original',
        );
    }
  }

  private scan(): void {
    let last: Place | undefined;
    const gaps: Span[] = [];
    for (const chunk of scanChunks(this.file)) {
      const segment = this.decode(chunk);
      if (!segment) continue;
      const place = { first: segment.first, end: segment.end, offset: chunk.offset };
      if (last && last.end < place.first) gaps.push({ first: last.end, end: place.first });
      if (this.spans.add(place)) last = place;
    }
    if (!last) return;
    this.flaw(
      `it was not finished, or is cut or damaged; it has frames ${describeSpans(this.spans.merged())}, and any later ones are missing`,
    );
    const missing = gaps.filter(({ first }) => !this.spans.holding(first));
    if (missing.length > 0)
      this.flaw(`frames ${describeSpans(missing)} are damaged or were skipped`);
  }

  private decode(chunk: Chunk | undefined): Segment | undefined {
    try {
      return chunk && new Segment(chunk, this.kinds, this.info);
    } catch {
      return undefined;
    }
  }

  private segmentAt(index: number): Segment | undefined {
    const { cache } = this;
    const place = this.spans.holding(index);
    if (!place) return undefined;
    const segment = cache.get(place) ?? this.decode(readChunk(this.file, place.offset));
    if (segment?.first !== place.first || segment.end !== place.end) {
      this.spans.remove(place);
      this.flaw(
        `the chunk at byte ${place.offset} is damaged; frames ${describeSpans([place])} are missing`,
      );
      return undefined;
    }
    cache.delete(place);
    cache.set(place, segment);
    if (cache.size > CACHED_CHUNKS) cache.delete(cache.keys().next().value!);
    return segment;
  }

  private flaw(line: string): void {
    this.flawed = true;
    this.warn(line);
  }
}
