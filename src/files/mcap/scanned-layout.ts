import { LIMITS } from '../../scenario/limits.js';
import { channelBytes, type StreamInfo } from '../../stream/types.js';
import { describeRanges, type FrameRange, FrameRanges } from '../frame-ranges.js';
import type { InputFile } from '../input-file.js';
import { type Chunk, learnKinds, type Message, readChunk, scanChunks } from './chunks.js';
import {
  CHUNK_BYTES,
  CHUNK_FRAMES,
  type Kind,
  MAX_CHUNK_BYTES,
  stepNanoseconds,
} from './format.js';
import { framesOfChunk, type Layout, type Place } from './layout.js';
import { Recent } from '../../recent.js';
import type { Summary } from './summary.js';

/** The order of a frame's messages. */
const PARTS = ['world', 'weights', 'frame'] as const;

/** Consecutive frames whose messages of one kind are in one chunk. */
interface Run {
  readonly first: number;
  end: number;
  readonly offset: number;
}

const newRuns = (): FrameRanges<Run> => new FrameRanges();

/**
 * The layout of a trace that is unfinished, or that another tool wrote again, found by reading it
 * through. Its messages may be in any chunks and any order, since their log times name the frames.
 */
export class ScannedLayout implements Layout {
  readonly places = new FrameRanges<Place>();
  private readonly runs = { world: newRuns(), weights: newRuns(), frame: newRuns() };
  private readonly chunks = new Recent<number, Chunk>(PARTS.length);
  private readonly step: bigint;

  /** It adds the channels that it finds to `kinds`. */
  constructor(
    private readonly file: InputFile,
    summary: Summary | undefined,
    private readonly kinds: Map<number, Kind>,
    private readonly info: StreamInfo,
    private readonly report: (line: string) => void,
  ) {
    this.step = stepNanoseconds(info.stepSeconds);
    const { offsets, count } = this.scan();
    const lost =
      summary?.chunks.filter((chunk) => !offsets.has(Number(chunk.chunkStartOffset))) ?? [];
    // Without a change of the weights, the world states after it would be wrong.
    const doubtful = lost
      .filter(
        ({ messageIndexOffsets: ids }) =>
          ids.size === 0 || [...ids.keys()].some((id) => kinds.get(id) === 'weights'),
      )
      .map((chunk) => framesOfChunk(chunk, this.step));
    const stranded = this.divide(doubtful);
    if (lost.length > 0) {
      const more = lost.length > 1 ? `, and so are ${lost.length - 1} more` : '';
      report(`the chunk at byte ${lost[0].chunkStartOffset} is damaged${more}`);
    }
    if (this.places.all.length > 0) this.reportMissing(summary, count);
    if (stranded.length > 0)
      report(`frames ${describeRanges(stranded)} are left out, since their world states are lost`);
  }

  messages({ first, end }: Place): Message[] | undefined {
    const found: { index: number; message: Message }[] = [];
    let bytes = 0;
    for (const kind of PARTS) {
      const runs = this.runs[kind];
      const offsets = new Set<number>();
      for (let run = runs.from(first); run && run.first < end; run = runs.from(run.end))
        offsets.add(run.offset);
      const taken = new Set<number>();
      for (const offset of offsets) {
        const chunk = this.chunks.get(offset, () => readChunk(this.file, offset));
        if (!chunk) return undefined;
        for (const message of chunk.messages) {
          if (this.kinds.get(message.channelId) !== kind) continue;
          const index = this.indexOf(message);
          if (index < first || index >= end || taken.has(index)) continue;
          if (runs.holding(index)?.offset !== offset) continue;
          if ((bytes += message.data.length) > MAX_CHUNK_BYTES) return undefined;
          taken.add(index);
          // A copy, so that it does not keep its whole chunk in memory.
          found.push({ index, message: { ...message, data: Buffer.from(message.data) } });
        }
      }
    }
    return found.sort((a, b) => a.index - b.index).map(({ message }) => message);
  }

  private indexOf({ time }: Message): number {
    return Number(time / this.step);
  }

  /** Gives where the good chunks start, and how many frames they hold. */
  private scan(): { offsets: Set<number>; count: number } {
    const offsets = new Set<number>();
    let count = 0;
    let header: Buffer | undefined;
    for (const chunk of scanChunks(this.file, this.report)) {
      const { offset } = chunk;
      offsets.add(offset);
      learnKinds(this.kinds, chunk);
      for (const message of chunk.messages) {
        const kind = this.kinds.get(message.channelId);
        const index = this.indexOf(message);
        if (kind === 'header') {
          if (!(header ??= Buffer.from(message.data)).equals(message.data))
            throw this.file.error(
              `the chunk at byte ${offset} holds the header of a second trace; use the files that were merged`,
            );
        } else if (kind && index <= LIMITS.frameIndex) {
          if (kind === 'frame') count++;
          extend(this.runs[kind], index, offset);
        }
      }
    }
    return { offsets, count };
  }

  /** Makes places no larger than xlchan's own chunks, and gives the frames that have no world. */
  private divide(doubtful: FrameRange[]): FrameRange[] {
    const { world, frame } = this.runs;
    const longest = Math.min(CHUNK_FRAMES, Math.ceil(CHUNK_BYTES / channelBytes(this.info)));
    const hasWorlds = world.all.length > 0;
    const evolving = hasWorlds && this.info.evolving;
    const stranded = newRuns();
    doubtful.sort((a, b) => b.first - a.first);
    let place: Run | undefined;
    for (const { first, end, offset } of frame.all) {
      for (let index = first; index < end; index++) {
        while (doubtful.length > 0 && doubtful.at(-1)!.end <= index) doubtful.pop();
        const inDoubt = doubtful.length > 0 && doubtful.at(-1)!.first <= index;
        const starts = !hasWorlds || world.holding(index) !== undefined;
        const follows = evolving ? !starts && !inDoubt : starts;
        if (follows && place?.end === index && index - place.first < longest) place.end++;
        else if (starts) this.places.add((place = { first: index, end: index + 1, offset }));
        else extend(stranded, index, 0);
      }
    }
    return stranded.all;
  }

  private reportMissing(summary: Summary | undefined, count: number): void {
    const { frame } = this.runs;
    const held = describeRanges(this.places.merged());
    if (!summary) {
      this.report(
        `it was not finished, or is cut or damaged; it has frames ${held}, and any later ones are missing`,
      );
      const found = frame.merged();
      const gaps = found.slice(1).map(({ first }, i) => ({ first: found[i].end, end: first }));
      if (gaps.length > 0)
        this.report(`frames ${describeRanges(gaps)} are damaged or were skipped`);
    } else if (count < summary.frames) {
      this.report(
        `its summary counts ${summary.frames} frames, but only ${count} were found; it has frames ${held}`,
      );
    }
  }
}

/** The first copy of a message counts. */
function extend(runs: FrameRanges<Run>, index: number, offset: number): void {
  if (runs.holding(index)) return;
  const before = runs.holding(index - 1);
  if (before?.offset === offset) before.end++;
  else runs.add({ first: index, end: index + 1, offset });
}
