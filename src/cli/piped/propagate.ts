// A whole signal through the channel. It asks Python for the input a stretch at a time.
import type { WaveformOptions } from '../../signal/waveform/types.js';
import { measureWhole, propagateWhole } from '../../jobs/propagate.js';
import { floatsOf } from '../../wire/bytes.js';
import { channelSource, waveformFor } from '../../jobs/channel-source.js';
import type { InputFlags } from '../flags/input-flags.js';
import { silenceWarning, signalSummary } from '../signal-summary.js';
import { warn } from '../terminal.js';
import { type Job, receive, send } from './pipe.js';

interface PropagateJob extends Job, InputFlags, WaveformOptions {
  readonly from?: number;
  readonly shape: readonly [ports: number, length: number];
}

export async function propagate(job: PropagateJob): Promise<void> {
  const [ports, length] = job.shape;
  const source = await channelSource(job.scenario, job);
  try {
    const waveform = waveformFor(job.scenario, source, { ports, length, name: 'x' }, job);
    send({ outputs: waveform.settings.outputs });
    const read = (first: number, count: number): { ports: number; samples: Float32Array } => {
      send({ wanted: [first, first + count] });
      return { ports, samples: floatsOf(receive()[1]) };
    };
    const input = await measureWhole(waveform, { length, read });
    const { settings } = waveform;
    let outputEnergy = 0;
    for await (const { samples, energy } of propagateWhole(
      waveform,
      { length, read },
      job.workers,
    )) {
      send({ samples: samples.length / (2 * settings.outputs) }, samples);
      outputEnergy += energy;
    }
    const totals = { samples: length, input, outputEnergy, seconds: NaN };
    const warning = silenceWarning(signalSummary(settings, totals));
    if (warning) warn(warning);
    send({ finished: true });
  } finally {
    source.close();
  }
}
