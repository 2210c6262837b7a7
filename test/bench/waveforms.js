// A signal through the channel on one thread, beside NumPy and Sionna; then the command's scaling.
import { Buffer } from 'node:buffer';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { of, Subject, toArray, firstValueFrom } from 'rxjs';
import { evolve, loadScenario, propagate, synthesizePaths } from 'xlchan';
import { PYTHON, setup } from '../support/python.js';
import { median, runToEnd } from './common.js';
import { peersPython } from './peers.js';
import { inPython, race, rateOf, sized } from './turns.js';

const sampleRate = 7.68e6;
const USERS = 16;
const BLOCK = 1920;

export const scenario = sized('256x32', {
  'users.count': USERS,
  wideband: { subcarriers: 1, delaySpreadSeconds: 300e-9 },
});

const white = (entries) =>
  Float32Array.from({ length: 2 * entries }, () => Math.sqrt(6) * (Math.random() - 0.5));

/** Each turn goes on with the same signal, so the paths of every frame are made and counted. */
export function propagating(channel, ports, options, length = BLOCK) {
  const blocks$ = new Subject();
  blocks$.pipe(propagate(channel, { sampleRate, ...options })).subscribe();
  const block = { ports, samples: white(ports * length) };
  return async () => length * (await rateOf(() => blocks$.next(block)));
}

/** The others get the paths of two frames ready made, and a stretch of our output to match. */
async function task(channel, ports, options) {
  const frames = await firstValueFrom(of(0, 1).pipe(evolve(channel), synthesizePaths(), toArray()));
  const x = { ports, samples: white(ports * 256) };
  const quiet = { sampleRate, ...options, noise: false, between: 'linear' };
  const y = await firstValueFrom(of(x).pipe(propagate(channel, quiet)));
  const plain = (path) => ({ ...path, gains: [...path.gains] });
  const paths = frames.map((frame) => frame.paths.map(plain));
  return { scenario: channel, ...quiet, paths, x: [...x.samples], y: [...y.samples] };
}

async function scaling() {
  const folder = mkdtempSync(join(tmpdir(), 'xlchan-'));
  const [file, x, y] = ['s.json', 'x.cf32', 'y.npy'].map((name) => join(folder, name));
  const run = async (blocks, ...flags) => {
    writeFileSync(x, Buffer.concat(Array(blocks).fill(Buffer.from(white(USERS * 1000).buffer))));
    const runs = [];
    for (let turn = 0; turn < 3; turn++) {
      const { stdout, peakMb } = await runToEnd(
        'propagate',
        file,
        '--in',
        x,
        '--out',
        y,
        '--users',
        '0-15',
        '--sample-rate',
        sampleRate,
        '--json',
        '--force',
        ...flags,
      );
      runs.push({ seconds: (1000 * blocks) / JSON.parse(stdout).samplesPerSecond, peakMb });
    }
    const [seconds, peakMb] = ['seconds', 'peakMb'].map((key) =>
      median(runs.map((each) => each[key])),
    );
    console.log(
      `  ${1000 * blocks} samples ${flags.join(' ')}: ${seconds.toFixed(2)} s, ${peakMb} MB`,
    );
    return { seconds, peakMb };
  };
  try {
    writeFileSync(file, JSON.stringify(scenario));
    console.log('xlchan propagate, into an .npy file');
    const [short, long] = [await run(200), await run(2000)];
    await run(2000, '--workers', '2');
    return long.seconds < 12 * short.seconds && long.peakMb < 1.25 * short.peakMb;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const multipath = loadScenario('multipath');
const JOBS = {
  '16 users, 256 antennas, 4 paths each': [scenario, USERS, {}],
  'multipath, uplink': [multipath, USERS, {}],
  'multipath, downlink': [multipath, 256, { downlink: true }],
  'multipath, 16 ZF beams': [multipath, USERS, { beams: 'zf' }],
  'multipath, 2 MRC beams at 23.04 million samples/s': [
    loadScenario('multipath', { 'users.count': 2 }),
    2,
    { beams: 'mrc', sampleRate: 23.04e6 },
  ],
};

export default async function waveforms() {
  setup();
  let met = true;
  for (const [name, [channel, ports, options]] of Object.entries(JOBS)) {
    const given = await task(channel, ports, options);
    const peer = (python, way) => inPython(python, ['waveforms.py', way], channel, given);
    const turns = {
      xlchan: propagating(channel, ports, options, (options.sampleRate ?? sampleRate) / 2000),
      NumPy: await peer(PYTHON, 'numpy'),
      ...(channel === scenario && { Sionna: await peer(peersPython(), 'sionna') }),
    };
    const ratio = await race(`${name}, with noise`, turns, 7, 'samples');
    for (const other of Object.keys(turns).slice(1))
      console.log(`  xlchan is ${ratio('xlchan', other).toPrecision(3)} times ${other}`);
    met &&= ratio('xlchan', 'NumPy') >= 1.3;
  }
  return (await scaling()) && met;
}
