// What stays the same in all the frames of an array file: its scenario, its noise and its step.
import { argument } from '../../argument-names.js';
import {
  antennaCount,
  hasUserGains,
  noiseVarianceAt,
  portsPerUser,
  subcarrierCount,
  userCount,
} from '../../scenario/derived.js';
import { DEFAULTS } from '../../scenario/keys.js';
import { withEarlierEstimates } from '../../scenario/migrations.js';
import type { Scenario } from '../../scenario/types.js';
import type { StreamInfo } from '../../stream/types.js';
import type { InputFile } from '../input-file.js';
import { type ReadOptions, withOverrides } from '../read-options.js';
import type { OpenChannel } from './open-channel.js';
import { readNumbers } from './variable.js';

export async function infoOf(
  file: InputFile,
  opened: OpenChannel,
  options: ReadOptions,
): Promise<{ info: StreamInfo; notes: string[] }> {
  const { lengths, metadata, exported, maxDelaySeconds } = opened;
  const scenario = scenarioOf(opened, options);
  const [noise, storedStep] = [await noiseOf(file, opened, options), await stepOf(opened)];
  const stored: StreamInfo = {
    scenario,
    antennas: lengths.antenna,
    users: lengths.user,
    portsPerUser: scenario ? portsPerUser(scenario) : 1,
    subcarriers: lengths.subcarrier,
    positions: await metadata.positions(lengths.antenna),
    noiseVariance: noise.variance,
    normalization: options.normalize ? 'total' : scenario?.normalization,
    unequalUsers: false,
    pilotFraction: (exported ?? DEFAULTS).pilotFraction,
    stepSeconds: storedStep ?? DEFAULTS.evolution.stepSeconds,
    evolving: false,
    ...(maxDelaySeconds && { maxDelaySeconds }),
    ...((opened.estimate ?? exported?.csi) && { estimated: true }),
  };
  const changed = withOverrides(stored, options);
  const info = {
    ...changed,
    unequalUsers: changed.scenario !== undefined && hasUserGains(changed.scenario),
    ...(!changed.scenario && { referencePower: noise.referencePower }),
  };
  const { noiseVariance, pilotFraction, stepSeconds } = info;
  const noiseSource = noise.assumed
    ? ` (${DEFAULTS.snrDb} dB under the mean power; ${argument('snrDb')} sets another)`
    : '';
  const stepSource =
    (storedStep ?? options.stepSeconds) ? '' : ` (assumed; ${argument('stepSeconds')} sets it)`;
  const notes = [
    `noise variance ${Number(noiseVariance.toPrecision(6))}${noiseSource}, ` +
      `pilot fraction ${pilotFraction}, ${stepSeconds} s a frame${stepSource}`,
  ];
  if (scenario && !info.scenario)
    notes.push('with another step its scenario no longer holds, and is left out');
  return { info, notes };
}

/** An exported scenario describes the array only if nobody has cut it down or scaled it since. */
function scenarioOf(
  { exported, lengths, metadata, maxDelaySeconds }: OpenChannel,
  { normalize }: ReadOptions,
): Scenario | undefined {
  if (!exported || normalize) return undefined;
  let scenario =
    metadata.entries('H_est') === undefined ? withEarlierEstimates(exported) : exported;
  if (maxDelaySeconds !== undefined && scenario.wideband)
    scenario = { ...scenario, wideband: { ...scenario.wideband, subcarriers: 1 } };
  const fits =
    antennaCount(scenario) === lengths.antenna &&
    userCount(scenario) === lengths.user &&
    subcarrierCount(scenario) === lengths.subcarrier;
  return fits ? scenario : undefined;
}

interface Noise {
  readonly variance: number;
  /** The mean ‖h‖² that it was set for. */
  readonly referencePower: number;
  readonly assumed?: boolean;
}

const isUsable = (variance: number): boolean => variance >= 1e-100 && variance <= 1e100;

async function noiseOf(
  file: InputFile,
  { metadata, exported, storedPower, meanPower }: OpenChannel,
  { snrDb, normalize }: ReadOptions,
): Promise<Noise> {
  if (snrDb !== undefined) return { variance: noiseVarianceAt(snrDb), referencePower: 1 };
  const advice = `give the noise with ${argument('snrDb')}`;
  const own =
    (await metadata.scalar('noise_variance')) ??
    (exported && noiseVarianceAt(exported.snrDb)) ??
    undefined;
  if (own === undefined) {
    const referencePower = normalize ? 1 : meanPower || 1;
    const variance = referencePower * noiseVarianceAt(DEFAULTS.snrDb);
    if (isUsable(variance)) return { variance, referencePower, assumed: true };
    throw file.error(
      `a user's mean power is ${meanPower}, which float32 cannot hold; scale H with ${argument('normalize')}`,
    );
  }
  if (!isUsable(own)) throw file.error(`its noise_variance is ${own}; ${advice}`);
  // A scenario's SNR is for a power of 1, and so was that of any export before reference_power.
  const reference =
    exported === undefined ? storedPower || 1 : ((await metadata.scalar('reference_power')) ?? 1);
  // The noise is scaled with H, so the SNR stays the one that it was set for.
  if (normalize) return { variance: own / reference, referencePower: 1 };
  // A scenario has chosen its scale, also if it no longer describes the array.
  return { variance: own, referencePower: exported ? meanPower || 1 : reference };
}

async function stepOf({
  exported,
  indexed,
  metadata,
  lengths,
}: OpenChannel): Promise<number | undefined> {
  if (exported) return exported.evolution.stepSeconds;
  const [times, indices] = indexed
    ? [await metadata.plane('time', lengths.frame), await metadata.plane('index', lengths.frame)]
    : [];
  if (!times) return undefined;
  const [time, index] = [times, indices!].map(
    (plane) => readNumbers(plane, lengths.frame - 1, 1)[0],
  );
  const step = Number((time / index).toPrecision(15));
  return step > 0 && step <= 1e6 ? step : undefined;
}
