// A channel model from outside the source: independent Rayleigh fading on a few taps of equal power.
import seedrandom from 'seedrandom';

export const TAPS = 3;

/** The taps lie this far apart. */
const spacingOf = ({ wideband }) => wideband?.delaySpreadSeconds ?? 0;

function gainsOf(key, antennas) {
  const uniform = seedrandom(key);
  const gains = new Float32Array(2 * antennas);
  for (let at = 0; at < gains.length; at += 2) {
    const modulus = Math.sqrt(-Math.log(1 - uniform()) / (antennas * TAPS));
    const phase = 2 * Math.PI * uniform();
    gains.set([modulus * Math.cos(phase), modulus * Math.sin(phase)], at);
  }
  return gains;
}

export default {
  maxDelaySeconds: (scenario) => (TAPS - 1) * spacingOf(scenario),

  open(scenario, { antennas }) {
    const everyone = [...Array(scenario.users.count).keys()];
    const wholeArray = { firstAntenna: 0, rows: 1, columns: antennas, rowStride: antennas };
    const tapsOf = (index, userId) =>
      Array.from({ length: TAPS }, (_, tap) => ({
        ...wholeArray,
        userId,
        clusterId: tap,
        delaySeconds: tap * spacingOf(scenario),
        gains: gainsOf(`${scenario.seed}/${index}/${userId}/${tap}`, antennas),
      }));
    return {
      at: (index) => ({
        paths: (userIds = everyone) =>
          userIds.toSorted((a, b) => a - b).flatMap((userId) => tapsOf(index, userId)),
      }),
    };
  },
};
