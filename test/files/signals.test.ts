import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { scratch } from '../support/cli.js';
import { fileOf, npy } from '../support/files.js';
import { loadSignal, saveSignal } from '../support/signal-files.js';
import { whiteBlock } from '../support/waveforms.js';

it.each([
  [[6], undefined, 1],
  [[6, 1], undefined, 1],
  [[6, 1], 6, 6],
  [[1, 2, 1, 3], undefined, 2],
])('reads the shape %j, with %s ports expected, as %i', async (shape, expected, ports) => {
  const { samples } = whiteBlock(1, 6);
  const path = saveSignal(scratch()('x.npy'), { ports: 1, samples }, shape);
  expect(await loadSignal(path, expected)).toEqual({ ports, samples });
});

it.each([
  [{ 'core:datatype': 'cf16_le' }, 'core:datatype must be such as cf32_le'],
  [{ 'core:datatype': 'cf32' }, 'core:datatype must be such as cf32_le'],
  [{ 'core:num_channels': 4 }, 'its 48 bytes are not whole samples'],
  [{ 'core:sample_rate': '1e6' }, 'global.core:sample_rate: Invalid input: expected number'],
  [{ 'core:sha512': '00' }, 'do not match core:sha512'],
  [{ 'core:dataset': '../x' }, 'in the same folder'],
  [{ 'core:trailing_bytes': 48 }, 'it holds no samples'],
])('refuses SigMF with %j', async (keys, message) => {
  const at = scratch();
  writeFileSync(at('x.sigmf-data'), whiteBlock(1, 6).samples);
  writeFileSync(
    at('x.sigmf-meta'),
    JSON.stringify({ global: { 'core:datatype': 'cf32_le', ...keys } }),
  );
  await expect(loadSignal(at('x.sigmf-data'))).rejects.toThrow(message);
});

it('finds samples between a header and a trailer, in a file that the metadata names', async () => {
  const at = scratch();
  writeFileSync(at('x.bin'), Uint8Array.of(9, 9, 9, 128, 192, 0, 64, 9));
  const global = { 'core:datatype': 'cu8', 'core:dataset': 'x.bin', 'core:trailing_bytes': 1 };
  writeFileSync(
    at('x.sigmf-meta'),
    `\ufeff${JSON.stringify({ global, captures: [{ 'core:header_bytes': 3 }] })}`,
  );
  expect([...(await loadSignal(at('x.sigmf-meta'))).samples]).toEqual([0, 0.5, -1, -0.5]);
});

it.each([
  ['x.cf32', Buffer.alloc(12), 'its 12 bytes are not whole samples'],
  ['x.cf32', Buffer.alloc(0), 'it holds no samples'],
  ['x.sigmf', Buffer.alloc(600, 'x'), 'this is not a SigMF archive'],
  ['x.csv', Buffer.from('1,2'), 'this is not an .npy, .npz, .mat, .cf32 or SigMF file'],
])('refuses a bad %s', async (name, bytes, message) => {
  const path = scratch()(name);
  writeFileSync(path, bytes);
  await expect(loadSignal(path)).rejects.toThrow(message);
});

const HALVES = [0.5, -0.5, 0, -1];
const scaled = (Type, fullScale, zero = 0) => Type.from(HALVES, (part) => zero + fullScale * part);

it.each([
  ['cf32 fc32 cfile CFILE', scaled(Float32Array, 1)],
  ['cf64 fc64', scaled(Float64Array, 1)],
  ['cs32 sc32 ci32', scaled(Int32Array, 2 ** 31)],
  ['cs16 sc16 ci16', scaled(Int16Array, 32_768)],
  ['cu16', scaled(Uint16Array, 32_768, 32_768)],
  ['cs8 sc8 ci8', scaled(Int8Array, 128)],
  ['cu8 uc8', scaled(Uint8Array, 128, 128)],
])('reads raw samples by the suffixes %s', async (suffixes, numbers) => {
  for (const suffix of suffixes.split(' '))
    expect([...(await loadSignal(fileOf(numbers, `x.${suffix}`))).samples]).toEqual(HALVES);
});

