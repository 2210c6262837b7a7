// Where the frames of a trace are, and how the summary tells that for xlchan's own layout.
import type { ChunkIndex } from '@mcap/core';
import { type FrameRange, FrameRanges } from '../frame-ranges.js';
import type { InputFile } from '../input-file.js';
import { type Message, readChunk } from './chunks.js';
import type { Kind } from './format.js';
import type { Summary } from './summary.js';

/** Consecutive frames that are read together. If the trace has world states, the first has one. */
export interface Place extends FrameRange {
  /** Of the chunk that holds the first frame. */
  readonly offset: number;
}

export interface Layout {
  readonly places: FrameRanges<Place>;
  /** In the order in which xlchan writes them. Undefined if they are damaged. */
  messages(place: Place): readonly Message[] | undefined;
}

export function framesOfChunk(chunk: ChunkIndex, step: bigint): FrameRange {
  return {
    first: Number(chunk.messageStartTime / step),
    end: Number(chunk.messageEndTime / step) + 1,
  };
}

/** Undefined unless the chunks are as xlchan wrote them, so that each stands on its own. */
export function indexedLayout(file: InputFile, summary: Summary, step: bigint): Layout | undefined {
  const holds = ({ messageIndexOffsets }: ChunkIndex, kind: Kind): boolean =>
    [...messageIndexOffsets.keys()].some((id) => summary.kinds.get(id) === kind);
  // Some tools keep the library's name, but they do not declare the channels twice.
  const [header, copy, ...rest] = summary.chunks;
  const own =
    summary.library.startsWith('xlchan') &&
    copy?.uncompressedSize === header?.uncompressedSize &&
    summary.chunks.every((chunk, i) => holds(chunk, 'frame') === i >= 2);
  if (!own) return undefined;
  const places = new FrameRanges<Place>();
  for (const chunk of rest) {
    const place = { ...framesOfChunk(chunk, step), offset: Number(chunk.chunkStartOffset) };
    if (place.first >= place.end || !places.add(place)) return undefined;
  }
  if (places.frames !== summary.frames) return undefined;
  return { places, messages: ({ offset }) => readChunk(file, offset)?.messages };
}
