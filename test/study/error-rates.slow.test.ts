import { expect, it } from 'vitest';
import { coverage } from '../validation/ber-coverage.js';

/** Few antennas and scatterers make it quick, and make a few worlds hold most of the errors. */
const SMALL = {
  array: { elements: 8 },
  users: { count: 2, scatterers: 2, coupling: 'full' },
  clusters: { count: 2, scatterers: 4, region: { antennas: 'all' }, taper: { slope: 0 } },
};

it.each([5, 15])(
  'at %i dB, about 95 of 100 intervals cover the BER of a long run',
  async (snrDb) => {
    const { covered, outage } = await coverage(SMALL, { snrDb }, 'qpsk', 200);
    expect(outage).toBe(0);
    // A true 95% gives fewer than 88 about once in 700 runs.
    expect(covered).toBeGreaterThanOrEqual(88);
  },
);
