// The trials of figures 4, 9 and 10, which are all on a ULA.
import { map, type OperatorFunction, pipe, tap } from 'rxjs';
import { worldsOf } from '../../models/double-scattering/model.js';
import { type ComplexMatrix, paper, taper } from '../../models/double-scattering/paper.js';
import type { Cluster, World } from '../../models/world.js';
import { antennaCount, meanColumnPower } from '../../scenario/derived.js';
import type { Scenario } from '../../scenario/types.js';
import { recycle } from '../../stream/buffer-pool.js';
import { synthesize } from '../../stream/synthesize.js';

/**
 * Both sides of eq. 35, for two users who see one cluster each, in order along the array: |h₀ᴴh₁|² over the mean powers, and
 * its expectation in that world. Only the antennas that the regions share add to tr(Φ₀Φ₁).
 */
export function interferenceTrials(scenario: Scenario): OperatorFunction<number, number[]> {
  // Only each cluster's last matrix is kept, since an azimuth may be drawn afresh in every trial.
  const last: { key: string; matrix: ComplexMatrix }[] = [];
  const correlationOf = (world: World, cluster: Cluster, place: number): ComplexMatrix => {
    const key = `${cluster.id} ${cluster.azimuthDeg} ${cluster.scatterers.length}`;
    if (last[place]?.key !== key)
      last[place] = { key, matrix: paper.clusterCorrelation(world, cluster) };
    return last[place].matrix;
  };
  const expectedIn = (world: World): number => {
    if (world.links.length < 2 || world.users.some(({ scatterers }) => scatterers.length === 0))
      return 0;
    const [a, b] = world.clusters.map((cluster, i) => correlationOf(world, cluster, i));
    const [first, second] = world.clusters.map((cluster) => taper(scenario, cluster));
    const shift = world.clusters[1].region.firstColumn - world.clusters[0].region.firstColumn;
    const amplitudes = second
      .subarray(0, Math.max(0, first.length - shift))
      .map((power, n) => Math.sqrt(power * first[n + shift]));
    let trace = 0;
    // R is Hermitian, and constant along each diagonal.
    for (let lag = 0; lag < amplitudes.length; lag++) {
      let weight = 0;
      for (let n = lag; n < amplitudes.length; n++) weight += amplitudes[n] * amplitudes[n - lag];
      const product = a.re.get(lag, 0) * b.re.get(lag, 0) + a.im.get(lag, 0) * b.im.get(lag, 0);
      trace += (lag === 0 ? 1 : 2) * weight * product;
    }
    return trace;
  };
  let expected = 0;
  return pipe(
    map(worldsOf(scenario)),
    tap((world) => (expected = expectedIn(world))),
    synthesize(),
    map(({ H }) => {
      let [re, im] = [0, 0];
      for (let at = 0; at < H.length; at += 4) {
        re += H[at] * H[at + 2] + H[at + 1] * H[at + 3];
        im += H[at] * H[at + 3] - H[at + 1] * H[at + 2];
      }
      recycle(H);
      return [1, (re * re + im * im) / meanColumnPower(scenario) ** 2, expected];
    }),
  );
}

export interface Profile {
  /** The antennas in any of the user's clusters' regions. */
  readonly size: number;
  /** The diagonal of Φ, which sums to 1. */
  readonly powers: Float64Array;
}

export function profilesOf({ scenario, clusters, users, links }: World): Profile[] {
  const antennas = antennaCount(scenario);
  const shapes = new Map(
    clusters.map((cluster) => [cluster.id, { ...cluster.region, shape: taper(scenario, cluster) }]),
  );
  const profiles = users.map(() => ({
    size: 0,
    powers: new Float64Array(antennas),
    seen: new Uint8Array(antennas),
  }));
  for (const { userId, clusterId, weight } of links) {
    const { firstColumn, shape } = shapes.get(clusterId)!;
    const profile = profiles[userId];
    for (let n = 0, at = firstColumn; n < shape.length; n++, at++) {
      profile.powers[at] += weight * shape[n];
      profile.size += 1 - profile.seen[at];
      profile.seen[at] = 1;
    }
  }
  return profiles;
}

/**
 * The users' mean region size; the peak power of the half with the smaller regions, and of the other
 * half; and then for each n from 0, the share of users whose region has more than n antennas.
 */
export function regionTrials(scenario: Scenario): OperatorFunction<number, number[]> {
  const mean = (values: number[]): number =>
    values.reduce((sum, value) => sum + value) / values.length;
  return pipe(
    map(worldsOf(scenario)),
    map((world) => {
      const profiles = profilesOf(world).sort((a, b) => a.size - b.size);
      const peaks = profiles.map(({ powers }) => {
        let peak = 0;
        for (let n = 0; n < powers.length; n++) peak = Math.max(peak, powers[n]);
        return peak;
      });
      const { length } = profiles;
      let within = 0;
      const shares = Array.from({ length: antennaCount(scenario) + 1 }, (_, n) => {
        while (within < length && profiles[within].size <= n) within++;
        return 1 - within / length;
      });
      const halves = [peaks.slice(0, length / 2), peaks.slice(length / 2)];
      return [1, mean(profiles.map(({ size }) => size)), ...halves.map(mean), ...shares];
    }),
  );
}
