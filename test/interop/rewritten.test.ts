import { expect, it } from 'vitest';
import { read } from '../support/files.js';
import { exact } from '../support/frames.js';
import { python } from '../support/interop.js';
import { smallTrace } from '../support/small-trace.js';

it.each([
  ['NONE', 2 ** 20],
  ['NONE', 9000],
  ['ZSTD', 30_000],
  ['LZ4', 100_000],
])("reads what Python's MCAP writer makes with %s in chunks of %d", async (...layout) => {
  const { path } = await smallTrace();
  const [original, copy] = [path('whole.mcap'), path('new.mcap')];
  await python('rewritten.py', original, copy, ...layout);
  const { frames, warnings } = await read(copy);
  expect([frames.map(exact), warnings]).toEqual([(await read(original)).frames.map(exact), []]);
});
