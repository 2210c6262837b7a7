import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadScenario, sweep } from '../../src/index.js';
import { csvOf } from '../../src/study/csv.js';
import { LogHistogram, Moments, ratioOf } from '../../src/statistics.js';
import { runBatch } from '../../src/study/trials.js';
import { scratch, SMALL_SCENARIO, xlchan } from '../support/cli.js';
import { BUSY, framesOf } from '../support/frames.js';
import { mean, normals, range, SIGMAS, standardError } from '../support/stats.js';

it("a batch's numbers do not depend on what its thread ran before, even on a failure", () => {
  const batch = (set, from, trials) => {
    const scenario = loadScenario(BUSY, { 'evolution.axis': 'independent', ...set });
    return [...runBatch({ scenario, measure: 'sinr', from, trials })];
  };
  const aged = { 'csi.ageSeconds': 0.002 };
  const whole = batch(aged, 0, 6);
  const trial = (n) => whole.slice(13 * n, 13 * (n + 1));
  for (const n of [5, 5, 2, 3]) expect(batch(aged, n, 1)).toEqual(trial(n));
  expect(batch({ ...aged, snrDb: 3 }, 3, 1)).not.toEqual(trial(3));
  expect(() => batch(aged, -1, 1)).toThrow(/frame index/);
  expect(batch(aged, 0, 6)).toEqual(whole);
});

it('gives the statistics of the frames of the independent axis', async () => {
  const set = { 'evolution.warmupSteps': 3 };
  const points = await sweep(BUSY, {
    vary: { snrDb: ['10', 20], 'users.coupling': ['FULL'] },
    set,
    trials: 21,
  });
  expect(points.map(({ values }) => Object.values(values))).toEqual([
    [10, 'full'],
    [20, 'full'],
  ]);
  const scenario = loadScenario(BUSY, {
    ...set,
    ...points[1].values,
    'evolution.axis': 'independent',
  });
  const frames = framesOf(scenario, range(21), { condition: true });
  for (const [name, of] of Object.entries({
    meanSinr: ({ sinr }) => mean(sinr.zf),
    minSinr: ({ sinr }) => Math.min(...sinr.zf),
    maxSinr: ({ sinr }) => Math.max(...sinr.zf),
    se: ({ se }) => se.zf,
  })) {
    const { value, high } = points[1][name].zf;
    expect(value / mean(frames.map(of))).toBeCloseTo(1, 12);
    // Student's 97.5% point for 20 degrees of freedom, from tables.
    expect((high - value) / standardError(frames.map(of))).toBeCloseTo(2.086, 3);
  }
  const sorted = frames.map((frame) => frame.conditionNumber).sort((a, b) => a - b);
  for (const [part, position] of [
    ['low', 5],
    ['value', 10],
    ['high', 15],
  ])
    expect(points[1].conditionNumber[part] / sorted[position]).toBeCloseTo(1, 3);
});

it('names a feature that is off, and warns of arrays that differ in size', async () => {
  const warnings = [];
  const vary = { array: [{ type: 'ula' }, { type: 'upa' }], csi: [null, 'on'] };
  const points = await sweep(BUSY, {
    vary,
    set: { 'evolution.warmupSteps': 1 },
    trials: 1,
    warn: (line) => warnings.push(line),
  });
  expect(points.map(({ values }) => values.csi)).toEqual(['off', 'on', 'off', 'on']);
  expect(warnings).toEqual([
    expect.stringContaining('the ULA has 24 antennas but the UPA has 256'),
  ]);
});

it('hears a request to stop while it reads the grid', async () => {
  const stop = new AbortController();
  const vary = { 'users.count': [1, 2, 3, 0] };
  const running = sweep(BUSY, { vary, trials: 1, signal: stop.signal });
  stop.abort(new Error('enough'));
  await expect(running).rejects.toThrow('enough');
});

it('has intervals that cover the truth 95% of the time', () => {
  const normal = normals('coverage');
  const runs = 3000;
  const covered = { mean: 0, median: 0, ratio: 0 };
  for (let run = 0; run < runs; run++) {
    const [moments, histogram] = [new Moments(), new LogHistogram()];
    for (let i = 0; i < 40; i++) moments.add(Float64Array.of(10 + normal(), 5 + normal()));
    for (let i = 0; i < 400; i++) histogram.add(Math.exp(3 * normal()));
    const [a, b] = moments.estimates();
    for (const [name, { low, high }, truth] of [
      ['mean', a, 10],
      ['median', histogram.median(), 1],
      ['ratio', ratioOf(a, b), 2],
    ])
      covered[name] += low <= truth && truth <= high;
  }
  for (const count of Object.values(covered))
    expect(Math.abs(count / runs - 0.95)).toBeLessThan(SIGMAS * Math.sqrt((0.95 * 0.05) / runs));
});

it('writes text as text, and what is infinite or unknown plainly', () => {
  expect(csvOf([{ a: '=1+1', b: { uniform: [-1, 2] }, c: -Infinity, d: NaN, e: -3 }])).toBe(
    'a,b,c,d,e\n\'=1+1,"{""uniform"":[-1,2]}",-inf,,-3\n',
  );
});

