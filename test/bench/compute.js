// H and all three SINRs on one thread, beside the NumPy baseline.
import { computeMetrics } from 'xlchan';
import { PYTHON, setup } from '../support/python.js';
import { computing, inPython, race, rateOf, sized, SIZES } from './turns.js';

export default async function compute() {
  setup();
  const gains = [];
  for (const size of SIZES) {
    const scenario = sized(size);
    const ratio = await race(size, {
      NumPy: await inPython(PYTHON, ['baseline.py'], scenario),
      'reusing H': computing(scenario),
      'a new H': computing(scenario, { reuse: false }),
    });
    gains.push(ratio('a new H', 'NumPy'));
  }
  const variants = {
    'as it is': {},
    UPA: { 'array.type': 'upa' },
    'full coupling': { 'users.coupling': 'full' },
    'independent axis': { 'evolution.axis': 'independent' },
    'near field and line of sight': { 'clusters.rangeM': 10, lineOfSight: {} },
    'aged CSI': { 'csi.ageSeconds': 0.001 },
  };
  await race(
    '256x32',
    Object.fromEntries(
      Object.entries(variants).map(([name, set]) => [name, computing(sized('256x32', set))]),
    ),
    7,
  );
  // A scenario also has to move 1500 users and sum their rays, so the target is for the receivers.
  const [swapped] = await swappedAxes();
  return gains.every((gain) => gain >= 1.5) && swapped <= 5;
}

/** How many times as long 40 × 1500 takes as 1500 × 40: for a dense H, and from a scenario. */
export async function swappedAxes() {
  const H = Float32Array.from({ length: 2 * 40 * 1500 }, () => Math.random() - 0.5);
  const contestants = {
    'the SINRs of a dense H': (antennas, users) => () =>
      rateOf(() => computeMetrics({ H, antennas, users, noiseVariance: 1e-3 })),
    'H and the SINRs from a scenario': (antennas, users) =>
      computing(sized('256x32', { 'array.elements': antennas, 'users.count': users })),
  };
  const times = [];
  for (const [title, turn] of Object.entries(contestants)) {
    const ratio = await race(title, { '40x1500': turn(40, 1500), '1500x40': turn(1500, 40) }, 7);
    times.push(ratio('1500x40', '40x1500'));
  }
  return times;
}