it.each([
  ['x.dat', 'ci16_be', 1, [0.5, -0.5, 0, 0.25]],
  ['x.cs16', 'ci16_be', 1, [0.5, -0.5, 0, 0.25]],
  ['x', 'ri16_be', 2, [0.5, 0, 0, 0, -0.5, 0, 0.25, 0]],
])('reads %s as %s on %i ports', async (name, datatype, ports, wanted) => {
  const path = fileOf(Uint8Array.of(64, 0, 192, 0, 0, 0, 32, 0), name);
  expect([...(await loadSignal(path, ports, { datatype })).samples]).toEqual(wanted);
});

it.each(['PK\0\0', '\x1f\x8b\x08\0', 'CDF\x10'])(
  'reads raw samples that start as %j',
  async (start) => {
    const path = fileOf(Buffer.from(start.padEnd(16, '\x80'), 'latin1'), 'x.cu8');
    expect((await loadSignal(path)).samples).toHaveLength(16);
  },
);

const COLLECTION = '{"collection": {"core:streams": []}}';

it.each([
  ['x.dat', 'abcd', {}, 'give the type of its samples; add `datatype`'],
  ['x.what', 'abcd', {}, 'if it holds bare samples, give their type with `datatype`'],
  ['x.s16', 'abcd', {}, /"ci16_le"` for the first, or .*"ri16_le"` for the second/],
  ['x.dat', 'abcd', { datatype: 'ci16' }, 'such as cf32_le or ci16_le, not "ci16"'],
  ['x.cs16', 'abcdef', {}, 'not whole samples of ci16_le, which take 4 bytes'],
  ['x.cs16', 'abcd', { transpose: true }, '`transpose` is for a matrix'],
  ['x.sigmf', 'abcd', { transpose: true }, '`transpose` is for a matrix'],
  ['x.dat', npy([2], [1, 2]), { datatype: 'cu8' }, 'this file has a header'],
  ['x.cu8.gz', gzipSync('abcd'), { datatype: 'cu8' }, 'this is a gzip file'],
  ['x.wav', 'RIFF1234WAVE', { datatype: 'cu8' }, 'this is a WAV file'],
  ['x.sigmf', gzipSync('abcd'), {}, 'this SigMF archive is compressed with gzip'],
  ['x.sigmf-collection', COLLECTION, {}, 'this is a SigMF collection'],
  ['x.sigmf-meta', COLLECTION, {}, 'this is a SigMF collection'],
  [
    'x.sigmf-meta',
    '{"global": {"core:datatype": "cu8", "core:metadata_only": true}}',
    {},
    'metadata without samples',
  ],
])('refuses %s, case %#', async (name, bytes, options, message) => {
  await expect(loadSignal(fileOf(bytes, name), undefined, options)).rejects.toThrow(message);
});

it.each([
  [[3, 2], false, undefined, 2, [1, 3, 5, 2, 4, 6]],
  [[3, 2], true, undefined, 2, [1, 2, 3, 4, 5, 6]],
  [[1, 3, 1, 2], false, undefined, 2, [1, 3, 5, 2, 4, 6]],
  [[6, 1], false, undefined, 1, [1, 2, 3, 4, 5, 6]],
  [[1, 6], false, 6, 6, [1, 2, 3, 4, 5, 6]],
])(
  'transposes the shape %j, in Fortran order: %s',
  async (shape, fortran, expected, ports, wanted) => {
    const path = fileOf(npy(shape, [1, 2, 3, 4, 5, 6], fortran));
    expect(await loadSignal(path, expected, { transpose: true })).toEqual({
      ports,
      samples: Float32Array.from(wanted.flatMap((value) => [value, 0])),
    });
  },
);
