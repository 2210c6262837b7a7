import { wholeNumber } from '../../src/errors.js';
import { linkSettings } from '../../src/signal/link/settings.js';
import { channelBytes, type StreamInfo } from '../../src/stream/types.js';
import { settingsToWire } from '../../src/wire/link.js';
import { MAX_WINDOW, type Selection, topics } from '../../src/wire/request.js';
import type { pb } from '../../src/wire/schema.js';

/** A viewer's default window holds about this much, which rides out a pause for garbage collection. */
const VIEWER_BYTES = 2 ** 25;
/** The size of a frame's paths is not known beforehand, and is often several times that of H. */
const PATHS_WINDOW = 8;

function chosenOf(info: StreamInfo, { subcarriers }: Selection): StreamInfo {
  return { ...info, subcarriers: subcarriers?.length ?? info.subcarriers };
}

export function viewerWindow(info: StreamInfo, selection: Selection): number {
  const { link, topics, newest } = selection;
  if (newest) return 1;
  const block =
    link || topics?.includes('link')
      ? linkSettings(link ?? {}, chosenOf(info, selection))
      : undefined;
  // The server must still have a block's H when its score is asked for, so this window is smaller.
  const matrices = block ? 2 + (2 * (block.pilots + block.symbols)) / info.users : 1;
  const frames = matrices + (info.estimated ? 1 : 0);
  const most = topics?.includes('paths') ? PATHS_WINDOW : 64;
  return Math.max(2, Math.min(most, Math.floor(VIEWER_BYTES / (frames * channelBytes(info)))));
}

/** Protobuf would silently wrap or truncate a number that does not fit its field. */
export function uint32(name: string, value: number, low: number): number {
  return wholeNumber(name, value, low, 0xffff_ffff);
}

export function subscribeMessage(
  selection: Selection,
  info: StreamInfo,
  window: number,
  lockstepName?: string,
): pb.Subscribe.$Properties {
  const { every, users, subcarriers, worldEvery, maxQueuedFrames, link } = selection;
  const optional = (name: string, value?: number): number =>
    value === undefined ? 0 : uint32(name, value, 1);
  // On the wire an empty list means all, which is not what an empty list says here.
  if (selection.topics?.length === 0 || users?.length === 0 || subcarriers?.length === 0) {
    throw new TypeError('topics, users and subcarriers cannot be empty; leave them out to get all');
  }
  return {
    topics: selection.topics?.map((topic) => {
      if (topics.names.includes(topic)) return topics.toWire(topic);
      throw new TypeError(
        `${JSON.stringify(topic)} is not one of the topics ${topics.names.join(', ')}`,
      );
    }),
    users: users?.map((user) => uint32('a user', user, 0)),
    subcarriers: subcarriers?.map((subcarrier) => uint32('a subcarrier', subcarrier, 0)),
    every: optional('every', every),
    worldEvery: optional('worldEvery', worldEvery),
    maxQueuedFrames: optional('maxQueuedFrames', maxQueuedFrames),
    window: wholeNumber('the window', window, 1, MAX_WINDOW),
    lockstepName,
    newest: selection.newest,
    samplesOnly: selection.samplesOnly,
    link: link && settingsToWire(linkSettings(link, chosenOf(info, selection))),
  };
}
