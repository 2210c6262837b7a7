import { writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { expect, onTestFinished } from 'vitest';
import { Export } from '../../src/files/export.js';
import { exportContents } from '../../src/files/types.js';
import { replay } from '../../src/index.js';
import { frameStream } from '../../src/stream/frame-stream.js';
import { scratch } from './cli.js';
import { take } from './frames.js';
import { range } from './stats.js';

/** A real float64 .npy file. */
export function npy(shape, values, fortran = false) {
  const header = `{'descr': '<f8', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape.join(', ')},), }`;
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, 'latin1'),
    Buffer.from(Float64Array.from(values).buffer),
  ]);
}

/** A zip archive without compression, from the bytes of each .npy file by its array's name. */
export function npz(arrays) {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const [entries, directory] = [[], []];
  for (const [key, data] of Object.entries(arrays)) {
    const name = Buffer.from(`${key}.npy`);
    const about = words(0, 0, crc32(data), data.length, data.length, name.length);
    const offset = words(Buffer.concat(entries).length);
    entries.push(Buffer.from('PK\x03\x04\x14\0'), about, name, data);
    directory.push(Buffer.from('PK\x01\x02\x14\0\x14\0'), about, Buffer.alloc(10), offset, name);
  }
  const [body, index] = [Buffer.concat(entries), Buffer.concat(directory)];
  const end = words(0x06054b50, 0, 0x10001 * Object.keys(arrays).length, index.length, body.length);
  return Buffer.concat([body, index, end, Buffer.alloc(2)]);
}

export function fileOf(content, name = 'h.npy') {
  const path = scratch()(name);
  writeFileSync(path, content);
  return path;
}

export async function save(path, source, from, frames) {
  const file = await Export.open(path, exportContents(source, from, frames), { force: true });
  onTestFinished(() => file.close());
  for await (const frame of frameStream(source, { from, frames })) await file.write(frame);
  await file.finish();
  return path;
}

/** All that a file holds, and the warnings about the file. Many have a coarse step on purpose. */
export async function read(path, options = {}) {
  const warnings = [];
  const stream = await replay(path, {
    ...options,
    warn: (line) => line.startsWith('Doppler') || warnings.push(line),
  });
  try {
    return { frames: await take(stream), warnings, info: stream.info };
  } finally {
    stream.close();
  }
}

/** The channel of test/interop/python/write_arrays.py, which the array fixtures also hold. */
export function expectSample(frames, { real = false, count = 4 } = {}) {
  const matrix = (frame) =>
    range(15).flatMap((entry) => {
      const n = 100 * frame + 10 * Math.floor(entry / 3) + (entry % 3);
      return [n + 1, real ? 0 : 0 - n / 4];
    });
  expect(
    frames.map(({ antennas, users, H }) => [antennas, users, [...H].map((value) => value + 0)]),
  ).toEqual(range(count).map((frame) => [5, 3, matrix(frame)]));
}
