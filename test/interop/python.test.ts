import { expect, it } from 'vitest';
import { emulate, loadScenario } from '../../src/index.js';
import { scratch, serving, xlchan } from '../support/cli.js';
import { columnOf, framesOf } from '../support/frames.js';
import { python } from '../support/interop.js';
import { range } from '../support/stats.js';

it('NumPy loads an .npz, and gets the same metrics from its H', async () => {
  const overrides = { 'array.type': 'upa', 'array.columns': 6, 'array.rows': 5, 'users.count': 4 };
  const scenario = loadScenario('live', overrides);
  const path = scratch()('out.npz');
  const settings = Object.entries(overrides).flatMap((pair) => ['--set', pair.join('=')]);
  await xlchan(
    'run',
    'live',
    ...settings,
    '--frames',
    400,
    '--from',
    9,
    '--condition',
    '--out',
    path,
  );
  const each = (names, shape) => Object.fromEntries(names.split(' ').map((name) => [name, shape]));
  expect(await python('check_npz.py', path)).toEqual({
    arrays: {
      H: ['complex64', 400, 30, 4],
      ...each('sinr_mrc sinr_zf sinr_mmse', ['float64', 400, 4]),
      ...each('se_mrc se_zf se_mmse time condition_number', ['float64', 400]),
      ...each('index clusters rank', ['int64', 400]),
      noise_variance: ['float64'],
      positions: ['float64', 30, 3],
    },
    scenario,
    index: range(400, 9),
    entry: columnOf(framesOf(scenario, [11])[0], 3)[17],
    position: [...emulate(scenario).info.positions.subarray(21, 24)],
  });
});

it('a Python client made from proto/ alone follows the stream', async () => {
  const { url } = await serving('serve', '--pace', 'lockstep');
  expect(await python('bare_client.py', url)).toEqual(
    range(5).map((index) => ({
      index,
      clusters: index === 0 ? framesOf(loadScenario('live'), [0])[0].clusters : 0,
    })),
  );
});
