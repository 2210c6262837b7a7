// Gray-mapped square QAM of unit mean power, labelled as in 3GPP TS 38.211, section 5.1. A label is
// a symbol's bits with the first one highest; they go to the real and the imaginary part by turns.

export const MODULATIONS = ['qpsk', '16qam', '64qam', '256qam'] as const;

export type Modulation = (typeof MODULATIONS)[number];

export function bitsPerSymbol(modulation: Modulation): number {
  return 2 * (MODULATIONS.indexOf(modulation) + 1);
}

/** Half the distance between neighbours. */
function unit(bits: number): number {
  return Math.sqrt(1.5 / (2 ** bits - 1));
}

/** The point of each label, as complex64. */
export function constellation(bits: number): Float32Array {
  return Float32Array.from({ length: 2 * 2 ** bits }, (_, i) => {
    // An axis's bits, from its last to its first, each fold the level about the next power of two.
    let level = 0;
    for (let step = 0, label = (i >> 1) >> (1 - (i & 1)); step < bits / 2; step++, label >>= 2) {
      level = (1 - 2 * (label & 1)) * (2 ** step - level);
    }
    return level * unit(bits);
  });
}

/** The labels of the points nearest to complex `estimates`. On a boundary, the bit is 0. */
export function nearestLabels(estimates: Float32Array | Float64Array, bits: number): Uint8Array {
  const labels = new Uint8Array(estimates.length / 2);
  const widest = 2 ** (bits / 2 - 1) * unit(bits);
  for (let i = 0; i < labels.length; i++) {
    let re = estimates[2 * i];
    let im = estimates[2 * i + 1];
    let label = 0;
    for (let step = 0, fold = widest; step < bits; step += 2, fold /= 2) {
      label = 4 * label + 2 * Number(re < 0) + Number(im < 0);
      re = fold - Math.abs(re);
      im = fold - Math.abs(im);
    }
    labels[i] = label;
  }
  return labels;
}

/** One byte for each bit. */
export function bitsOf(labels: Uint8Array, bits: number): Uint8Array {
  const out = new Uint8Array(labels.length * bits);
  for (let i = 0, at = 0; i < labels.length; i++) {
    for (let shift = bits - 1; shift >= 0; shift--) out[at++] = (labels[i] >> shift) & 1;
  }
  return out;
}

export function labelsOf(values: Uint8Array, bits: number): Uint8Array {
  const labels = new Uint8Array(values.length / bits);
  for (let i = 0, at = 0; i < labels.length; i++) {
    for (let bit = 0; bit < bits; bit++) labels[i] = 2 * labels[i] + values[at++];
  }
  return labels;
}
