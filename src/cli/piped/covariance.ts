// Φ for some users in one world, as complex128.
import { distinct, InputError } from '../../errors.js';
import { worldsOf } from '../../models/double-scattering/model.js';
import { paper } from '../../models/double-scattering/paper.js';
import { antennaCount, userCount } from '../../scenario/derived.js';
import { LIMITS } from '../../scenario/limits.js';
import { scenarioFrom } from '../flags/options.js';
import type { Jobs } from './messages.js';
import { send } from './pipe.js';

export function run(job: Jobs['covariance']): void {
  const scenario = scenarioFrom(job.scenario, job, 'paths');
  const [antennas, count] = [antennaCount(scenario), userCount(scenario)];
  if (antennas ** 2 > LIMITS.channelEntries)
    throw new InputError(
      `a covariance of ${antennas} antennas has ${antennas ** 2} entries; the limit is ${LIMITS.channelEntries}`,
    );
  const users = [...(distinct('user', job.users ?? [], count) ?? Array(count).keys())];
  const world = worldsOf(scenario)(job.index);
  send({ shape: [users.length, antennas, antennas] });
  const entries = new Float64Array(2 * antennas ** 2);
  for (const user of users) {
    const { re, im } = paper.userCovariance(world, user);
    re.apply((m, n) => {
      entries[2 * (m * antennas + n)] = re.get(m, n);
      entries[2 * (m * antennas + n) + 1] = im.get(m, n);
    });
    send({ user }, entries);
  }
}
