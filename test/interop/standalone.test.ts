// Python with the engine as its child, and no server of the user's.
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { launch, scratch } from '../support/cli.js';
import { python } from '../support/interop.js';
import { succeeds } from '../support/manual.js';
import { PYTHON } from '../support/python.js';
import { until } from '../support/sockets.js';
import { SIGMAS } from '../support/stats.js';

const run = (name) => python('standalone_cases.py', name, scratch()());

it('generate gives the arrays of an .npz, and --truth survives a trace and a .mat', async () => {
  expect(await run('generate')).toEqual([expect.stringContaining('only a scenario or a trace')]);
});

it('an engine with threads waits for a Python that reads slowly', async () => {
  expect(await run('slow_reader')).toBe(true);
});

it('the covariance is that of the samples', async () => {
  expect(await run('covariance')).toBeLessThan(SIGMAS);
});

it("propagate gives the command's samples, and its warnings at the caller's line", async () => {
  expect(await run('propagate')).toEqual([
    ['xlchan: every sample of the input is 0', 'standalone_cases.py'],
    expect.stringMatching(/power is \d+\.\d dB above 1.*`level="measured"`.*`level=0`/),
    expect.stringContaining('but `axes` names 2'),
    true,
  ]);
});

it('H_est is what the receivers go by', async () => {
  expect(await run('estimates')).toContain('it needs csi in the scenario');
});

it('a nested setting and extends keep the rest of a section', async () => {
  expect(await run('merged')).toBe(true);
});

it('a curve gets more worlds where its intervals are rough', async () => {
  expect(await run('usual_trials')).toEqual([
    [500, 10_000],
    [false, true],
  ]);
});

it('emulate streams the same frames, and events carry its world forward', async () => {
  expect(await run('emulate')).toEqual({ kinds: 6, unset: [null, null, null], set: 24.5 });
});

it("the curve of a ZF detector follows from the SINRs, and is the sweep's", async () => {
  const gaps = await run('zero_forcing');
  expect(gaps).toHaveLength(3);
  expect(Math.max(...gaps)).toBeLessThan(SIGMAS);
});

it("faults are exceptions with the engine's message", async () => {
  expect(await run('faults')).toEqual(
    [
      /^InputError: no preset or file is called "lve"; did you mean "live"/,
      /^InputError: unknown key "users.cont"; did you mean "users.count"/,
      /^InputError: setting snrDb: snrDb must be a number .* not "inf"/,
      /^InputError: the result would take .* GB/,
      /^RefusalError: each user must be/,
      /^InputError: setting users.count:/,
      /^InputError: x has 17 rows of 99 samples, and the channel has 16 users/,
      /^InputError: each user must be a whole number from 0 to 15/,
      /^InputError: in trial 0 at 30 dB, the detector's result must be 4 users × 64 symbols, not 24 × 64/,
      /^InputError: .* holds NaN at user 0, symbol 0/,
      /^ZeroDivisionError/,
      /^StreamError: the engine has stopped/,
      /^EngineError: the engine was killed by signal 9/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

it('shows a progress bar if asked, and by default none in a log', async () => {
  expect(await run('progress')).toEqual([true, false]);
});

it('the paths for Sionna give the wideband H, and each keeps its place', async () => {
  expect(await run('impulse_responses')).toBeLessThan(1e-5);
});

/** A process that nobody has reaped has ended too. */
function isRunning(pid) {
  try {
    return !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

it.each([
  ['generate', 'SIGINT'],
  ['emulate', 'SIGINT'],
  ['generate', 'SIGKILL'],
  ['propagate', 'SIGKILL'],
  ['ber_curve', 'SIGKILL'],
  ['emulate', 'SIGKILL'],
])('%s leaves no process and no file after %s', async (kind, signal) => {
  const at = scratch();
  const env = { ...process.env, KIND: kind, TMPDIR: at() };
  const { child, output, done } = launch(
    PYTHON,
    ['test/interop/python/standalone_cases.py', 'busy', at()],
    { env },
  );
  const pid = Number(await until(() => /^\d+(?=\n)/.exec(output.stdout)?.[0]));
  expect(isRunning(pid)).toBe(true);
  child.kill(signal);
  await done;
  await until(() => !isRunning(pid));
  expect(readdirSync(at())).toEqual([]);
  if (signal === 'SIGINT') expect(output.stderr).toContain('KeyboardInterrupt');
});

it('the notebook goes from nothing to a plotted curve', async () => {
  const program = `
import json, sys, nbclient, nbformat
notebook = nbformat.read(sys.argv[1], 4)
nbclient.execute(notebook)
print(json.dumps([output for cell in notebook.cells for output in cell.get("outputs", [])]))`;
  const job = launch(PYTHON, ['-c', program, resolve('clients/python/examples/ber_curve.ipynb')], {
    cwd: scratch()(),
  });
  const shown = JSON.parse(await succeeds(job, 'the notebook')).map(({ data = {} }) => data);
  expect(shown.some((data) => data['text/plain']?.includes('Your detector'))).toBe(true);
  expect(shown.at(-1)['image/png'].length).toBeGreaterThan(20_000);
});
