// H alone on one thread, beside quadriga-lib and Sionna. It installs Sionna, which takes gigabytes.
import { execFileSync } from 'node:child_process';
import { PYTHON, setup } from '../support/python.js';
import { generating, inPython, race, sized, SIZES } from './turns.js';

/** A Python that has Sionna. */
export function peersPython() {
  let python = process.env.PEERS_PYTHON;
  if (!python) {
    setup();
    execFileSync((python = PYTHON), ['-m', 'pip', 'install', '--quiet', 'sionna-no-rt==2.2.*'], {
      stdio: 'inherit',
    });
  }
  return python;
}

export default async function peers() {
  const python = peersPython();
  const gains = [];
  for (const size of SIZES) {
    const scenario = sized(size);
    const turns = {
      xlchan: generating(scenario),
      'xlchan, regions as wide as the array': generating(
        sized(size, { 'clusters.region.antennas': 'all' }),
      ),
      quadriga: await inPython(python, ['peers.py', 'quadriga'], scenario),
      sionna: await inPython(python, ['peers.py', 'sionna'], scenario),
    };
    const ratio = await race(size, turns, 5);
    gains.push(ratio('xlchan', 'quadriga'), ratio('xlchan', 'sionna'));
  }
  return gains.every((gain) => gain >= 10);
}
