import { InputError, wholeNumber } from '../../errors.js';
import { DEFAULT_SEED } from '../../scenario/default-seed.js';
import { LIMITS } from '../../scenario/limits.js';
import type { Scenario } from '../../scenario/types.js';
import { MODULATIONS } from './qam.js';
import type { LinkOptions, LinkSettings } from './types.js';

const DEFAULT_SYMBOLS = 64;
const MAX_SNR_DB = 200;

interface Dimensions extends Record<'subcarriers' | 'antennas' | 'users', number> {
  readonly scenario?: Scenario;
}

export function seedOf({ scenario }: Pick<Dimensions, 'scenario'>): number {
  return scenario?.seed ?? DEFAULT_SEED;
}

/** About what a block's arrays hold. */
export function blockBytes(
  { symbols, pilots, truth }: LinkSettings,
  { subcarriers, antennas, users }: Dimensions,
): number {
  const sent = users * (pilots + (truth ? 2 * symbols : 0));
  return 8 * subcarriers * (antennas * (pilots + symbols) + sent);
}

/** Fills in the defaults, and refuses a block past the limits. */
export function linkSettings(options: LinkOptions, info: Dimensions): LinkSettings {
  const { subcarriers, antennas, users } = info;
  const { modulation = 'qpsk', symbols = DEFAULT_SYMBOLS, pilots = users, truth = false } = options;
  const { seed = seedOf(info), snrDb } = options;
  if (snrDb !== undefined && !(Math.abs(snrDb) <= MAX_SNR_DB))
    throw new InputError(
      `the link's SNR must be from -${MAX_SNR_DB} to ${MAX_SNR_DB} dB, not ${snrDb}`,
    );
  if (!MODULATIONS.includes(modulation))
    throw new InputError(`the modulation must be one of ${MODULATIONS.join(', ')}`);
  wholeNumber("the link's seed", seed, 0, Number.MAX_SAFE_INTEGER);
  wholeNumber('the number of symbols', symbols, 1, LIMITS.sentSamples);
  wholeNumber(
    `the number of pilots for ${users} users`,
    pilots,
    users,
    Math.floor(LIMITS.channelEntries / users),
  );
  const sent = subcarriers * users * symbols;
  const received = subcarriers * antennas * (pilots + symbols);
  if (sent > LIMITS.sentSamples || received > LIMITS.channelEntries) {
    throw new InputError(
      `with ${symbols} symbols and ${pilots} pilots, a block has ${sent} symbols sent and ${received} samples received; ` +
        `the limits are ${LIMITS.sentSamples} and ${LIMITS.channelEntries}`,
    );
  }
  return { modulation, symbols, pilots, seed, truth, ...(snrDb !== undefined && { snrDb }) };
}
