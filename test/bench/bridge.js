// One station port and two terminals, both ways, through the bridge and through propagate alone.
import { PYTHON, setup } from '../support/python.js';
import { startServer } from './common.js';
import { inPython, race } from './turns.js';
import { propagating } from './waveforms.js';

/** Samples a second in each direction, when one thread takes turns at both. */
function bothWays(sampleRate) {
  const options = { sampleRate, users: [0, 1], beams: 'mrc', ports: [[0, 1]] };
  const up = propagating('multipath', 2, options, 32_768);
  const down = propagating('multipath', 1, { ...options, downlink: true }, 32_768);
  return async () => 1 / (1 / (await up()) + 1 / (await down()));
}

export default async function bridge() {
  setup();
  const shares = [];
  for (const sampleRate of [1.92e6, 5.76e6, 23.04e6]) {
    const server = await startServer('serve', 'multipath', '--pace', 'lockstep');
    const radios = await inPython(PYTHON, ['bridge.py'], undefined, {
      url: server.url,
      sampleRate,
    });
    const turns = {
      'real time': () => sampleRate,
      propagate: bothWays(sampleRate),
      bridge: radios,
    };
    const ratio = await race(`${sampleRate} samples/s`, turns, 15, 'samples');
    shares.push(ratio('bridge', 'propagate'));
    console.log(`  the bridge carries ${shares.at(-1).toFixed(2)} times as much as propagate`);
    await server.stop();
  }
  return shares.every((share) => share >= 0.5);
}
