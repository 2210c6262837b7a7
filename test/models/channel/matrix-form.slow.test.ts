// The ray sum against eqs. 3 and 4 with Hermitian roots, which it must equal in distribution.
import { Matrix } from 'ml-matrix';
import { describe, it } from 'vitest';
import { fromReal, product } from '../../../src/models/double-scattering/paper/complex-matrix.js';
import { paper } from '../../../src/index.js';
import { channelsOf, columnOf, powerOf, timesConjugate, worldsOf } from '../../support/frames.js';
import { expectMean, normals, range, sum } from '../../support/stats.js';

const TRIALS = 12_000;
const OWN_SCATTERERS = 3;

/** Returns a function that draws user 0's column. */
function matrixForm(world) {
  const normal = normals('matrix form');
  const gaussians = (rows, columns, variance) => {
    const part = () =>
      Matrix.rand(rows, columns, { random: () => normal() * Math.sqrt(variance / 2) });
    return { re: part(), im: part() };
  };
  const paths = world.links.map((link) => {
    const cluster = world.clusters[link.clusterId];
    const shape = paper.regionMatrix(world, cluster).mmul(paper.taperMatrix(world, cluster).sqrt());
    const coupling = paper.linkCorrelation(world, link);
    return {
      left: product(fromReal(shape), paper.hermitianRoot(paper.clusterCorrelation(world, cluster))),
      right: product(
        paper.hermitianRoot(coupling),
        fromReal(Matrix.ones(coupling.re.rows, OWN_SCATTERERS)),
      ),
      strength: coupling.re.sum() / coupling.re.rows,
    };
  });
  const total = sum(paths.map(({ strength }) => strength));
  return () => {
    const g = gaussians(OWN_SCATTERERS, 1, 1 / (total * OWN_SCATTERERS));
    const terms = paths.map(({ left, right, strength }) =>
      world.scenario.users.coupling === 'keyhole'
        ? product(
            left,
            product(
              gaussians(left.re.columns, right.re.rows, 1 / right.re.rows),
              product(right, g),
            ),
          )
        : product(left, product(gaussians(left.re.columns, OWN_SCATTERERS, strength), g)),
    );
    return range(terms[0].re.rows).map((m) =>
      ['re', 'im'].map((part) => sum(terms.map((term) => term[part].get(m, 0)))),
    );
  };
}

describe.each([[{ elements: 6 }], [{ type: 'upa', columns: 3, rows: 2 }]])('on %o', (array) => {
  it.each([
    // E|h|⁴/(E|h|²)² for a Gaussian whose variance is that of one, or the mean of three, exponentials.
    ['keyhole', 4],
    ['full', 2 * (1 + 1 / OWN_SCATTERERS)],
  ])('the second and fourth moments agree under %s coupling', (coupling, kurtosis) => {
    const scenario = {
      array,
      users: {
        count: 1,
        visibleClusters: 2,
        scatterers: OWN_SCATTERERS,
        scattererSpacingWavelengths: 0.7,
        coupling,
      },
      clusters: {
        count: 2,
        scatterers: 3,
        spreadDeg: 50,
        region: { antennas: 5 },
        taper: { slope: 0.3 },
      },
      evolution: { axis: 'array' },
    };
    const [world] = worldsOf(scenario, [0]);
    const rays = channelsOf(scenario, range(TRIALS)).map((frame) => columnOf(frame, 0));
    const matrices = range(TRIALS).map(matrixForm(world));
    const compare = (moment, label) => expectMean(rays.map(moment), matrices.map(moment), label);
    compare((h) => powerOf(h) ** 2, '‖h‖⁴');
    const phi = paper.userCovariance(world, 0).re;
    for (const m of range(6)) {
      expectMean(
        rays.map((h) => powerOf([h[m]]) ** 2),
        kurtosis * phi.get(m, m) ** 2,
        `kurtosis ${m}`,
      );
      for (const n of range(m + 1)) {
        compare((h) => timesConjugate(h[m], h[n])[0], `real ${m}, ${n}`);
        compare((h) => timesConjugate(h[m], h[n])[1], `imaginary ${m}, ${n}`);
        compare((h) => powerOf([h[m]]) * powerOf([h[n]]), `fourth ${m}, ${n}`);
      }
    }
  });
});
