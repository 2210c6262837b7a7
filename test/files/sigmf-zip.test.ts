import { crc32, deflateRawSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { fileOf } from '../support/files.js';
import { loadSignal } from '../support/signal-files.js';

const words = (...values) => Buffer.from(Uint16Array.from(values).buffer);
const longs = (...values) => Buffer.from(Uint32Array.from(values).buffer);

/** A member may lie about its `size` and its `crc`. */
function zipOf(members) {
  const [body, directory] = [[], []];
  for (const [name, member] of Object.entries(members)) {
    const { bytes, method = 8, flags = 0, size = bytes.length, crc = crc32(bytes) } = member;
    const packed = method ? deflateRawSync(bytes) : Buffer.from(bytes);
    const fields = [
      words(20, flags, method, 0, 33),
      longs(crc, packed.length, size),
      words(name.length, 0),
    ];
    const offset = Buffer.concat(body).length;
    directory.push(
      longs(0x02014b50),
      words(20),
      ...fields,
      words(0, 0, 0),
      longs(0, offset),
      Buffer.from(name),
    );
    body.push(longs(0x04034b50), ...fields, Buffer.from(name), packed);
  }
  const [start, list] = [body, directory].map((parts) => Buffer.concat(parts));
  const count = Object.keys(members).length;
  const end = [
    longs(0x06054b50),
    words(0, 0, count, count),
    longs(list.length, start.length),
    words(0),
  ];
  return Buffer.concat([start, list, ...end]);
}

const metaWith = (keys = {}) => ({
  bytes: JSON.stringify({ global: { 'core:datatype': 'ci8', ...keys } }),
});
const meta = metaWith();
const data = { bytes: Uint8Array.of(64, 192, 0, 32) };
const pair = { 'a/x.sigmf-meta': meta, 'a/x.sigmf-data': data };
const load = (bytes) => loadSignal(fileOf(bytes, 'x.sigmf.zip'));

it.each([
  ['deflated', pair],
  ['stored', { 'x.sigmf-data': { ...data, method: 0 }, 'x.sigmf-meta': { ...meta, method: 0 } }],
  ['from macOS', { ...pair, '__MACOSX/a/._x.sigmf-meta': data }],
  ['from Windows', { 'a\\x.sigmf-meta': meta, 'a\\x.sigmf-data': data }],
  [
    'of a named dataset',
    { 'a/x.sigmf-meta': metaWith({ 'core:dataset': 'y.bin' }), 'a/y.bin': data },
  ],
])('reads a zip archive that is %s', async (_, members) => {
  expect([...(await load(zipOf(members))).samples]).toEqual([0.5, -0.5, 0, 0.25]);
});

it.each([
  [{ 'a/x.sigmf-data': { ...data, crc: 1 } }, 'the data of "a/x.sigmf-data" is damaged'],
  [{ 'a/x.sigmf-data': { ...data, size: 6 } }, 'is damaged'],
  [{ 'a/x.sigmf-data': { bytes: Buffer.alloc(2 ** 24), size: 4 } }, 'is damaged'],
  [{ 'a/x.sigmf-data': { ...data, size: 2 ** 31 } }, 'would unpack to 2147483648 bytes'],
  [{ 'a/x.sigmf-meta': { ...meta, size: 2 ** 27 } }, 'its metadata has 134217728 bytes; the limit'],
  [{ 'a/x.sigmf-data': { ...data, flags: 1 } }, 'is encrypted'],
  [{ 'b.sigmf-meta': meta }, 'it holds 2 recordings, and must hold one; unpack it with unzip'],
  [{ 'b.sigmf-meta': meta, 'all.sigmf-collection': meta }, 'a SigMF collection of 2 recordings'],
])('refuses the zip archive number %#', async (members, message) => {
  await expect(load(zipOf({ ...pair, ...members }))).rejects.toThrow(message);
});

it('refuses a zip archive that is cut anywhere, and never misreads one with a wrong byte', async () => {
  const whole = zipOf(pair);
  for (let at = 0; at < whole.length; at++) {
    await expect(load(whole.subarray(0, at))).rejects.toMatchObject({ name: 'InputError' });
    const result = await load(whole.with(at, whole[at] ^ 0xff)).then(
      ({ samples }) => samples.join(),
      ({ name }) => name,
    );
    expect(['0.5,-0.5,0,0.25', 'InputError']).toContain(result);
  }
});
