// Two users of the same clusters, against the paper's matrices.
import { of } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { loadScenario, paper, synthesize } from '../../../src/index.js';
import {
  collect,
  columnOf,
  innerProduct,
  powerOf,
  SHARED,
  timesConjugate,
  worldsOf,
} from '../../support/frames.js';
import { expectMean, mean, range, SIGMAS, standardError } from '../../support/stats.js';

const PAIR = {
  users: {
    count: 2,
    scatterers: 3,
    scattererSpacingWavelengths: 0.4,
    spreadDeg: 30,
    azimuthDeg: { uniform: [10, 45] },
    elevationDeg: { uniform: [-40, -20] },
    gainsDb: [0, -3],
  },
  clusters: { count: 2, scatterers: 5, region: { antennas: 'all' }, taper: { slope: 0.1 } },
  birthDeath: { scatterers: { birthRate: 5, deathRate: 1, coherenceM: 1 }, userScatterers: null },
};
/** On the time axis, most of the first scatterers have been replaced by then. */
const FRAME = 300;

/** Gives the world and the channel of any seed. The scenario is checked only once. */
function bySeed(set) {
  const scenario = loadScenario(PAIR, { ...SHARED, ...set });
  return (seed) => {
    const world = worldsOf({ ...scenario, seed }, [FRAME])[0];
    return [world, collect(of(world).pipe(synthesize()))[0]];
  };
}

/** What `read` finds in the world and the channel of each seed. */
function overSeeds(count, set, read) {
  const draw = bySeed(set);
  return range(count).map((seed) => read(...draw(seed)));
}

describe.each([[{ elements: 6 }], [{ type: 'upa', columns: 3, rows: 2 }]])('on %o', (array) => {
  it('the correlation between two users on the time axis is that of the matrix form', () => {
    // Through one ray that both users share, their channels differ only by their own factors.
    const oneRay = bySeed({
      array,
      'clusters.count': 1,
      'clusters.scatterers': 1,
      'birthDeath.scatterers': null,
    });
    const rows = overSeeds(1500, { array }, (world, frame) => {
      const [, twin] = oneRay(world.scenario.seed);
      const factors = innerProduct(columnOf(twin, 0), columnOf(twin, 1));
      const turn = factors.map((part) => part / Math.hypot(...factors));
      const [a, b] = [columnOf(frame, 0), columnOf(frame, 1)];
      const phi = paper.crossCovariance(world, 0, 1);
      return range(36).flatMap((entry) => {
        const [m, n] = [Math.floor(entry / 6), entry % 6];
        const found = timesConjugate(timesConjugate(a[m], b[n]), turn);
        // The moduli of two CN(0, 1) factors have a mean product of π/4.
        return [phi.re, phi.im].map((part, i) => [found[i], (Math.PI / 4) * part.get(m, n)]);
      });
    });
    const gaps = (at) => rows.map((row) => row[at][0] - row[at][1]);
    for (const at of range(72)) expectMean(gaps(at), 0, `part ${at}`);
    expect(mean(rows.map(([[, wanted]]) => wanted))).toBeGreaterThan(
      2 * SIGMAS * standardError(gaps(0)),
    );
  });

  it.each(
    ['time', 'array', 'independent'].flatMap((axis) => [
      ['keyhole', axis],
      ['full', axis],
    ]),
  )(
    'the power and the interference are those of the matrix form, with %s coupling on the %s axis',
    (coupling, axis) => {
      const set = {
        array,
        'users.coupling': coupling,
        'evolution.axis': axis,
        'clusters.count': 1,
        'users.scatterers': 2,
        'birthDeath.scatterers.birthRate': 4,
      };
      const rows = overSeeds(4000, set, (world, frame) => {
        const [a, b] = [columnOf(frame, 0), columnOf(frame, 1)];
        const covariances = [0, 1].map((user) => paper.userCovariance(world, user));
        const [powerA, powerB] = covariances.map(({ re }) => re.trace());
        const found = powerOf([innerProduct(a, b)]) / (powerA * powerB || 1);
        return [
          powerOf(b) - powerB,
          found - paper.meanInterference(world, 0, 1),
          found - paper.interferenceVariance(...covariances),
        ];
      });
      const [power, interference, overEq35] = range(3).map((i) => rows.map((row) => row[i]));
      expectMean(power, 0, 'power');
      expectMean(interference, 0, 'interference');
      // Gains for each user would fail this test.
      expect(mean(overEq35) - mean(interference)).toBeGreaterThan(
        SIGMAS * standardError(interference),
      );
    },
  );
});
