import fc from 'fast-check';
import seedrandom from 'seedrandom';
import { expect, it } from 'vitest';
import { RandomKey } from '../../../src/models/random-key.js';
import { Ranking } from '../../../src/models/double-scattering/world/ranking.js';
import { range } from '../../support/stats.js';

const choicesOf = (ranking, user, count) => range(count + 1).map((n) => ranking.choice(user, n));

it("orders the clusters as a sort of seedrandom's numbers does, through births and deaths", () => {
  const change = fc.record({ deaths: fc.array(fc.nat(40)), births: fc.nat(30) });
  const property = fc.property(
    fc.integer({ min: 1, max: 6 }),
    fc.integer({ min: 1, max: 9 }),
    fc.boolean(),
    fc.array(change, { minLength: 1, maxLength: 4 }),
    (count, visibleClusters, listed, changes) => {
      const sees = listed ? range(count).map((user) => [user, 7, 20]) : undefined;
      const ranking = new Ranking({ count, visibleClusters, sees });
      let [ids, born] = [[], 0];
      for (const { deaths, births } of changes) {
        const survivors = range(ids.length).filter((place) => !deaths.includes(place));
        ids = [...survivors.map((place) => ids[place]), ...range(births).map(() => born++)];
        const clusters = ids.map((id) => ({ id, key: RandomKey.of(id) }));
        ranking.replace(clusters, survivors);
        const generators = ids.map((id) => seedrandom.tychei(`${id}/ranks`));
        for (const user of range(count)) {
          const ranks = generators.map((next) => next());
          const order = range(ids.length)
            .filter((place) => !sees || sees[user].includes(ids[place]))
            .sort((a, b) => ranks[a] - ranks[b]);
          expect(choicesOf(ranking, user, order.length)).toEqual([...order, -1]);
        }
      }
    },
  );
  fc.assert(property, { seed: 1 });
});

it('takes the older of two clusters with one rank first', () => {
  const ranking = new Ranking({ count: 1, visibleClusters: 2 });
  const twins = range(3).map((id) => ({ id, key: RandomKey.of('twin') }));
  ranking.replace(twins, []);
  expect(choicesOf(ranking, 0, 3)).toEqual([0, 1, 2, -1]);
});
