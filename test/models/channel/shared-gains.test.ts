import fc from 'fast-check';
import { expect, it } from 'vitest';
import { realInnerProduct } from '../../../src/models/double-scattering/paper/complex-matrix.js';
import { LinkVectors } from '../../../src/models/double-scattering/channel/link-vectors.js';
import { PathSynthesizer } from '../../../src/models/double-scattering/channel/path-synthesizer.js';
import { InputError, loadScenario, paper } from '../../../src/index.js';
import { GramMatrix } from '../../../src/kernel/gram-matrix.js';
import { Kernel } from '../../../src/kernel/kernel.js';
import { Evolution } from '../../../src/models/double-scattering/world/evolution.js';
import { couplingAxes } from '../../../src/models/double-scattering/world/link-strength.js';
import {
  channelsOf,
  columnOf,
  entriesOf,
  innerProduct,
  powerOf,
  SHARED,
  worldsOf,
} from '../../support/frames.js';
import { normals, range } from '../../support/stats.js';

const ONE_CLUSTER = { ...SHARED, 'clusters.count': 1, 'users.count': 2 };

function expectHermitianRoots(set) {
  const [world] = worldsOf(loadScenario({}, { ...ONE_CLUSTER, ...set }), [0]);
  const { scenario, clusters, links } = world;
  const vectors = new LinkVectors(new Kernel(), scenario.users);
  const ours = links.map((link) =>
    entriesOf(vectors.keyhole(couplingAxes(scenario, clusters[0], link))),
  );
  const printed = links.map((link) => paper.linkVector(world, link));
  expect(powerOf(ours[0])).toBeCloseTo(1, 5);
  expect(Math.abs(innerProduct(...ours)[0] - realInnerProduct(...printed))).toBeLessThan(1e-5);
}

it("the links' vectors have the inner products of those from Hermitian roots", () => {
  const sets = fc.record({
    seed: fc.nat(),
    'array.type': fc.constantFrom('ula', 'upa'),
    'clusters.scatterers': fc.integer({ min: 1, max: 33 }),
    'users.spreadDeg': fc.constantFrom(0, 2, 30, 135, 360),
    'users.scattererSpacingWavelengths': fc.constantFrom(0.1, 0.5, 5, 100),
  });
  fc.assert(fc.property(sets, expectHermitianRoots), { seed: 1, numRuns: 60 });
  expectHermitianRoots({ 'clusters.scatterers': 100 });
});

it('the factor of a Gram matrix keeps its inner products, when columns depend on others', () => {
  const normal = normals('factor');
  const [a, b, c] = range(3).map(() => range(9).map(() => [normal(), normal()]));
  const columns = [a, a, b, a.map(([re, im]) => [-im, re]), c];
  const gram = new GramMatrix(new Kernel());
  gram.load(Float32Array.from(range(9).flatMap((row) => columns.flatMap((x) => x[row]))), 9, 5);
  const factor = { H: gram.semidefiniteFactor(), antennas: 5, users: 5 };
  for (const i of range(5))
    for (const j of range(5))
      innerProduct(columnOf(factor, i), columnOf(factor, j)).forEach((part, n) =>
        expect(part).toBeCloseTo(innerProduct(columns[i], columns[j])[n], 4),
      );
});

it.each(
  ['time', 'array', 'independent'].flatMap((axis) => [
    ['ula', axis],
    ['upa', axis],
  ]),
)(
  'two users who see one cluster at one angle have parallel channels, on a %s and the %s axis',
  (type, axis) => {
    const set = {
      ...ONE_CLUSTER,
      'array.type': type,
      'evolution.axis': axis,
      'clusters.taper.slope': 0,
      'users.azimuthDeg': 20,
      'users.elevationDeg': -35,
    };
    const alignment = (gains) => {
      const [frame] = channelsOf(loadScenario({}, { ...set, 'clusters.gains': gains }), [7]);
      const [a, b] = [columnOf(frame, 0), columnOf(frame, 1)];
      return powerOf([innerProduct(a, b)]) / (powerOf(a) * powerOf(b));
    };
    expect(alignment('shared')).toBeCloseTo(1, 6);
    expect(alignment('per-user')).toBeLessThan(0.5);
  },
);

it.each(['time', 'independent'])(
  "a user's paths on a UPA do not depend on who else is asked for, or exists, on the %s axis",
  (axis) => {
    const pathsOf = (count, chosen) => {
      const scenario = loadScenario('paper-upa', {
        ...SHARED,
        'clusters.count': 4,
        'evolution.axis': axis,
        'users.count': count,
      });
      const paths = new PathSynthesizer(scenario, chosen).paths(new Evolution(scenario).at(3));
      return paths.filter(({ userId }) => userId === 2);
    };
    expect(pathsOf(5, [2])).toEqual(pathsOf(5));
    expect(pathsOf(3)).toEqual(pathsOf(5));
  },
);

it('per-user is what a scenario without the key has', () => {
  const [plain, named] = [{}, { 'clusters.gains': 'per-user' }].map(
    (set) => channelsOf(loadScenario('live', set), [9])[0].H,
  );
  expect(named).toEqual(plain);
});

it.each([
  [
    'paper-static',
    { 'clusters.scatterers': 257 },
    'clusters.scatterers gives 257 scatterers in a cluster, for shared gains on a ULA; the limit is 256',
  ],
  [
    'paper-upa',
    { 'birthDeath.scatterers': { birthRate: 65, deathRate: 1, coherenceM: 9 } },
    'birthDeath.scatterers gives 65',
  ],
])('refuses a G that is too large in %s', (preset, set, message) => {
  expect(() => loadScenario(preset, { ...set, ...SHARED })).toThrow(message);
  expect(loadScenario(preset, set).clusters.gains).toBe('per-user');
});

it('the covariance between two users needs two users', () => {
  const [world] = worldsOf({}, [0]);
  expect(() => paper.crossCovariance(world, 1, 1)).toThrow(InputError);
  expect(paper.crossCovariance(world, 0, 1).re.norm('frobenius')).toBe(0);
});
