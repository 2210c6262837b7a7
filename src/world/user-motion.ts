// Where the users are, and how strong: pure functions of the scenario and the clock.
import { arrayCentreM, arrayStepM, hasUserGains } from '../scenario/derived.js';
import { MAX_GAIN_DB } from '../scenario/limits.js';
import type { Scenario } from '../scenario/types.js';
import { RADIANS_PER_DEGREE } from './geometry.js';
import { draw, drawForUser, keyedUniform } from './random.js';
import type { Placement } from './types.js';

/** Where a point that set out from `start` is after `moved`, if it turns back at both ends. */
function reflected(start: number, moved: number, [low, high]: readonly [number, number]): number {
  const width = high - low;
  if (width === 0 || moved === 0) return start;
  const within = Math.abs(start - low + moved) % (2 * width);
  return low + Math.min(within, 2 * width - within);
}

/** The start of every random key of a frame's world. */
export function worldKey({ seed, evolution }: Scenario, index: number): string {
  return evolution.axis === 'independent' ? `${seed}/trial/${index}` : `${seed}`;
}

/** Gives the placement `ageSeconds` before a frame. On the independent axis, only frame `trial`. */
export function userPlacement(
  scenario: Scenario,
  trial: number,
): (index: number, ageSeconds?: number) => Placement {
  const { users, lineOfSight, evolution } = scenario;
  const { gainsDb } = users;
  if (!lineOfSight && gainsDb === undefined) return () => ({});
  const key = worldKey(scenario, trial);
  const fixedGains = Float64Array.from({ length: users.count }, (_, user) => {
    const gainDb = drawForUser(gainsDb ?? 0, user, `${key}/user/${user}/gain`);
    return 10 ** (Math.max(-MAX_GAIN_DB, Math.min(MAX_GAIN_DB, gainDb)) / 10);
  });
  if (!lineOfSight) return () => ({ userGains: fixedGains.slice() });

  const { area, positions, headingDeg, pathLoss } = lineOfSight;
  const tracks = Array.from({ length: users.count }, (_, user) => {
    const uniform = keyedUniform(`${key}/user/${user}/track`);
    const drawn = [area.xM, area.yM].map((range) => draw({ uniform: range }, uniform));
    const [x, y, z = area.zM] = positions?.[user] ?? drawn;
    const heading = draw(headingDeg, uniform) * RADIANS_PER_DEGREE;
    return { x, y, z, alongX: Math.cos(heading), alongY: Math.sin(heading) };
  });
  const [centreY, centreZ] = arrayCentreM(scenario);
  return (index, ageSeconds = 0) => {
    const steps = evolution.axis === 'array' ? index : 0;
    const metres =
      evolution.axis === 'time'
        ? users.speedMps * Math.max(0, index * evolution.stepSeconds - ageSeconds)
        : steps * arrayStepM(scenario, 'userScatterers') - users.speedMps * ageSeconds;
    const userPositions = new Float64Array(3 * users.count);
    const userGains = fixedGains.slice();
    tracks.forEach(({ x: x0, y: y0, z, alongX, alongY }, user) => {
      const x = (userPositions[3 * user] = reflected(x0, metres * alongX, area.xM));
      const y = (userPositions[3 * user + 1] = reflected(y0, metres * alongY, area.yM));
      userPositions[3 * user + 2] = z;
      if (pathLoss)
        userGains[user] *=
          (Math.hypot(x, y - centreY, z - centreZ) / pathLoss.referenceM) ** -pathLoss.exponent;
    });
    return hasUserGains(scenario) ? { userPositions, userGains } : { userPositions };
  };
}