describe('the command', () => {
  it('reads ranges and laws, and plots a ZF that has collapsed', async () => {
    const path = scratch();
    const { code, stderr } = await xlchan(
      'sweep',
      ...SMALL_SCENARIO,
      '--vary',
      'users.count=8:40:48',
      '--vary',
      'clusters.taper.slope=0.1:0.1:0.3,{uniform: [1, 2]}',
      '--trials',
      1,
      '--out',
      path('a.csv'),
      '--plot',
      path('a.svg'),
    );
    expect(code, stderr).toBe(0);
    const csv = readFileSync(path('a.csv'), 'utf8');
    for (const part of ['\n8,0.3,mrc,1,', '\n48,"{""uniform"":[1,2]}",zf,1,-inf,,,'])
      expect(csv).toContain(part);
    const svg = readFileSync(path('a.svg'), 'utf8');
    for (const text of ['SINR (dB)', '>Users<', 'Scenario paper-dynamic', 'MMSE', 'A triangle'])
      expect(svg).toContain(text);
    expect(svg).not.toContain('NaN');
  });

  it('warns when birth and death would have no effect', async () => {
    const { stderr } = await xlchan(
      'sweep',
      ...SMALL_SCENARIO,
      '--set',
      'evolution.warmupSteps=0',
      '--trials',
      2,
      '--out',
      scratch()('a.csv'),
    );
    expect(stderr).toMatch(/^warning: birthDeath.clusters.* have no effect, .*start to settled/);
  });

  it.each([
    [['--vary', 'users.cont=1,2'], 2, 'did you mean "users.count"'],
    [['--vary', 'users.count=4,0'], 2, 'users.count must be a whole number from 1'],
    [['--vary', 'users.count=4,4'], 2, 'twice'],
    [['--vary', 'snrDb=0:0:5'], 2, 'a range is from:step:to'],
    [['--vary', 'snrDb=0:30:5'], 2, 'has only the value 0; did you mean 0:5:30?'],
    [['--vary', 'array.type=ula,upa'], 2, 'the ULA has 32 antennas but the UPA has 256'],
    [['--vary', 'radio.carrierOffsetHz=0,500', '--ber', 'qpsk'], 2, 'act only on waveforms'],
    [['--vary', 'users.speedMps=1,30'], 2, 'unless an estimate ages by csi.ageSeconds'],
    [['--vary', 'users={speedMps: 1},{speedMps: 30}'], 2, 'varying users cannot affect this study'],
    [
      ['--vary', 'users.coupling=keyhole,full', '--set', 'site=on'],
      2,
      'no scatterers of their own',
    ],
    [['--set', 'evolution={axis: array}'], 2, 'always uses the independent axis'],
    [['--vary', 'snrDb=0:0.1:50', '--vary', 'seed=1:1:100'], 2, 'more than 10000 points'],
    [['--vary', 'evolution.axis=time'], 2, 'always uses the independent axis'],
    [['--queue', 'http://127.0.0.1'], 2, 'such as redis://'],
  ])('refuses %j', async (flags, code, message) => {
    const path = scratch();
    expect(
      await xlchan('sweep', ...SMALL_SCENARIO, '--trials', 2, '--out', path('a.csv'), ...flags),
    ).toMatchObject({ code, stderr: expect.stringContaining(message) });
    expect(readdirSync(path())).toEqual([]);
  });
});

describe('a checkpoint of format version 1', () => {
  const FIXTURE = 'test/fixtures/version-1.checkpoint';
  const options = { vary: { 'users.count': [40, 2] }, set: { 'array.elements': 16 }, trials: 300 };

  it('resumes', async () => {
    const checkpoint = scratch()('a');
    copyFileSync(FIXTURE, checkpoint);
    const done = [];
    const resumed = await sweep('paper-dynamic', {
      ...options,
      checkpoint,
      onProgress: (count) => done.push(count),
    });
    expect([done[0] > 300, done[0] < 600]).toEqual([true, true]);
    const fresh = await sweep('paper-dynamic', options);
    resumed.forEach((point, i) =>
      expect(point.se.mmse.high / fresh[i].se.mmse.high).toBeCloseTo(1, 5),
    );
  });

  it.each([
    [{}, [expect.stringContaining('from an earlier release')]],
    [{ 'evolution.warmupSteps': 'users' }, []],
  ])('of live is finished as it was begun, with %j', async (step, wanted) => {
    const checkpoint = scratch()('a');
    copyFileSync('test/fixtures/version-1-live.checkpoint', checkpoint);
    const aged = (set, more) =>
      sweep('live', {
        vary: { 'users.count': [12, 2] },
        set: { 'array.elements': 16, ...set },
        trials: 300,
        ...more,
      });
    const [done, warnings] = [[], []];
    const resumed = await aged(step, {
      checkpoint,
      onProgress: (count) => done.push(count),
      warn: (line) => warnings.push(line),
    });
    expect([done[0] > 300, warnings]).toEqual([true, wanted]);
    const fresh = await aged({ 'evolution.warmupSteps': 'users' });
    resumed.forEach((point, i) =>
      expect(point.se.mmse.value / fresh[i].se.mmse.value).toBeCloseTo(1, 5),
    );
  });

  it.each([
    [(text) => text.slice(0, 200), 'damaged'],
    [(text) => text.replace('"count":300', '"count":301'), 'damaged'],
    [(text) => text.replace('"version":1', '"version":2'), 'needs a later xlchan'],
    [() => '{}', 'not a checkpoint'],
  ])('is refused and kept when it is not sound (%#)', async (spoil, message) => {
    const [checkpoint, text] = [scratch()('a'), spoil(readFileSync(FIXTURE, 'utf8'))];
    writeFileSync(checkpoint, text);
    await expect(sweep('paper-dynamic', { ...options, checkpoint })).rejects.toThrow(message);
    expect(readFileSync(checkpoint, 'utf8')).toBe(text);
  });
});
