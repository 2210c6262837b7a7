import { readdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { copyCheckout, launch, scratch } from '../support/cli.js';
import { until } from '../support/sockets.js';

const PROGRAM = `
import { emulate, sweep, type Frame } from 'xlchan';
import { connect, type DeliveredFrame } from 'xlchan/client';

const client = await connect(process.argv[2], { lockstep: true });
const served: DeliveredFrame = (await client[Symbol.asyncIterator]().next()).value;
client.close();
const made: Frame[] = [];
for await (const frame of emulate('live', { frames: 1, workers: 2 })) made.push(frame);
const [point] = await sweep('live', { trials: 2 });
console.log(served.sinr!.zf[0] === made[0].sinr.zf[0], point.se.zf.value > 0);
// @ts-expect-error: the types are real.
export const wrong = (): unknown => emulate('live', { frames: 'one' });
`;

// XLCHAN_INSTALL names another source to try, such as a git URL.
it(
  'works when installed outside the checkout, without its optional packages',
  { timeout: 400_000 },
  async () => {
    const path = scratch();
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: process.env.REGISTRY_CERTS };
    const run = async (command, args, cwd = path()) => {
      const { code, stdout, stderr } = await launch(command, args, { cwd, env }).done;
      expect(code, stdout + stderr).toBe(0);
      return stdout;
    };
    await copyCheckout(path('copy'));
    await run('npm', ['pack', '--pack-destination', path()], path('copy'));
    const source =
      process.env.XLCHAN_INSTALL ?? path(readdirSync(path()).find((name) => name.endsWith('.tgz')));
    writeFileSync(path('package.json'), '{"type": "module"}');
    await run('npm', [
      'install',
      '--no-audit',
      '--no-fund',
      '--prefer-offline',
      ...(process.env.XLCHAN_INSTALL ? [] : ['--omit=optional']),
      source,
      '@types/node@20',
    ]);

    const xlchan = path('node_modules/.bin/xlchan');
    const { output } = launch(xlchan, ['serve', '--pace', 'lockstep', '--port', 0], {
      cwd: path(),
    });
    const [url] = await until(() => /http:\S+/.exec(output.stdout));
    for (const page of ['/', '/main.js', '/style.css'])
      expect((await fetch(url + page)).status).toBe(200);
    writeFileSync(path('program.ts'), PROGRAM);
    await run(
      resolve('node_modules/.bin/tsc'),
      '--strict --module nodenext --target es2023 --types node program.ts'.split(' '),
    );
    expect(await run(process.execPath, ['program.js', url])).toBe('true true\n');
    await run(xlchan, ['reproduce', 7, '--out', 'figures']);
    if (process.env.XLCHAN_INSTALL) return;
    expect(
      (await launch(xlchan, ['worker', '--queue', 'redis://127.0.0.1:1']).done).stderr,
    ).toContain('optional packages');
  },
);
