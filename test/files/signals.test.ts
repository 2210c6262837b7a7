import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { scratch } from '../support/cli.js';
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
