import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { loadScenario } from '../../src/index.js';
import { jsonLines, launch, scratch, serving, start, xlchan } from '../support/cli.js';
import { framesOf } from '../support/frames.js';
import { until } from '../support/sockets.js';
import { decibels, mean, range } from '../support/stats.js';

describe('scenario', () => {
  it('lists the presets', async () => {
    const names = (await xlchan('scenario')).stdout.match(/^\S+/gm);
    expect(names).toEqual([
      'live',
      'near-field',
      'wideband',
      'multipath',
      'semi-urban',
      'paper-static',
      'paper-upa',
      'paper-quasi-static',
      'paper-dynamic',
    ]);
  });

  it('prints one in full, with the settings applied', async () => {
    const { stdout } = await xlchan(
      'scenario',
      'live',
      '--seed',
      7,
      '--set',
      'array.type=upa',
      '--set',
      'clusters.azimuthDeg={normal: {mean: -5, sigma: 2}}',
    );
    const overrides = {
      seed: 7,
      array: { type: 'upa' },
      'clusters.azimuthDeg': { normal: { mean: -5, sigma: 2 } },
    };
    expect(parse(stdout)).toEqual(loadScenario('live', overrides));
  });
});

describe('run', () => {
  const expected = framesOf('live', range(41, 100), { condition: true });
  const args = ['run', 'live', '--frames', 41, '--from', 100, '--condition'];

  it('summarises the frames', async () => {
    const summary = JSON.parse((await xlchan(...args, '--json', '--workers', 2)).stdout);
    expect(summary.meanSe.zf).toBeCloseTo(mean(expected.map(({ se }) => se.zf)), 9);
    expect(summary.meanSinrDb.mrc).toBeCloseTo(
      decibels(mean(expected.map(({ sinr }) => mean(sinr.mrc)))),
      9,
    );
    const median = expected.map(({ conditionNumber }) => conditionNumber).sort((a, b) => a - b)[20];
    expect(summary.medianConditionNumber / median).toBeCloseTo(1, 3);
  });

  it('writes .csv with a row for each user in each frame', async () => {
    const path = scratch()('out.CSV');
    await xlchan(...args, '--out', path);
    const [header, ...rows] = readFileSync(path, 'utf8').trimEnd().split('\n');
    expect(header).toBe(
      'index,time,user,sinr_mrc,sinr_zf,sinr_mmse,se_mrc,se_zf,se_mmse,clusters,rank,condition_number',
    );
    expect(rows).toHaveLength(41 * 16);
    const { time, sinr, se, clusters, rank, conditionNumber } = expected[2];
    const row = [
      102,
      time,
      5,
      sinr.mrc[5],
      sinr.zf[5],
      sinr.mmse[5],
      se.mrc,
      se.zf,
      se.mmse,
      clusters,
      rank,
      conditionNumber,
    ];
    expect(rows[2 * 16 + 5].split(',').map(Number)).toEqual(row);
  });

  it('writes .jsonl with a line for each frame', async () => {
    const path = scratch()('out.jsonl');
    await xlchan(...args, '--out', path);
    const lines = jsonLines(readFileSync(path, 'utf8'));
    expect(lines.map(({ sinr, events }) => [sinr.mmse, events])).toEqual(
      expected.map(({ sinr, events }) => [[...sinr.mmse], events]),
    );
  });

  it('writes an infinite condition number as inf and null', async () => {
    const path = scratch();
    const empty = [
      'run',
      'live',
      '--frames',
      1,
      '--from',
      1e6,
      '--set',
      'birthDeath.clusters.birthRate=0',
      '--condition',
    ];
    await Promise.all(['a.csv', 'a.jsonl'].map((name) => xlchan(...empty, '--out', path(name))));
    expect(readFileSync(path('a.csv'), 'utf8')).toMatch(/,0,0,inf\n$/);
    expect(JSON.parse(readFileSync(path('a.jsonl'), 'utf8')).conditionNumber).toBeNull();
  });

  it('keeps an existing file without --force, and when it is interrupted', async () => {
    const path = scratch();
    writeFileSync(path('a.npz'), 'precious');
    expect(await xlchan(...args, '--out', path('a.npz'))).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--force'),
    });
    const job = start('run', 'live', '--frames', 20_000, '--out', path('a.npz'), '--force');
    await until(() => readdirSync(path()).length === 2);
    job.child.kill('SIGINT');
    expect((await job.done).code).toBe(130);
    expect([readdirSync(path()), readFileSync(path('a.npz'), 'utf8')]).toEqual([
      ['a.npz'],
      'precious',
    ]);
  });
});

it.each([
  ['run live', "required option '--frames <n>'"],
  ['run live --frames 1.5', 'whole number'],
  ['run absent.yaml --frames 1', 'cannot read absent.yaml: no such file'],
  ['run live --frames 1 --set users.cont=3', 'did you mean "users.count"?'],
  ['run live --frames 1 --set seed', '--set takes key.path=value'],
  ['run live --frames 1 --out a.xls', 'the name must end in'],
  ['run live --frames 1 --out absent/a.csv', 'cannot write absent/a.csv: no such file'],
  ['serve --host 0.0.0.0', 'needs --token'],
  ['serve --clients 2', 'needs --pace lockstep'],
  ['watch ftp://127.0.0.1', 'not an address'],
  ['sevre', 'Did you mean serve?'],
])('exits with 2 and no stack trace on "%s"', async (line, message) => {
  const { code, stdout, stderr } = await xlchan(...line.split(' '));
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

describe('serve and watch', () => {
  it('show SINR, births and deaths, and end cleanly', async () => {
    const server = await serving(
      'serve',
      '--pace',
      'lockstep',
      '--set',
      'evolution.stepSeconds=0.1',
    );
    const { code, stdout } = await xlchan('watch', server.url, '--frames', 50, '--lockstep', 'me');
    expect(code).toBe(0);
    expect(stdout.match(/MMSE SINR, dB:( \S+){16}\n/g)).toHaveLength(50);
    expect(stdout).toMatch(/cluster \d+ born[^]*cluster \d+ died/);
    server.child.kill('SIGTERM');
    expect((await server.done).code).toBe(0);
    expect(await xlchan('watch', server.url)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no server is listening'),
    });
  });

  it("print the library's numbers with --json", async () => {
    const { url } = await serving('serve', '--token', 'secret');
    const lines = jsonLines(
      (await xlchan('watch', url, '--frames', 5, '--json', '--token', 'secret')).stdout,
    );
    const expected = framesOf('live', range(5, lines[0].index));
    expect(lines.map(({ sinr }) => sinr.zf)).toEqual(expected.map(({ sinr }) => [...sinr.zf]));
  });

  it('feed the example subscriber', async () => {
    const { url } = await serving('serve', '--pace', 'fast');
    const { code, stdout } = await launch(process.execPath, [
      'dist/clients/typescript/examples/subscriber.js',
      url,
    ]).done;
    expect([code, stdout.match(/ dB\n/g).length]).toEqual([0, 20]);
  });
});
