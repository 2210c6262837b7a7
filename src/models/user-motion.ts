// Where the users are, and how strong: pure functions of the scenario and the clock.
import { fromDecibels, power } from '../exponentiation.js';
import {
  arrayOf,
  arrayStepM,
  estimateTime,
  hasUserGains,
  placesOf,
  polarizationCount,
  portsPerUser,
  userCount,
  wavelengthM,
} from '../scenario/derived.js';
import { MAX_GAIN_DB } from '../scenario/limits.js';
import type { Scenario } from '../scenario/types.js';
import { RandomKey } from './random-key.js';
import { drawForUser } from './random.js';
import { trackOf } from './tracks.js';
import type { Placement } from './world.js';

/** The start of every random key of a frame's world. */
export function worldKey({ seed, evolution }: Scenario, index: number): RandomKey {
  const key = RandomKey.of(seed);
  return evolution.axis === 'independent' ? key.and('/trial/', index) : key;
}

/** How far along y each port of a terminal is from its centre. Port = 2 · antenna + polarisation, if crossed. */
function portOffsetsM(scenario: Scenario): number[] {
  const { users } = scenario;
  const middle = (users.antennas! - 1) / 2;
  return Array.from(
    { length: portsPerUser(scenario) },
    (_, port) =>
      ((Math.floor(port / polarizationCount(users)) - middle) * wavelengthM(scenario)) / 2,
  );
}

/** Gives the placement at a frame, or `earlier` for its estimate. On the independent axis, only frame `trial`. */
export function userPlacement(
  scenario: Scenario,
  trial: number,
): (index: number, earlier?: boolean) => Placement {
  const { users, evolution } = scenario;
  const { gainsDb } = users;
  const places = placesOf(scenario);
  if (!places && gainsDb === undefined) return () => ({});
  const key = worldKey(scenario, trial);
  const offsets = portOffsetsM(scenario);
  const fixedGains = new Float64Array(userCount(scenario)).fill(1);
  for (let terminal = 0; gainsDb !== undefined && terminal < users.count; terminal++) {
    const gainDb = drawForUser(gainsDb, terminal, key, '/gain');
    const gain = fromDecibels(Math.max(-MAX_GAIN_DB, Math.min(MAX_GAIN_DB, gainDb)));
    fixedGains.fill(gain, terminal * offsets.length, (terminal + 1) * offsets.length);
  }
  if (!places) return () => ({ userGains: fixedGains.slice() });

  const { pathLoss } = places;
  const tracks = Array.from({ length: users.count }, (_, terminal) =>
    trackOf(scenario, terminal, key.and('/user/', terminal).uniform('/track')),
  );
  const [centreY, centreZ] = arrayOf(scenario).centreM;
  return (index, earlier = false) => {
    const time = index * evolution.stepSeconds;
    const ageSeconds = earlier ? scenario.csi!.ageSeconds : 0;
    const steps = evolution.axis === 'array' ? index : 0;
    const metres =
      evolution.axis === 'time'
        ? users.speedMps * (earlier ? estimateTime(scenario, time) : time)
        : steps * arrayStepM(scenario, 'userScatterers') - users.speedMps * ageSeconds;
    const userPositions = new Float64Array(3 * fixedGains.length);
    const userGains = hasUserGains(scenario) ? fixedGains.slice() : undefined;
    let user = 0;
    for (const track of tracks) {
      const centre = track(metres);
      for (let port = 0; port < offsets.length; port++, user++) {
        const x = (userPositions[3 * user] = centre[0]);
        const y = (userPositions[3 * user + 1] = centre[1] + offsets[port]);
        const z = (userPositions[3 * user + 2] = centre[2]);
        if (pathLoss)
          userGains![user] *= power(
            Math.hypot(x, y - centreY, z - centreZ) / pathLoss.referenceM,
            -pathLoss.exponent,
          );
      }
    }
    return userGains ? { userPositions, userGains } : { userPositions };
  };
}
