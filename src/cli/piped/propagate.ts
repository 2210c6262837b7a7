// A whole signal through the channel. It asks Python for the input a stretch at a time.
import { checkOrientation } from '../../files/signals/orientation.js';
import { propagateSignal } from '../../jobs/propagate.js';
import { lengthOf, type SampleBlock } from '../../signal/waveform/types.js';
import { channelSource, waveformFor } from '../channel-source.js';
import { warn } from '../terminal.js';
import type { Jobs } from './messages.js';
import { receive, send } from './pipe.js';

export async function run(job: Jobs['propagate']): Promise<void> {
  const [ports, length] = job.shape;
  const source = await channelSource(job.scenario, job);
  try {
    checkOrientation('x', { ports, length, transposed: false }, job, source.info, 'pass x.T');
    const waveform = waveformFor(job.scenario, source, { ports, length, name: 'x' }, job);
    send({ outputs: waveform.settings.outputs });
    const read = (first: number, count: number, room: Float32Array): SampleBlock => {
      send({ wanted: [first, first + count] });
      receive<'samples'>(room.buffer);
      return { ports, samples: room.subarray(0, 2 * ports * count) };
    };
    const write = (block: SampleBlock): void => send({ samples: lengthOf(block) }, block.samples);
    await propagateSignal(waveform, { length, read }, { ...job, warn }, () => write);
    send({ finished: true });
  } finally {
    source.close();
  }
}
