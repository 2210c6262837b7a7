import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { launch, MAIN, scratch, serving } from '../support/cli.js';
import { save } from '../support/files.js';
import { python } from '../support/interop.js';
import { PYTHON } from '../support/python.js';

const TOLERANCE_DB = -50;
const scenario = loadScenario('multipath', {
  'array.elements': 24,
  'users.count': 4,
  radio: { carrierOffsetHz: [50, 0, -120, 0], timingOffsetSeconds: [0, 0, 2e-5, 0] },
});

async function run(name, command = (at) => ['serve', at('s.json')]) {
  const at = scratch();
  writeFileSync(at('s.json'), JSON.stringify(scenario));
  const { url } = await serving(...(await command(at)), '--pace', 'lockstep');
  return python('bridge_cases.py', name, url, at(), MAIN, at('s.json'));
}

it.each(['with_antennas', 'with_beams'])(
  'radios get what propagate gives, through every kind of restart, %s',
  async (name) => {
    const errors = await run(name);
    expect(Object.keys(errors)).toHaveLength(5);
    for (const [stage, each] of Object.entries(errors))
      expect(Math.max(...each), stage).toBeLessThan(TOLERANCE_DB);
  },
);

it.each(['antennas', 'beams'])(
  'a flowgraph on %s that is run again gets nothing of its last run, and its users stay aligned',
  async (kind) => {
    const errors = await run(`flowgraph_on_${kind}`);
    expect(errors).toHaveLength(10);
    expect(Math.max(...errors)).toBeLessThan(TOLERANCE_DB);
  },
);

it('--level moves the noise, bad samples become zeros, and a listener may leave', async () => {
  const { noiseDb, log } = await run('one_way');
  expect(Math.abs(noiseDb - (40 - 30))).toBeLessThan(0.1);
  expect(log).toMatch(
    /station 0,2: power 40\.0 dB, SNR 30\.0 dB; \d+ sample\(s\) so far were not finite/,
  );
  expect(log).toMatch(/downlink: [\d,]+ samples\/s/);
});

it('carries a trace to its end, and stops', async () => {
  const replay = async (at) => ['replay', await save(at('a.mcap'), liveSource(scenario), 0, 12)];
  expect(await run('to_the_end', replay)).toEqual([0, 12_016]);
});

const [A, B, C] = ['ipc://a', 'ipc://b', 'ipc://c'];

it.each([
  [`--station 0=${A} --terminal 0=,${B}`, 'keep the comma'],
  [`--station 3-1=${A}, --terminal 0=,${B}`, 'is not a list such as'],
  [`--station 0=${A}, --terminal 0,1=,${B}`, 'a terminal is one user'],
  [`--station 0=${A},${C} --terminal 0=,${B}`, 'station 0 has an RX address, but nothing'],
  [`--station 0=${A}, --terminal 0=,${A}`, 'address ipc://a is listed twice'],
  [`--station 0-3=${A}, --station 3=${C}, --terminal 0=,${B}`, 'antenna 3 is listed twice'],
  [`--antenna 0=${A} --user 0=${B} --beams zf`, 'beams and --antenna do not mix'],
  [`--station 0=${A},`, 'give a --terminal or a --user'],
])('refuses %s', async (flags, message) => {
  const { code, stderr } = await launch(
    PYTHON,
    ['-m', 'xlchan.bridge', '--sample-rate', 1e6, ...flags.split(' ')],
    { cwd: scratch()() },
  ).done;
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});
