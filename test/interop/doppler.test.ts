import { expect, it } from 'vitest';
import { BUSY } from '../support/frames.js';
import { python } from '../support/interop.js';
import { startServer } from '../support/sockets.js';

it('Python and the bridge warn of a step that is too long, where there is a step', async () => {
  const { url } = await startServer({ pace: 'lockstep' }, { ...BUSY, carrierHz: 28e9 });
  const [frames, waveforms] = [0.00084, 0.00016].map(
    (step) => `set evolution.stepSeconds to ${step} or less`,
  );
  expect(await python('doppler_cases.py', url)).toEqual({
    generate: [frames],
    emulate: [frames, waveforms],
    propagate: [waveforms],
    ber_curve: [],
    'sampled slowly': ['use a sampling frequency of 1200 Hz or more'],
    'sampled quickly': [],
    bridge: [waveforms],
  });
});
