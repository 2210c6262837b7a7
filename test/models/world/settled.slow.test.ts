import { expect, it } from 'vitest';
import { loadScenario } from '../../../src/index.js';
import { framesOf, worldsOf } from '../../support/frames.js';
import { expectMean, mean, range } from '../../support/stats.js';

const WORLDS = 1000;

function figuresOf(scenario, indices) {
  const frames = framesOf(scenario, indices);
  return worldsOf(scenario, indices).map(({ clusters, users }, i) => ({
    clusters: clusters.length,
    scatterers: clusters.flatMap(({ scatterers }) => scatterers).length,
    userScatterers: mean(users.map(({ scatterers }) => scatterers.length)),
    ...frames[i].se,
  }));
}

it.each([4, 16, 128])(
  'live with %i users is alike at frame 0, at frame 30,000 and in trials',
  (count) => {
    const load = (set) => loadScenario('live', { 'users.count': count, ...set });
    const streams = range(WORLDS).map((seed) => figuresOf(load({ seed }), [0, 30_000]));
    const trials = figuresOf(load({ 'evolution.axis': 'independent' }), range(WORLDS));
    expect(Object.keys(trials[0])).toHaveLength(6);
    for (const name of Object.keys(trials[0])) {
      const [first, later] = [0, 1].map((i) => streams.map((figures) => figures[i][name]));
      expectMean(first, later, `${name} later`);
      expectMean(
        first,
        trials.map((figures) => figures[name]),
        `${name} in trials`,
      );
    }
  },
);
