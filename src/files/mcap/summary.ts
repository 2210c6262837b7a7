// The summary at the end of a finished MCAP file.
import { type ChunkIndex, McapIndexedReader } from '@mcap/core';
import type { InputFile } from '../input-file.js';
import { refusal } from './compression.js';
import { type Kind, kindOf } from './format.js';

/** The summary of about four terabytes of chunks. */
const MAX_SUMMARY_BYTES = 2 ** 28;

export interface Summary {
  /** The program that wrote the file. */
  readonly library: string;
  readonly chunks: readonly ChunkIndex[];
  readonly kinds: ReadonlyMap<number, Kind>;
  /** How many frames its statistics count, or 0 without them. */
  readonly frames: number;
  /** Whether the checksum over all the data holds. It reads the whole file. */
  dataIsIntact(): boolean;
}

/** Undefined unless the file was finished, and its summary is whole. */
export async function readSummary(file: InputFile): Promise<Summary | undefined> {
  let reader: McapIndexedReader;
  try {
    reader = await McapIndexedReader.Initialize({
      readable: {
        size: async () => BigInt(file.size),
        async read(offset, length) {
          if (length > MAX_SUMMARY_BYTES) throw new RangeError('the summary is too large');
          return file.read(Number(offset), Number(length));
        },
      },
    });
  } catch {
    return undefined;
  }
  const { header, chunkIndexes, statistics, dataSectionCrc, dataEndOffset } = reader;
  const kinds = new Map<number, Kind>();
  let frames = 0;
  for (const { id, topic } of reader.channelsById.values()) {
    const kind = kindOf(topic);
    if (kind) kinds.set(id, kind);
    if (kind === 'frame') frames += Number(statistics?.channelMessageCounts.get(id) ?? 0);
  }
  if (reader.channelsById.size > 0 && ![...kinds.values()].includes('header'))
    throw file.error(
      'no xlchan trace header was found; the file is from another program, or its topic /xlchan/header was removed',
    );
  for (const { compression, uncompressedSize, compressedSize, chunkStartOffset } of chunkIndexes) {
    const cause = refusal(compression, Number(uncompressedSize), Number(compressedSize));
    if (cause) throw file.error(`the chunk at byte ${chunkStartOffset} ${cause}`);
  }
  if (frames > 0 && statistics?.chunkCount === 0)
    throw file.error('its messages are not in chunks; write it again with chunking turned on');
  return {
    library: header.library,
    chunks: chunkIndexes,
    kinds,
    frames,
    dataIsIntact: () => !dataSectionCrc || dataSectionCrc === file.crc(0, Number(dataEndOffset)),
  };
}
