import { expect, it } from 'vitest';
import { emulate, loadScenario } from '../../../src/index.js';
import {
  BUSY,
  BUSY_UPA,
  channelsOf,
  meanSquaredGap,
  subcarrierOf,
  take,
  WORLDS,
} from '../../support/frames.js';
import { expectPathsSumToH, pathsAt, SPREAD } from '../../support/paths.js';
import { range } from '../../support/stats.js';

it.each(WORLDS)('the paths of %s sum to H on every subcarrier', async (_, base, set) => {
  for (const wideband of [null, { subcarriers: 3 }, SPREAD]) {
    const scenario = loadScenario(base, { ...set, wideband });
    for (const frame of await take(emulate(scenario, { paths: true, from: 90 }), 8))
      expectPathsSumToH(frame, scenario);
  }
});

it.each([BUSY, BUSY_UPA])('sub-paths leave H at the carrier as it was (%#)', (base) => {
  const [narrow, wide] = [null, SPREAD].map((wideband) =>
    channelsOf(
      loadScenario(base, { wideband }),
      range(40).map((n) => 40 * n),
    ),
  );
  wide.forEach((frame, i) =>
    expect(meanSquaredGap(subcarrierOf(frame, 2), narrow[i].H)).toBeLessThan(1e-15),
  );
});

it('gives the same paths after a seek, and on threads', async () => {
  const scenario = loadScenario(BUSY_UPA, { wideband: SPREAD, 'evolution.stepSeconds': 0.01 });
  const stepped = pathsAt(scenario, range(60));
  expect(pathsAt(scenario, [59, 20])).toEqual([stepped[59], stepped[20]]);
  const threaded = await take(emulate(scenario, { paths: true, workers: 2, frames: 60 }));
  expect(threaded.map(({ paths }) => paths)).toEqual(stepped);
});

it('without wideband, every delay is 0', () => {
  expect(new Set(pathsAt(BUSY, [0])[0].map(({ delaySeconds }) => delaySeconds))).toEqual(
    new Set([0]),
  );
});
