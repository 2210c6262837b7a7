import { checkChannel } from '../../receiver/metrics.js';
import { withAddedKeys } from '../../scenario/migrations.js';
import type { StreamInfo } from '../../stream/types.js';
import { infoFromWire } from '../../wire/info.js';
import { pb } from '../../wire/schema.js';
import type { InputFile } from '../input-file.js';
import { learnKinds, scanChunks } from './chunks.js';
import { FORMAT_VERSION, type Kind } from './format.js';

export interface Header {
  readonly formatVersion: number;
  readonly writer: string;
  readonly info: StreamInfo;
  readonly condition: boolean;
  readonly paths: boolean;
}

/** The first good copy of the header. It adds the channels that it meets to `kinds`. */
export function readHeader(file: InputFile, kinds: Map<number, Kind>): Header {
  let refused: string | undefined;
  for (const chunk of scanChunks(file, (line) => (refused ??= line))) {
    learnKinds(kinds, chunk);
    const message = decoded(
      chunk.messages.find(({ channelId }) => kinds.get(channelId) === 'header')?.data,
    );
    if (message && message.formatVersion > FORMAT_VERSION) {
      throw file.error(
        `the trace has format version ${message.formatVersion}, and this release reads up to ${FORMAT_VERSION}; update xlchan`,
      );
    }
    const info = message && infoOf(message);
    if (info)
      return {
        formatVersion: message.formatVersion,
        writer: message.writer,
        info,
        condition: message.condition,
        paths: message.paths,
      };
  }
  throw file.error(
    refused ??
      'no xlchan trace header was found; the file is from another program, or cut or damaged at its start',
  );
}

function decoded(data: Uint8Array | undefined): pb.TraceHeader | undefined {
  try {
    const header = data && pb.TraceHeader.decode(data);
    return header?.writer.startsWith('xlchan') ? header : undefined;
  } catch {
    return undefined;
  }
}

function infoOf(header: pb.TraceHeader): StreamInfo | undefined {
  try {
    const stored = infoFromWire(header.info);
    const info = { ...stored, scenario: stored.scenario && withAddedKeys(stored.scenario) };
    checkChannel(info);
    const placed = [0, 3 * info.antennas].includes(info.positions.length);
    const whole = info.users % info.portsPerUser === 0;
    return placed && whole && info.stepSeconds > 0 && info.stepSeconds <= 1e6 ? info : undefined;
  } catch {
    return undefined;
  }
}
