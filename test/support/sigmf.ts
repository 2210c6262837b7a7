// SigMF recordings of both kinds, made without a command.
import { onTestFinished } from 'vitest';
import { Export } from '../../src/files/export.js';
import { SignalExport } from '../../src/files/signals/signal-export.js';
import { exportContents } from '../../src/files/types.js';
import { loadScenario } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { Waveform } from '../../src/stream/waveform.js';
import { scratch } from './cli.js';
import { BUSY, framesOf } from './frames.js';
import { whiteBlock } from './waveforms.js';

/** Beyond both of the schema's limits. */
export const OPTICAL = { carrierHz: 1.934e14, 'evolution.stepSeconds': 1e-12 };

/** Of these frames, with 4 pilots and 3 symbols in each unless `options` says otherwise. */
export async function linkRecording(indices, set = {}, options = {}) {
  const path = scratch()('link.sigmf-meta');
  const scenario = loadScenario(BUSY, set);
  const contents = exportContents(liveSource(scenario), indices[0], indices.length);
  const file = await Export.open(path, contents, { pilots: 4, symbols: 3, ...options });
  onTestFinished(() => file.close());
  for (const frame of framesOf(scenario, indices)) await file.write(frame);
  await file.finish();
  return path;
}

export function waveformRecording(set, options) {
  const path = scratch()('waveform.sigmf-meta');
  const scenario = loadScenario(BUSY, set);
  const { settings } = new Waveform(liveSource(scenario), options, 0, { ports: 1, length: 5 });
  const file = new SignalExport(path, { settings, length: 5, scenario }, false);
  onTestFinished(() => file.close());
  file.write(whiteBlock(settings.outputs, 5));
  file.finish();
  return path;
}
