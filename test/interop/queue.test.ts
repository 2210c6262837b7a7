import { once } from 'node:events';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { resolve } from 'node:path';
import { Redis } from 'ioredis';
import { expect, it, onTestFinished } from 'vitest';
import { launch, scratch, start, xlchan } from '../support/cli.js';
import { until } from '../support/sockets.js';

const SWEEP = 'sweep paper-dynamic --vary users.count=8,32 --trials 1500 --out'.split(' ');

async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await new Promise((done) => server.close(done));
  return port;
}

async function startRedis(port) {
  const job = launch('redis-server', [
    '--port',
    port,
    '--bind',
    '127.0.0.1',
    '--save',
    '',
    '--requirepass',
    'secret',
  ]);
  await until(() => job.output.stdout.includes('Ready to accept'));
  const url = `redis://:secret@127.0.0.1:${port}`;
  const client = new Redis(url).on('error', () => undefined);
  onTestFinished(() => client.disconnect());
  return { ...job, url, client };
}

async function expectLocalBytes(path, job) {
  const { code, stderr } = await job.done;
  expect(code, stderr).toBe(0);
  expect(stderr).not.toContain('secret');
  await xlchan(...SWEEP, path('local.csv'));
  expect(readFileSync(path('queued.csv'), 'utf8')).toBe(readFileSync(path('local.csv'), 'utf8'));
}

const active = async ({ client }) => client.llen((await client.keys('bull:*:active'))[0] ?? 'none');

it('waits for workers, and gives the same bytes when one of two is killed midway', async () => {
  const [path, redis] = [scratch(), await startRedis(await freePort())];
  const job = start(...SWEEP, path('queued.csv'), '--queue', redis.url);
  await until(() => job.output.stderr.includes('no worker serves'));
  const [doomed, survivor] = [1, 2].map(() =>
    start('worker', '--queue', redis.url, '--workers', 1),
  );
  // Each holds two batches at a time.
  await until(async () => (await active(redis)) === 4);
  doomed.child.kill('SIGKILL');
  await expectLocalBytes(path, job);
  expect(await redis.client.keys('bull:*:trials-*')).toEqual([]);
  survivor.child.kill('SIGINT');
  expect((await survivor.done).code).toBe(0);
});

it('outlasts a Redis that restarts with nothing saved', async () => {
  const [path, port] = [scratch(), await freePort()];
  const redis = await startRedis(port);
  start('worker', '--queue', redis.url);
  const job = start(...SWEEP, path('queued.csv'), '--queue', redis.url);
  await until(() => active(redis));
  redis.child.kill('SIGKILL');
  await until(() => job.output.stderr.includes('lost Redis'));
  await startRedis(port);
  await expectLocalBytes(path, job);
});

it('refuses a worker of another version, and can be stopped while Redis is away', async () => {
  const [path, redis] = [scratch(), await startRedis(await freePort())];
  cpSync('dist', path('dist'), { recursive: true });
  symlinkSync(resolve('node_modules'), path('node_modules'));
  writeFileSync(
    path('package.json'),
    JSON.stringify({ ...JSON.parse(readFileSync('package.json', 'utf8')), version: '0.0.1' }),
  );
  const worker = launch(process.execPath, [
    path('dist/src/cli/main.js'),
    'worker',
    '--queue',
    redis.url,
  ]);
  await until(() => redis.client.zcard('xlchan:workers'));
  const job = start(...SWEEP, path('queued.csv'), '--queue', redis.url);
  expect(await worker.done).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/refused: .* this worker 0.0.1/),
  });
  await until(() => job.output.stderr.includes('no worker serves'));
  expect(await redis.client.keys('bull:*:completed')).toEqual([]);
  redis.child.kill('SIGKILL');
  await until(() => job.output.stderr.includes('lost Redis'));
  job.child.kill('SIGINT');
  expect((await job.done).code).toBe(130);
});

it('fails at once if Redis is not there, or does not take the password', async () => {
  const port = await freePort();
  const failures = (url) =>
    Promise.all([
      xlchan(...SWEEP, scratch()('a.csv'), '--queue', url),
      xlchan('worker', '--queue', url),
    ]);
  const both = (cause) => Array(2).fill({ code: 1, stderr: expect.stringMatching(cause) });
  expect(await failures(`redis://127.0.0.1:${port}`)).toMatchObject(
    both(/^xlchan: cannot reach Redis .* nothing is listening there\n$/),
  );
  await startRedis(port);
  expect(await failures(`redis://:wrong@127.0.0.1:${port}`)).toMatchObject(
    both(/^xlchan: cannot reach Redis .*WRONGPASS.*\n$/),
  );
});
