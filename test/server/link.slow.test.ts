import { expect, it } from 'vitest';
import { meanSquaredGap, multiply } from '../support/frames.js';
import { receiver, TOLERANCE_DB } from '../support/receiver.js';
import { decibels, sum } from '../support/stats.js';

it.each([
  [8, 1, 'total', 'qpsk'],
  [8, 12, 'per-antenna', '64qam'],
  [32, 4, 'per-antenna', '256qam'],
  [96, 16, 'total', '16qam'],
])(
  'the link topic has the published noise and SINR for %i × %i, %s',
  async (elements, count, normalization, modulation) => {
    const { client, frame } = await receiver(
      { link: { modulation, symbols: 50_000, truth: true } },
      {
        array: { elements },
        users: { count },
        clusters: { taper: { unit: 'db-per-metre' } },
        normalization,
        snrDb: 12,
      },
    );
    const { x, y } = frame.link;
    const noise = meanSquaredGap(y, multiply(frame.H, x, count));
    expect(Math.abs(decibels(noise / client.info.noiseVariance))).toBeLessThan(TOLERANCE_DB);
    const { frame: results } = await client.score(frame, { symbols: x });
    expect(sum(results.submitted.evm)).toBe(0);
    for (const combiner of count > elements ? ['mrc', 'mmse'] : ['mrc', 'zf', 'mmse']) {
      results[combiner].evm.forEach((evm, user) => {
        expect(Math.abs(decibels(evm ** 2 * frame.sinr[combiner][user]))).toBeLessThan(
          TOLERANCE_DB,
        );
      });
    }
  },
);
