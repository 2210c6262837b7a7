import { expect, it } from 'vitest';
import { paper } from '../../../src/index.js';
import { worldsOf } from '../../support/frames.js';
import { range, sum } from '../../support/stats.js';

it.each(['paper-static', 'paper-upa'])('weighs the links of %s by 1ᵀR̃1', (preset) => {
  const array = { type: preset === 'paper-upa' ? 'upa' : 'ula' };
  const [world] = worldsOf({ array, users: { count: 1 }, clusters: { scatterers: 7 } }, [0]);
  const strengths = world.links.map((link) => paper.linkCorrelation(world, link).re.sum());
  expect(strengths).toHaveLength(4);
  world.links.forEach(({ weight }, i) =>
    expect(weight).toBeCloseTo(strengths[i] / sum(strengths), 10),
  );
});

it('has rows of ones in D for the scatterers that a user sees', () => {
  const [world] = worldsOf(
    {
      users: { count: 1, visibleClusters: 1, scatterers: 2 },
      clusters: { count: 3, scatterers: 2 },
    },
    [0],
  );
  const rows = range(6).map((row) =>
    Math.floor(row / 2) === world.links[0].clusterId ? [1, 1] : [0, 0],
  );
  expect(paper.visibilityMatrix(world, 0).to2DArray()).toEqual(rows);
});
