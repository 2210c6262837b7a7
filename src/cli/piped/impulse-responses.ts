// Paths over a stretch of time as dense arrays, in which a path keeps its place from frame to frame.
import { InputError, wholeNumber } from '../../errors.js';
import { forEachGain, type Path } from '../../models/paths.js';
import { antennaCount, portsPerUser, userCount } from '../../scenario/derived.js';
import { samplingWarning } from '../../scenario/doppler.js';
import { LIMITS } from '../../scenario/limits.js';
import { storedScenario } from '../../scenario/load.js';
import type { Scenario } from '../../scenario/types.js';
import { scenarioPathReader } from '../../stream/live-source.js';
import { scenarioFrom } from '../flags/options.js';
import { warn } from '../terminal.js';
import type { Jobs } from './messages.js';
import { send } from './pipe.js';

/** Examples on the time axis have seeds this far apart, so that neighbouring seeds share none. */
const SEED_STRIDE = 2 ** 20;

export function run(job: Jobs['impulse-responses']): void {
  const scenario = scenarioFrom(job.scenario, job, 'paths');
  const { steps, stepSeconds } = job;
  wholeNumber('the number of time steps', steps, 1, LIMITS.pathGains);
  const warning = steps > 1 && samplingWarning(scenario, stepSeconds);
  if (warning) warn(warning);
  send({ scenario, antennas: antennaCount(scenario), ports: portsPerUser(scenario) });
  const stepped = scenario.evolution.axis !== 'time' && scenarioPathReader(scenario);
  for (let example = job.examples[0]; example < job.examples[1]; example++) {
    if (stepped) {
      sendExample(scenario, 1, () => stepped(example)!);
      continue;
    }
    const seed = (scenario.seed + SEED_STRIDE * example) % Number.MAX_SAFE_INTEGER;
    const read = scenarioPathReader(
      storedScenario({ ...scenario, seed, evolution: { ...scenario.evolution, stepSeconds } }),
    );
    const first = Math.round(job.startSeconds / stepSeconds);
    sendExample(scenario, steps, (step) => read(first + step)!);
  }
}

/** Sends delays as terminals × paths, and gains as antennas × users × paths × steps. */
function sendExample(
  scenario: Scenario,
  steps: number,
  pathsAt: (step: number) => readonly Path[],
): void {
  const [antennas, users, ports] = [
    antennaCount(scenario),
    userCount(scenario),
    portsPerUser(scenario),
  ];
  // For each terminal, the places of its paths by cluster and sub-path, and the delay at each place.
  const terminals = Array.from({ length: scenario.users.count }, () => ({
    places: new Map<string, number>(),
    delays: [] as number[],
  }));
  const placed: { path: Path; place: number; step: number }[] = [];
  let most = 1;
  for (let step = 0; step < steps; step++) {
    let subPath = 0;
    pathsAt(step).forEach((path, i, all) => {
      const { userId, clusterId, delaySeconds } = path;
      subPath =
        all[i - 1]?.userId === userId && all[i - 1].clusterId === clusterId ? subPath + 1 : 0;
      const { places, delays } = terminals[Math.floor(userId / ports)];
      const name = `${clusterId} ${subPath}`;
      if (!places.has(name)) places.set(name, delays.push(delaySeconds) - 1);
      placed.push({ path, place: places.get(name)!, step });
      most = Math.max(most, delays.length);
    });
    if (antennas * users * most * steps > LIMITS.blockEntries) {
      throw new InputError(
        `one example would have ${antennas} antennas × ${users} users × ${most} paths × ${steps} time steps, and the limit is ${LIMITS.blockEntries} gains`,
      );
    }
    send({ step });
  }
  const delays = new Float64Array(terminals.length * most);
  terminals.forEach((terminal, i) => delays.set(terminal.delays, i * most));
  const gains = new Float32Array(2 * antennas * users * most * steps);
  for (const { path, place, step } of placed) {
    forEachGain(path, (antenna, from) => {
      const to = 2 * (((antenna * users + path.userId) * most + place) * steps + step);
      gains[to] = path.gains[from];
      gains[to + 1] = path.gains[from + 1];
    });
  }
  send({ paths: most, steps }, delays, gains);
}
