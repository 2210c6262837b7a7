import { InputError, wholeNumber } from '../errors.js';
import { LIMITS } from '../scenario/limits.js';
import { firstNonFinite } from './finite.js';
import { imperfectCsiSinr } from './imperfect-csi.js';
import { narrowbandMetrics, spectralEfficiency } from './sinr.js';
import {
  type Channel,
  type MeasureOptions,
  type Metrics,
  perCombiner,
  subcarrierOf,
} from './types.js';

const BAD_ESTIMATE = 'the estimate must be a Float32Array of finite numbers, as long as H';

/** Per-user SINR, sum SE and rank for MRC, ZF and MMSE, in float64, for any complex64 H. */
export function computeMetrics(channel: Channel, options: MeasureOptions = {}): Metrics {
  checkChannel(channel);
  const { H, estimate, antennas, users, subcarriers = 1 } = channel;
  if (H.length !== 2 * subcarriers * antennas * users || !(H instanceof Float32Array)) {
    throw new InputError(
      `H must be a Float32Array of 2 × ${subcarriers} × ${antennas} × ${users} numbers, ` +
        'for the parts, subcarriers, antennas and users',
    );
  }
  if (estimate && (estimate.length !== H.length || !(estimate instanceof Float32Array)))
    throw new InputError(BAD_ESTIMATE);
  if (subcarriers === 1) return oneSubcarrier(channel, options);

  const each = Array.from({ length: subcarriers }, (_, n) =>
    oneSubcarrier(
      {
        ...channel,
        H: subcarrierOf(H, subcarriers, n),
        estimate: estimate && subcarrierOf(estimate, subcarriers, n),
      },
      options,
    ),
  );
  return {
    sinr: perCombiner((combiner) => {
      const all = new Float64Array(subcarriers * users);
      each.forEach(({ sinr }, n) => all.set(sinr[combiner], n * users));
      return all;
    }),
    se: perCombiner(
      (combiner) => each.reduce((sum, { se }) => sum + se[combiner], 0) / subcarriers,
    ),
    rank: Math.min(...each.map(({ rank }) => rank)),
    ...(options.condition && {
      conditionNumber: Math.max(...each.map((one) => one.conditionNumber!)),
    }),
  };
}

/** The rank and the condition number are always those of the true H. */
function oneSubcarrier(channel: Channel, options: MeasureOptions): Metrics {
  const metrics = narrowbandMetrics(channel, options);
  if (!channel.estimate) return metrics;
  try {
    const sinr = imperfectCsiSinr(channel, channel.estimate);
    return { ...metrics, sinr, se: spectralEfficiency(sinr, channel) };
  } catch (error) {
    // The Gram matrix shows such a number at no cost, but takes the estimate for H.
    throw firstNonFinite(channel.estimate) >= 0 ? new InputError(BAD_ESTIMATE) : error;
  }
}

/** Checks all that describes a channel but H itself. */
export function checkChannel(channel: Omit<Channel, 'H'>): void {
  const { antennas, users, subcarriers = 1, noiseVariance, pilotFraction = 0 } = channel;
  wholeNumber('antennas', antennas, 1, LIMITS.antennas);
  wholeNumber('users', users, 1, LIMITS.users);
  wholeNumber('subcarriers', subcarriers, 1, LIMITS.subcarriers);
  wholeNumber('the entries of H', subcarriers * antennas * users, 1, LIMITS.channelEntries);
  if (!(noiseVariance >= 1e-100 && noiseVariance <= 1e100)) {
    throw new InputError(`noiseVariance must be from 1e-100 to 1e100, not ${noiseVariance}`);
  }
  if (!(pilotFraction >= 0 && pilotFraction <= 1)) {
    throw new InputError(`pilotFraction must be from 0 to 1, not ${pilotFraction}`);
  }
}
