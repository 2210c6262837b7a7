import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { expect, it } from 'vitest';
import { copyCheckout, launch, MAIN, scratch } from '../support/cli.js';
import { succeeds } from '../support/manual.js';
import { PYTHON } from '../support/python.js';
import { until } from '../support/sockets.js';

const THREE_LINES = `
import numpy, xlchan
H = xlchan.generate("live", frames=50)["H"]
print(numpy.array_equal(H, numpy.load("run.npy")))`;

const THREADS = `
import numpy, xlchan
print(xlchan.generate(frames=3, workers=2)["H"].shape, xlchan.propagate("live", numpy.ones(99), 1e6, workers=2).shape)
print(xlchan.ber_curve(None, trials=3).trials, next(xlchan.emulate()).index)`;

const WITHOUT_ENGINE = `
import xlchan
print(next(iter(xlchan.read_trace("a.mcap"))).H.shape)
try:
    xlchan.generate()
except xlchan.EngineError as error:
    print(error)`;

it(
  'a wheel carries the engine, and the client works without it',
  { timeout: 600_000 },
  async () => {
    const at = scratch();
    const start = (command, args, PATH = process.env.PATH) =>
      launch(command, args, { cwd: at(), env: { ...process.env, PATH } });
    const run = (...job) => succeeds(start(...job), job.join(' '));
    for (const folder of ['nothing', 'node-alone']) mkdirSync(at(folder));
    symlinkSync(process.execPath, at('node-alone/node'));
    const [nothing, nodeAlone] = [at('nothing'), at('node-alone')];

    await copyCheckout(at('copy'));
    const wheel = async (folder, path) => {
      await run(
        PYTHON,
        [
          '-m',
          'pip',
          'wheel',
          '--no-deps',
          '--no-build-isolation',
          '-w',
          folder,
          at('copy/clients/python'),
        ],
        path,
      );
      return at(`${folder}/${readdirSync(at(folder))[0]}`);
    };
    const [whole, bare] = [await wheel('whole'), await wheel('bare', nothing)];
    rmSync(at('copy'), { recursive: true });
    await run(PYTHON, ['-m', 'venv', 'venv']);
    const [python, xlchan, pip] = ['python', 'xlchan', 'pip'].map((name) => at(`venv/bin/${name}`));
    for (const out of ['run.npy', 'a.mcap'])
      await run(process.execPath, [MAIN, 'run', 'live', '--frames', 50, '--out', out]);

    await run(pip, ['install', bare]);
    expect(await run(python, ['-c', WITHOUT_ENGINE], nothing)).toMatch(
      /^\(256, 16\)\n.*needs Node.*https:\/\/nodejs.org/,
    );
    expect(await start(xlchan, ['--version'], nothing).done).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^xlchan: [^\n]*nodejs.org[^\n]*\n$/),
    });
    const advice = await run(python, ['-c', WITHOUT_ENGINE], nodeAlone);
    expect(advice).toContain('because Node and npm were not on the path');

    await run(pip, ['install', whole, .../`(--force.*?)`/.exec(advice)[1].split(' ')]);
    expect(await run(python, ['-c', THREE_LINES], nodeAlone)).toBe('True\n');
    expect(await run(python, ['-c', THREADS], nodeAlone)).toBe('(3, 256, 16) (256, 99)\n3 0\n');
    await run(
      xlchan,
      [
        'sweep',
        'live',
        '--vary',
        'snrDb=0,9',
        '--ber',
        'qpsk',
        '--trials',
        3,
        '--out',
        'a.csv',
        '--plot',
        'a.svg',
      ],
      nodeAlone,
    );
    expect(existsSync(at('a.svg'))).toBe(true);
    const { output } = start(xlchan, ['serve', '--pace', 'lockstep', '--port', 0], nodeAlone);
    const [url] = await until(() => /http:\S+/.exec(output.stdout));
    for (const page of ['/', '/main.js', '/metrics'])
      expect((await fetch(url + page)).status).toBe(200);
  },
);
