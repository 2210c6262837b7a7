// What decides a trial's numbers. A sweep uses only the workers whose build is its own.
import { createHash } from 'node:crypto';
import { type Overrides, ScenarioLoader } from '../../scenario/load.js';
import { linkSettings } from '../../signal/link/settings.js';
import { streamInfoOf } from '../../stream/stream-info.js';
import { runBatch } from '../trials.js';
import { codeDigest } from './code-digest.js';

/** Raise it with any change to what a sweep and its workers keep in Redis. */
const PROTOCOL = 2;

/** Small trials that reach most of the arithmetic, which is partly Node's. */
const PROBES: Record<string, Overrides> = {
  'near-field': { 'array.elements': 16, snrDb: 40, csi: 'on' },
  multipath: { 'array.elements': 16, 'wideband.subcarriers': 2 },
  'paper-upa': { 'array.columns': 4, 'array.rows': 4, 'clusters.count': 4, snrDb: -13 },
  'semi-urban': {},
};

function probeDigest(): string {
  const hash = createHash('sha256');
  for (const [preset, set] of Object.entries(PROBES)) {
    const { scenario } = new ScenarioLoader(preset).load({
      ...set,
      'users.count': 3,
      'evolution.axis': 'independent',
    });
    const link = linkSettings({ symbols: 4 }, streamInfoOf(scenario));
    // As text, since the bits of a NaN depend on the processor.
    hash.update(runBatch({ scenario, measure: 'sinr', from: 0, trials: 2, link }).join());
  }
  return hash.digest('hex');
}

/** A digest of the code and one of its results here, as in `2.3f9c0a1b22de-77e0c41d`. */
export function buildName(code = codeDigest()): string {
  return `${PROTOCOL}.${code.slice(0, 12)}-${probeDigest().slice(0, 8)}`;
}

/** Says how a peer's build differs from this one, and what to do. */
export function mismatch(theirs: string, ours: string): string {
  const advice =
    theirs.split('-')[0] === ours.split('-')[0]
      ? `the same code gives other numbers there, so use the same Node on both (here it is ${process.version})`
      : 'install xlchan from the same source on both, with the same dependencies';
  return `it has another build of xlchan (${theirs}, and this is ${ours}); ${advice}`;
}
