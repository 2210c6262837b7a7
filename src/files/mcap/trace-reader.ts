import { map } from 'rxjs';
import type { Frame, PathReader, StreamInfo, WorldReader } from '../../stream/types.js';
import type { WorldState } from '../../world/types.js';
import { describeRanges, type FrameRange, FrameRanges } from '../frame-ranges.js';
import type { InputFile } from '../input-file.js';
import { matrixPathReader, regeneratedPathReader, storedPathReader } from '../stored-paths.js';
import type { StoredSource } from '../types.js';
import { ChunkFrames } from './chunk-frames.js';
import { type Chunk, readChunk, readSummary, scanChunks, type Summary } from './chunks.js';
import { channelId, CHANNELS, type Kind, stepNanoseconds } from './format.js';
import { readHeader } from './header.js';

interface ChunkPlace extends FrameRange {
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
    throw file.error(
      'its chunks were compressed by another tool; undo that with "mcap compress --compression none"',
    );
  }
  return new TraceReader(file, summary, warn);
}

/** A finished trace opens from its summary, and any other by reading it through. */
class TraceReader implements StoredSource {
  readonly info: StreamInfo;
  readonly condition: boolean;
  readonly paths: boolean;
  readonly notes: string[];
  readonly range: [number, number];
  readonly lookahead = 1;
  readonly ranges = new FrameRanges<ChunkPlace>();
  readonly frames = map((index: number) => this.chunkAt(index)?.frame(index));
  private readonly kinds: ReadonlyMap<number, Kind>;
  private readonly cache = new Map<ChunkPlace, ChunkFrames>();
  private damaged = false;

  constructor(
    private readonly file: InputFile,
    private readonly summary: Summary | undefined,
    private readonly warn: (line: string) => void,
  ) {
    this.kinds = summary?.kinds ?? OWN_KINDS;
    const { info, condition, paths, formatVersion, writer } = readHeader(file, this.kinds);
    this.info = info;
    this.condition = condition;
    this.paths = paths;
    this.notes = [`a trace in format version ${formatVersion}, written by ${writer}`];
    if (summary) this.index(summary);
    else this.scan();
    if (this.ranges.all.length === 0) throw file.error('the trace holds no whole frame');
    this.range = this.ranges.range;
  }

  nextFrom(index: number): number {
    return this.ranges.next(index, this.range[1]);
  }

  worldReader(): WorldReader {
    let last: WorldState | undefined;
    return async (index) => {
      const frames = this.chunkAt(index);
      try {
        return (last = frames?.world(index, last));
      } catch {
        throw this.file.error(`the world state of frame ${index} is damaged`);
      }
    };
  }

  pathReader(userIds?: readonly number[]): PathReader {
    const { file, info } = this;
    if (this.paths)
      return storedPathReader(file, info, (index) => this.chunkAt(index)?.paths(index), userIds);
    const read = (index: number): Frame | undefined => this.chunkAt(index)?.frame(index);
    // A trace that was converted from an array may name a scenario, but holds no world.
    const first = [...this.ranges.all].find(({ first }) => this.chunkAt(first))?.first;
    const emulated = info.scenario && first !== undefined && this.chunkAt(first)!.world(first);
    return (emulated ? regeneratedPathReader : matrixPathReader)(file, info, read, userIds);
  }

  check(): boolean {
    if (!this.summary) return false;
    for (const { first } of [...this.ranges.all]) this.chunkAt(first);
    if (this.ranges.all.length === 0) throw this.file.error('the trace holds no whole frame');
    if (!this.damaged && !this.summary.dataIsIntact())
      this.reportDamage('it is damaged, but no frame is lost');
    return !this.damaged;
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
        first <= last &&
        this.ranges.add({ first, end: last + 1, offset: Number(chunkStartOffset) });
      if (!added)
        throw this.file.error(
          'its chunks overlap in time, so another tool has rearranged it; use the original',
        );
    }
  }

  private scan(): void {
    let last: ChunkPlace | undefined;
    const gaps: FrameRange[] = [];
    for (const chunk of scanChunks(this.file)) {
      const frames = this.decode(chunk);
      if (!frames) continue;
      const place = { first: frames.first, end: frames.end, offset: chunk.offset };
      if (last && last.end < place.first) gaps.push({ first: last.end, end: place.first });
      if (this.ranges.add(place)) last = place;
    }
    if (!last) return;
    this.reportDamage(
      `it was not finished, or is cut or damaged; it has frames ${describeRanges(this.ranges.merged())}, and any later ones are missing`,
    );
    const missing = gaps.filter(({ first }) => !this.ranges.holding(first));
    if (missing.length > 0)
      this.reportDamage(`frames ${describeRanges(missing)} are damaged or were skipped`);
  }

  private decode(chunk: Chunk | undefined): ChunkFrames | undefined {
    try {
      return chunk && new ChunkFrames(chunk, this.kinds, this);
    } catch {
      return undefined;
    }
  }

  private chunkAt(index: number): ChunkFrames | undefined {
    const { cache } = this;
    const place = this.ranges.holding(index);
    if (!place) return undefined;
    const frames = cache.get(place) ?? this.decode(readChunk(this.file, place.offset));
    if (frames?.first !== place.first || frames.end !== place.end) {
      this.ranges.remove(place);
      this.reportDamage(
        `the chunk at byte ${place.offset} is damaged; frames ${describeRanges([place])} are missing`,
      );
      return undefined;
    }
    cache.delete(place);
    cache.set(place, frames);
    if (cache.size > CACHED_CHUNKS) cache.delete(cache.keys().next().value!);
    return frames;
  }

  private reportDamage(line: string): void {
    this.damaged = true;
    this.warn(line);
  }
}
