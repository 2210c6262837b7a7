// H and all three SINRs on one thread, beside the NumPy baseline.
import { PYTHON, setup } from '../support/python.js';
import { computing, inPython, race, sized, SIZES } from './turns.js';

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
    gains.push(ratio('reusing H', 'NumPy'));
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
  return gains.every((gain) => gain >= 1.5);
}
