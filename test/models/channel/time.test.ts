import { expect, it } from 'vitest';
import { channelsOf, columnOf, timesConjugate } from '../../support/frames.js';
import { besselJ0, expectMean, range, standardError, sum } from '../../support/stats.js';

it.each(['keyhole', 'full'])('has the autocorrelation J₀·J₀ under %s coupling', (coupling) => {
  const lags = [0, 2, 5, 8, 12, 20, 30];
  const samples = range(300).map((seed) => {
    // 50 Hz at the users and 20 Hz at the clusters.
    const clusters = { count: 4, scatterers: 8, speedMps: 2.30608, taper: { slope: 0 } };
    const frames = channelsOf(
      { seed, array: { elements: 8 }, users: { count: 16, coupling }, clusters },
      lags.map((lag) => 777 + lag),
    );
    const entries = frames.map((frame) => range(16).flatMap((user) => columnOf(frame, user)));
    return entries.map(
      (later) => sum(later.map((entry, i) => timesConjugate(entry, entries[0][i])[0])) / 16,
    );
  });
  lags.forEach((lag, i) => {
    const values = samples.map((sample) => sample[i]);
    expect(standardError(values)).toBeLessThan(0.02);
    expectMean(
      values,
      besselJ0((2 * Math.PI * 50 * lag) / 1000) * besselJ0((2 * Math.PI * 20 * lag) / 1000),
      `${lag} ms`,
    );
  });
});
