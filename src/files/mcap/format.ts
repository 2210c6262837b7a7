// What the writer and the reader of traces agree on. docs/reference/traces.md describes it for
// users.

export const FORMAT_VERSION = 1;

/** A channel's id is its position here, from 1, and so is its schema's. */
export const CHANNELS = [
  { kind: 'header', topic: '/xlchan/header', type: 'xlchan.v1.TraceHeader' },
  { kind: 'frame', topic: '/xlchan/frame', type: 'xlchan.v1.Frame' },
  { kind: 'world', topic: '/xlchan/world', type: 'xlchan.v1.WorldState' },
  { kind: 'weights', topic: '/xlchan/link_weights', type: 'xlchan.v1.LinkWeights' },
] as const;

export type Kind = (typeof CHANNELS)[number]['kind'];

export function channelId(kind: Kind): number {
  return CHANNELS.findIndex((channel) => channel.kind === kind) + 1;
}

export function kindOf(topic: string): Kind | undefined {
  return CHANNELS.find((channel) => channel.topic === topic)?.kind;
}

/** A frame's log time is its index times this, so the chunk index tells which frames a chunk has. */
export function stepNanoseconds(stepSeconds: number): bigint {
  return BigInt(Math.max(1, Math.round(stepSeconds * 1e9)));
}

/** A chunk ends at the first of these, so world states are never further apart. */
export const CHUNK_BYTES = 2 ** 21;
export const CHUNK_FRAMES = 256;

/** Above the largest frame, 128 MiB of H, as much of its estimate and three times that of SINR, with its world state. */
export const MAX_CHUNK_BYTES = 2 ** 30;
/** For a compressed chunk, whose size in the file says little about the memory that it takes. */
export const MAX_UNPACKED_BYTES = 2 ** 28;
export const MAX_CHUNK_RECORDS = 2 ** 20;
