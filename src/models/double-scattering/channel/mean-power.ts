// The mean powers of a world's users, over the gains that it leaves random.
import {
  amplitudeOf,
  directCoupling,
  elementGainDb,
  scatteredField,
} from '../../../array/patterns.js';
import {
  antennaCount,
  arrayOf,
  directShare,
  meanColumnPower,
  polarizationOf,
  scatteredShare,
  userCount,
} from '../../../scenario/derived.js';
import type { Cluster, PlacedWorld, Region } from '../../world.js';
import { scattererDirection } from '../world/geometry.js';
import { fadeSecondsOf, presence, totalPresence } from '../world/presence.js';
import { directProfile } from './line-of-sight.js';
import { taper } from './taper.js';

/** The least normal float32. The taper as printed falls far below it within a region. */
const LEAST_POWER = 2 ** -126;

function wholePower({ scenario, userGains }: PlacedWorld, userId: number): number {
  return meanColumnPower(scenario) * (userGains?.[userId] ?? 1);
}

export function directPower(world: PlacedWorld, userId: number): number {
  return wholePower(world, userId) * directShare(world.scenario);
}

/** The part of a user's mean power that comes by way of clusters. */
export function scatteredPower(world: PlacedWorld, userId: number): number {
  const { scenario, time } = world;
  const own = scenario.site
    ? 1
    : totalPresence(world.users[userId].scatterers, time, fadeSecondsOf(scenario));
  return wholePower(world, userId) * scatteredShare(scenario) * Math.min(1, own);
}

/** The array's gain, averaged over a cluster's scatterers. */
function patternGain({ scenario, time }: PlacedWorld, { scatterers }: Cluster): number {
  if (scenario.array.pattern !== 'sector') return 1;
  const fade = fadeSecondsOf(scenario);
  let sum = 0;
  for (const scatterer of scatterers)
    sum +=
      presence(scatterer, time, fade) *
      amplitudeOf(elementGainDb(arrayOf(scenario).pattern, ...scattererDirection(scatterer))) ** 2;
  return sum / totalPresence(scatterers, time, fade);
}

/** A cluster keeps one region for life. */
const tapers = new WeakMap<Region, Float64Array>();

/** The diagonal of each user's covariance Φ (eq. 36), as antennas × users. It is above 0 just where the user is visible. */
export function meanPowers(world: PlacedWorld): Float32Array {
  const { scenario } = world;
  const [users, slants] = [userCount(scenario), arrayOf(scenario).slants];
  const powers = new Float32Array(antennaCount(scenario) * users);
  const clusters = new Map(world.clusters.map((cluster) => [cluster.id, cluster]));
  for (const { userId, clusterId, weight } of world.links) {
    const cluster = clusters.get(clusterId)!;
    const [vertical, horizontal] = scatteredField(cluster, polarizationOf(scenario, userId));
    // Both slants take the same share of each polarisation.
    const share = (slants[0][0] * vertical) ** 2 + (slants[0][1] * horizontal) ** 2;
    const power = scatteredPower(world, userId) * weight * share * patternGain(world, cluster);
    if (power === 0) continue;
    if (!tapers.has(cluster.region)) tapers.set(cluster.region, taper(scenario, cluster));
    const shape = tapers.get(cluster.region)!;
    const { firstAntenna, rows, columns, rowStride } = arrayOf(scenario).antennasOf(cluster.region);
    for (let row = 0, n = 0; row < rows; row++) {
      let at = (firstAntenna + row * rowStride) * users + userId;
      for (let column = 0; column < columns; column++, n++, at += users)
        powers[at] = Math.max(
          LEAST_POWER,
          powers[at] + power * shape[Math.floor(n / slants.length)],
        );
    }
  }
  for (let user = 0; scenario.lineOfSight && user < users; user++) {
    const profile = directProfile(scenario, world.userPositions!.subarray(3 * user));
    const coupling = directCoupling(slants[0], polarizationOf(scenario, user));
    const power = (directPower(world, user) * coupling ** 2) / arrayOf(scenario).positions;
    for (let antenna = 0, at = user; power > 0 && at < powers.length; antenna++, at += users) {
      const factor = profile?.[Math.floor(antenna / slants.length)] ?? 1;
      powers[at] = Math.max(LEAST_POWER, powers[at] + power * factor ** 2);
    }
  }
  return powers;
}
