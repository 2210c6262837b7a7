import { expect, it } from 'vitest';
import { python } from '../support/interop.js';
import { linkRecording, OPTICAL, waveformRecording } from '../support/sigmf.js';

it('link blocks with a gap are valid, at any carrier and rate', async () => {
  expect(await python('read_sigmf.py', await linkRecording([2, 3, 9], OPTICAL))).toMatchObject({
    global: { 'xlchan:sample_rate': 7e12 },
    captures: [14, 63].map((at) => ({ 'core:global_index': at, 'xlchan:frequency': 1.934e14 })),
  });
});

it.each([
  [1e12, 'core:frequency'],
  [1.001e12, 'xlchan:frequency'],
])('a waveform at %d Hz is valid, with its carrier in %s', async (carrierHz, key) => {
  const path = waveformRecording({ carrierHz }, { sampleRate: 1e12 });
  expect(await python('read_sigmf.py', path)).toMatchObject({
    global: { 'core:sample_rate': 1e12 },
    captures: [{ [key]: carrierHz }],
  });
});
