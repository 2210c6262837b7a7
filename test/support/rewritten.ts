// A trace as another MCAP tool would write it again.
import { readFileSync, writeFileSync } from 'node:fs';
import { McapStreamReader, McapWriter, TempBuffer } from '@mcap/core';
import lz4 from 'lz4js';
import { loadZstd, packZstd } from '../../src/files/mcap/compression.js';

const PACKERS = { zstd: packZstd, lz4: (data) => lz4.compress(data) };

/** `arrange` picks and orders the messages, and `pack` stands in for the compression. */
export async function rewrite(from, to, options = {}) {
  const {
    compression,
    pack = PACKERS[compression],
    arrange = (all) => all,
    tamper,
    ...rest
  } = options;
  const { library = 'another tool', ...layout } = rest;
  await loadZstd();
  const out = new TempBuffer();
  const writer = new McapWriter({
    writable: out,
    compressChunk: compression && ((data) => ({ compression, compressedData: pack(data) })),
    ...layout,
  });
  await writer.start({ profile: '', library });
  const messages = [from].flat().flatMap(messagesOf);
  const ids = new Map();
  for (const { topic, ...message } of arrange(messages)) {
    const channel = { topic, schemaId: 0, messageEncoding: 'protobuf', metadata: new Map() };
    if (!ids.has(topic)) ids.set(topic, await writer.registerChannel(channel));
    await writer.addMessage({ ...message, channelId: ids.get(topic) });
  }
  tamper?.(writer, ids);
  await writer.end();
  writeFileSync(to, out.get());
  return to;
}

function messagesOf(path) {
  const reader = new McapStreamReader();
  reader.append(readFileSync(path));
  const topics = new Map();
  const messages = [];
  for (let record; (record = reader.nextRecord());) {
    if (record.type === 'Channel') topics.set(record.id, record.topic);
    if (record.type === 'Message')
      messages.push({ ...record, topic: topics.get(record.channelId) });
  }
  return messages;
}

/** Makes the summary count more frames than the file holds. */
export const overcount = (writer, ids) =>
  writer.statistics.channelMessageCounts.set(ids.get('/xlchan/frame'), 60n);

/** Changes the size that the first chunk declares, and cuts the file's summary off. */
export function declareSize(path, size) {
  const bytes = readFileSync(path);
  const chunk = 17 + Number(bytes.readBigUInt64LE(9));
  bytes.writeBigUInt64LE(BigInt(size), chunk + 25);
  writeFileSync(path, bytes.subarray(0, -1));
  return path;
}
