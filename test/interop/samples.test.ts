import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { launch, scratch, serving, xlchan } from '../support/cli.js';
import { take } from '../support/frames.js';
import { python } from '../support/interop.js';
import { PYTHON } from '../support/python.js';
import { startClient } from '../support/sockets.js';
import { range, sum } from '../support/stats.js';

describe('the examples', () => {
  /** Runs one against a new server, and gives what it printed and the totals that it left. */
  async function example(command, path, ...flags) {
    const { url } = await serving('serve', ...flags);
    const { code, stdout, stderr } = await launch(command, [path, url]).done;
    expect(code, stderr).toBe(0);
    const viewer = await startClient(url, { topics: ['scores'] });
    const [standing] = await new Promise((resolve) => viewer.scores$.subscribe(resolve));
    return { stdout, total: standing?.total };
  }
  const inPython = (name, ...flags) =>
    example(PYTHON, `clients/python/examples/${name}.py`, '--pace', 'lockstep', ...flags);
  const inNode = (name, ...flags) =>
    example(process.execPath, `dist/clients/typescript/examples/${name}.js`, ...flags);

  it('are all run here, but for the flowgraphs and the notebook, which have tests of their own', () => {
    expect(
      ['python', 'typescript'].flatMap((name) => readdirSync(`clients/${name}/examples`)).sort(),
    ).toEqual([
      'ber_curve.ipynb',
      'matched-filter.ts',
      'mmse_detector.py',
      'ofdm_packets.py',
      'subscriber.ts',
      'two_tones.grc',
      'visible_detector.py',
    ]);
  });

  it("the NumPy detector makes the built-in one's very errors", async () => {
    const { stdout, total } = await inPython('mmse_detector');
    expect(stdout).toMatch(/^NumPy MMSE +\d/m);
    expect(sum(total.submitted.bitErrors)).toBeGreaterThan(100);
    expect(total.submitted.bitErrors).toEqual(total.mmse_ls.bitErrors);
    total.submitted.evm.forEach((evm, user) => expect(evm).toBeCloseTo(total.mmse_ls.evm[user], 6));
  });

  it.each([[[]], [['--set', 'array.type=upa']]])(
    'knowing the regions beats a plain estimate %j',
    async (flags) => {
      const { total } = await inPython('visible_detector', ...flags);
      expect(sum(total.submitted.evm)).toBeLessThan(sum(total.mmse_ls.evm));
      expect(sum(total.submitted.evm)).toBeGreaterThan(sum(total.mmse.evm));
    },
  );

  it('the matched filter ties with MRC', async () => {
    const { total } = await inNode('matched-filter', '--pace', 'lockstep');
    expect([total.frames, total.submitted.bitErrors]).toEqual([100, total.mrc.bitErrors]);
  });

  it('the subscriber prints its reports', async () => {
    expect((await inNode('subscriber')).stdout.match(/ dB$/gm)).toHaveLength(20);
  });
});

describe('SigMF', () => {
  const flags = '--modulation 16qam --symbols 5 --pilots 17'.split(' ');

  async function rowsOnTheStream(pick) {
    const { url } = await serving('serve', '--pace', 'lockstep', '--from', 3);
    const link = { modulation: '16qam', symbols: 5, pilots: 17, truth: true };
    const frames = await take(await startClient(url, { lockstep: true, link }), 4);
    const row = (values, i, length) => [...values.subarray(2 * i * length, 2 * (i + 1) * length)];
    return (i) =>
      frames.flatMap(({ link }) => [...row(pick(link)[0], i, 17), ...row(pick(link)[1], i, 5)]);
  }

  it.each(['run.sigmf', `${'läng'.repeat(30)}.sigmf`, 'run.sigmf-meta'])(
    "%s holds the link topic's samples",
    async (name) => {
      const path = scratch()(name);
      await xlchan('run', 'live', '--from', 3, '--frames', 4, '--out', path, ...flags);
      expect(await python('read_sigmf.py', path)).toMatchObject({
        global: {
          'core:sample_rate': 22_000,
          'core:num_channels': 256,
          'xlchan:noise_variance': 0.001,
        },
        captures: [{ 'core:sample_start': 0, 'xlchan:frame_index': 3 }],
        rows: range(256).map(await rowsOnTheStream(({ yPilots, y }) => [yPilots, y])),
      });
    },
  );

  it('is made from a trace, for some antennas or for what was sent', async () => {
    const path = scratch();
    await xlchan('run', 'live', '--from', 3, '--frames', 4, '--out', path('run.mcap'));
    const converted = async (...more) => {
      await xlchan('convert', path('run.mcap'), path('a.sigmf'), '--force', ...flags, ...more);
      return (await python('read_sigmf.py', path('a.sigmf'))).rows;
    };
    expect(await converted('--antennas', '200,7-9')).toEqual(
      [200, 7, 8, 9].map(await rowsOnTheStream(({ yPilots, y }) => [yPilots, y])),
    );
    expect(await converted('--transmitted')).toEqual(
      range(16).map(await rowsOnTheStream(({ pilots, x }) => [pilots, x])),
    );
  });
});
