import { once } from 'node:events';
import {
  appendFileSync,
  cpSync,
  existsSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { connect } from 'node:net';
import { resolve } from 'node:path';
import { createServer } from 'node:tls';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { sweep } from '../../src/index.js';
import { csvOf, sweepRows } from '../../src/study/csv.js';
import { onQueue } from '../../src/study/queue/client.js';
import { connectRedis } from '../../src/study/queue/redis.js';
import { launch, MAIN, scratch, xlchan } from '../support/cli.js';
import { freePort, makeCertificate, startCluster, startRedis } from '../support/redis.js';
import { sleep, until } from '../support/sockets.js';

/** With the seeds below, this makes sixty quick batches. */
const SET = { 'array.elements': 16, 'clusters.count': 4, 'evolution.warmupSteps': 1 };
const SHORT = [
  'paper-dynamic',
  ...Object.entries(SET).flatMap(([key, value]) => ['--set', `${key}=${value}`]),
  ...'--vary seed=1:1:60 --trials 12'.split(' '),
];
/** One trial of this takes minutes. */
const ENDLESS = [
  ...'wideband --trials 2000 --ber qpsk --set array.elements=4096 --set users.count=2048'.split(
    ' ',
  ),
  ...'--set wideband.subcarriers=1 --set csi=on'.split(' '),
];

let localCsv;
beforeAll(async () => {
  const seed = Array.from({ length: 60 }, (_, i) => i + 1);
  localCsv = csvOf(
    sweepRows(await sweep('paper-dynamic', { set: SET, vary: { seed }, trials: 12 })),
  );
});

const HASTY = 'test/support/hasty-queue.js';
/** The command itself, which keeps the real times. */
const REAL = { main: MAIN };

function start(args, { timing = {}, env = {}, main = HASTY, preload = [] } = {}) {
  const job = launch(process.execPath, [...preload, main, ...args], {
    env: { ...process.env, ...env, QUEUE_TIMING: JSON.stringify(timing) },
  });
  const says = (text) => until(() => job.output.stderr.includes(text));
  return { ...job, says };
}

const startWorker = (url, options) => start(['worker', '--queue', url, '--workers', 1], options);

function startSweep(url, { args = SHORT, out = scratch()('a.csv'), ...options } = {}) {
  return { ...start(['sweep', ...args, '--out', out, '--queue', url], options), out };
}

async function expectLocalBytes(job) {
  const { code, stderr } = await job.done;
  expect(code, stderr).toBe(0);
  expect(stderr).not.toContain('secret');
  expect(readFileSync(job.out, 'utf8')).toBe(localCsv);
}

/** How many batches are in these of BullMQ's lists and sets, over all sweeps. */
async function batches({ client }, states = ['wait', 'active', 'completed']) {
  const counts = client.multi();
  for (const state of states) {
    for (const key of await client.keys(`xlchan:*:${state}`))
      counts[state === 'completed' ? 'zcard' : 'llen'](key);
  }
  return (await counts.exec()).reduce((sum, [, count]) => sum + count, 0);
}
const taken = (redis) => batches(redis, ['active']);
/** The keys other than those that say who is there. */
const queueKeys = async ({ client }) =>
  (await client.keys('*')).filter((key) => !key.startsWith('xlchan:{queue}:peers'));
const usedMemory = async ({ client }) =>
  Number(/used_memory:(\d+)/.exec(await client.info('memory'))[1]);
const count = (job, text) => job.output.stderr.split(text).length - 1;

it('waits for workers, and gives the same bytes when one is killed midway', async () => {
  const redis = await startRedis();
  const job = startSweep(redis.url, REAL);
  await job.says('no worker serves');
  const doomed = startWorker(redis.url, REAL);
  await until(() => taken(redis));
  doomed.child.kill('SIGKILL');
  const survivor = startWorker(redis.url, REAL);
  await expectLocalBytes(job);
  survivor.child.kill('SIGINT');
  expect((await survivor.done).code).toBe(0);
  // The killed worker's key expires.
  await until(async () => (await redis.client.dbsize()) === 1);
  expect(await redis.client.keys('*')).toEqual(['xlchan:{queue}:peers']);
});

it("drops a killed sweep's batches, even in mid-trial, or leaves them to the next to come", async () => {
  const redis = await startRedis();
  const [worker, dead] = [startWorker(redis.url), startSweep(redis.url, { args: ENDLESS })];
  await until(async () => (await taken(redis)) === 2 && (await batches(redis)) === 1024);
  dead.child.kill('SIGKILL');
  await expectLocalBytes(startSweep(redis.url));
  expect(await batches(redis)).toBe(0);

  const last = startSweep(redis.url, { args: ENDLESS });
  await until(() => taken(redis));
  for (const { child } of [worker, last]) child.kill('SIGKILL');
  const keys = await redis.client.keys('xlchan:{queue}:peers:*');
  const lives = await Promise.all(keys.map((key) => redis.client.pttl(key)));
  expect(lives.map((ms) => ms >= 0 && ms <= 1500)).toEqual([true, true]);
  // The dead sweep's batches fill Redis, so they must go before anything is written.
  await until(async () => (await redis.client.exists(keys)) === 0);
  const used = await usedMemory(redis);
  await redis.client.config('SET', 'maxmemory', used - 50_000);
  startWorker(redis.url);
  await until(async () => (await queueKeys(redis)).length === 0);
  await until(async () => (await redis.client.scard('xlchan:{queue}:peers')) === 1);
});

it('takes back the batches of a stopped worker, and fails one that is lost too often', async () => {
  const redis = await startRedis();
  const args = ENDLESS.with(ENDLESS.indexOf('--trials') + 1, '1');
  const [job, stopped] = [startSweep(redis.url, { args }), startWorker(redis.url)];
  await until(() => taken(redis));
  stopped.child.kill('SIGINT');
  expect((await stopped.done).code).toBe(0);
  expect(await taken(redis)).toBe(0);

  // BullMQ counts a job's stalls in this field.
  const [first] = await redis.client.keys('*:batch-1');
  expect(await redis.client.hincrby(first, 'stc', 4)).toBe(4);
  const doomed = startWorker(redis.url);
  await until(() => taken(redis));
  doomed.child.kill('SIGKILL');
  startWorker(redis.url);
  expect(await job.done).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('too many workers were lost near trial 0'),
  });
});

it('fails a batch that names a file, which the worker does not read', async () => {
  const [redis, file] = [await startRedis(), scratch()('a.yaml')];
  writeFileSync(file, 'seed: 1');
  startWorker(redis.url);
  const executor = await onQueue(redis.url, () => undefined);
  onTestFinished(() => executor.close());
  const run = (scenario) => executor.run({ scenario, measure: 'sinr', from: 0, trials: 1 });
  await Promise.all([
    expect(run(file)).rejects.toThrow(/unknown/i),
    expect(run({ extends: file })).rejects.toThrow('extends'),
  ]);
});

it('runs on a cluster of one node', async () => {
  const [{ url }] = await startCluster(1);
  startWorker(url);
  await expectLocalBytes(startSweep(url));
});

it('finds its node in a cluster of three from any other, and follows its slot', async () => {
  const nodes = await startCluster(3);
  const slot = await nodes[0].client.cluster('KEYSLOT', 'xlchan:{queue}');
  const [owner] = nodes.splice(Math.floor((3 * slot) / 16384), 1);
  const worker = startWorker(nodes[0].url);
  const job = startSweep(nodes[1].url);
  await until(() => taken(owner));
  expect(job.output.stderr + worker.output.stderr).not.toMatch(/MOVED|lost Redis|refuses/);
  // The slot moves without its keys.
  const heir = await nodes[0].client.cluster('MYID');
  await nodes[0].client.cluster('SETSLOT', slot, 'IMPORTING', await owner.client.cluster('MYID'));
  await nodes[0].client.cluster('SETSLOT', slot, 'NODE', heir);
  await expectLocalBytes(job);
  expect(job.output.stderr).toContain('lost batches');
});

it('outlasts being suspended, and a Redis that is flushed and restarted', async () => {
  const redis = await startRedis();
  const job = startSweep(redis.url);
  await until(() => batches(redis));
  // It is suspended between a question and its answer.
  redis.child.kill('SIGSTOP');
  await sleep(200);
  job.child.kill('SIGSTOP');
  redis.child.kill('SIGCONT');
  await until(async () => (await redis.client.keys('*:peers:*')).length === 0);
  job.child.kill('SIGCONT');
  await job.says('sent again: the sweep was out of touch');
  await until(() => batches(redis));
  await redis.client.flushall();
  await job.says('sent again: it was flushed or restarted');
  const worker = startWorker(redis.url);
  await until(() => taken(redis));
  redis.child.kill('SIGKILL');
  await Promise.all([job.says('lost Redis'), worker.says('lost Redis')]);
  await startRedis([], redis.port);
  await expectLocalBytes(job);
});

it('says that Redis evicts its batches, and gives the same bytes', async () => {
  const redis = await startRedis();
  const job = startSweep(redis.url);
  await until(() => batches(redis));
  // All keys go at once, and no command of the sweep's comes between and is refused.
  await redis.client
    .pipeline()
    .config('SET', 'maxmemory-policy', 'allkeys-lru', 'maxmemory-eviction-tenacity', 100)
    .config('SET', 'maxmemory', 1)
    .config('SET', 'maxmemory', 0)
    .exec();
  await job.says('evicts keys (allkeys-lru)');
  startWorker(redis.url);
  // Each kind of key goes alone in turn, as it may under any policy.
  for (const pattern of ['*:batch-*[05]', '*:wait', '*:active', '*:lock', '*:peers', '*:peers:*']) {
    await until(async () => job.child.exitCode !== null || (await taken(redis)));
    for (const key of await redis.client.keys(pattern)) await redis.client.del(key);
  }
  await expectLocalBytes(job);
});

it('reports a Redis that is full or read-only once, and goes on when it is mended', async () => {
  const redis = await startRedis(['--maxmemory', 1]);
  const both = [startSweep(redis.url), startWorker(redis.url)];
  const rejected = async (kind) =>
    new RegExp(`errorstat_${kind}:count=\\d\\d`).test(await redis.client.info('errorstats'));
  await Promise.all(both.map((job) => job.says('out of memory')));
  await until(() => rejected('OOM'));
  await redis.client.replicaof('127.0.0.1', await freePort());
  await redis.client.config('SET', 'maxmemory', 0);
  await Promise.all(both.map((job) => job.says('read-only replica')));
  await until(() => rejected('READONLY'));
  await redis.client.replicaof('NO', 'ONE');
  await expectLocalBytes(both[0]);
  for (const job of both)
    expect([count(job, 'out of memory'), count(job, 'read-only')]).toEqual([1, 1]);
});

it('posts fewer batches to a Redis that has no room for all', async () => {
  // Redis's histogram for each command in use would take all the room.
  const redis = await startRedis(['--latency-tracking', 'no']);
  await redis.client.config('SET', 'maxmemory', (await usedMemory(redis)) + 300_000);
  const job = startSweep(redis.url, { args: ENDLESS });
  await job.says('out of memory');
  await until(() => batches(redis));
  expect(await batches(redis)).toBeLessThan(1024);
  job.child.kill('SIGINT');
  await job.done;
  startWorker(redis.url);
  await expectLocalBytes(startSweep(redis.url));
});

it('gives up on a Redis that goes on refusing', async () => {
  const redis = await startRedis(['--maxmemory', 1]);
  expect(await startSweep(redis.url, { timing: { patience: 300 } }).done).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/xlchan: gave up on Redis .* out of memory/),
  });
});

it('can be stopped while Redis hangs, and leaves a checkpoint that resumes', async () => {
  const redis = await startRedis();
  // Neither may wait for these.
  const timing = { answer: 600_000, connect: 600_000 };
  const [job, worker] = [startSweep(redis.url, { timing }), startWorker(redis.url, { timing })];
  await until(async () => (await taken(redis)) && (await batches(redis)) < 55);
  redis.child.kill('SIGSTOP');
  const asked = performance.now();
  for (const { child } of [job, worker]) child.kill('SIGINT');
  expect([(await job.done).code, (await worker.done).code]).toEqual([130, 0]);
  expect(performance.now() - asked).toBeLessThan(2000);
  expect(existsSync(`${job.out}.checkpoint`)).toBe(true);
  await expectLocalBytes({ done: xlchan('sweep', ...SHORT, '--out', job.out), out: job.out });
});

it('refuses workers whose code or arithmetic differs, and takes a bundled one', async () => {
  const [path, redis] = [scratch(), await startRedis()];
  for (const name of ['dist', 'package.json']) cpSync(name, path(name), { recursive: true });
  symlinkSync(resolve('node_modules'), path('node_modules'));
  appendFileSync(
    path('dist/src/models/double-scattering/channel/taper.js'),
    'export const another = 1;',
  );
  const job = startSweep(redis.url, REAL);
  const otherMath = 'data:text/javascript,const{log}=Math;Math.log=x=>log(x)*(1+2**-52)';
  const ends = await Promise.all([
    startWorker(redis.url, { main: path('dist/src/cli/main.js') }).done,
    startWorker(redis.url, { ...REAL, preload: ['--import', otherMath] }).done,
  ]);
  expect(ends).toMatchObject(
    ['the same source', 'the same Node'].map((advice) => ({
      code: 1,
      stderr: expect.stringMatching(`refused the sweep .* another build .* ${advice}`),
    })),
  );
  await job.says('only workers of another build');
  await until(() => count(job, 'refused the worker') === 2);
  expect(await batches(redis, ['wait'])).toBe(60);

  const bundling = await launch(process.execPath, ['scripts/pack-engine.js', path('engine')]).done;
  expect(bundling.code, bundling.stderr).toBe(0);
  const bundled = startWorker(redis.url, { main: path('engine/main.js') });
  await Promise.race([job.done, bundled.done.then(({ stderr }) => expect.fail(stderr))]);
  await expectLocalBytes(job);
});

it('uses TLS whatever the case of rediss, and names the server unless by its address', async () => {
  const [{ key, cert }, port] = [await makeCertificate(), await freePort()];
  const redis = await startRedis([
    ...['--tls-port', port, '--tls-auth-clients', 'no'],
    ...['--tls-key-file', key, '--tls-cert-file', cert],
  ]);
  // Redis does not tell which name it was sent.
  const names = [];
  const front = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, (socket) => {
    names.push(socket.servername);
    const back = connect(redis.port, '127.0.0.1');
    for (const end of [socket, back]) end.on('error', () => undefined);
    socket.pipe(back).pipe(socket);
  });
  await once(front.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void front.close());

  const env = { NODE_EXTRA_CA_CERTS: cert };
  const workers = ['Rediss://:secret@localhost', 'rediss://:secret@127.0.0.1'].map((start) =>
    startWorker(`${start}:${front.address().port}`, { env }),
  );
  await Promise.all(workers.map((worker) => worker.says('serving rediss://')));
  await expectLocalBytes(startSweep(`REDISS://:secret@localhost:${port}`, { env }));
  expect(new Set(names)).toEqual(new Set(['localhost', false]));

  const failure = (url) => expect(connectRedis(url, expect.fail)).rejects;
  await failure(`rediss://:secret@127.0.0.1:${port}`).toThrow('NODE_EXTRA_CA_CERTS');
  await failure(`redis://:secret@127.0.0.1:${port}`).toThrow('for TLS, use rediss://');
});

it('reads odd passwords, plain or escaped', async () => {
  const { client, port } = await startRedis();
  const logIn = async (url) => {
    const { redis } = await connectRedis(url, expect.fail);
    const who = await redis.client('INFO');
    redis.disconnect();
    return who;
  };
  for (const password of ['a/b', '100%', '%zz%20', 'a@b@', 'a#b', 'a?b=c', '12/3', 'a: é\\[']) {
    await client.config('SET', 'requirepass', password);
    await client.acl('SETUSER', 'ann', 'reset', 'on', `>${password}`, '+@all');
    for (const text of [password, encodeURIComponent(password)]) {
      expect(await logIn(`redis://:${text}@127.0.0.1:${port}`)).toMatch(/db=0 .*user=default/);
      expect(await logIn(`redis://ann:${text}@127.0.0.1:${port}/3`)).toMatch(/db=3 .*user=ann/);
    }
  }
  await client.config('SET', 'requirepass', 'a@b');
  expect(await logIn(`redis://127.0.0.1:${port}?db=2&password=a@b`)).toContain('db=2');
  await client.config('SET', 'requirepass', 'a%41');
  await expect(logIn(`redis://:a%41@127.0.0.1:${port}`)).rejects.toThrow('write a plain % as %25');
  expect(await logIn(`redis://:a%2541@127.0.0.1:${port}`)).toContain('db=0');
});

it('fails at once if Redis is not there or refuses the password, and does not show it', async () => {
  const [closed, redis, mute] = [
    await freePort(),
    await startRedis(),
    // This one quotes the arguments of the commands that log in.
    await startRedis(['--rename-command', 'HELLO', '', '--rename-command', 'AUTH', '']),
  ];
  const options = { ...REAL, env: { XLCHAN_DEBUG: '1' } };
  const url = (port) => `redis://:hunter2@127.0.0.1:${port}`;
  const ends = await Promise.all([
    startSweep(url(closed), options).done,
    startWorker(url(redis.port), options).done,
    startWorker(url(mute.port), options).done,
    startWorker(`redis://127.0.0.1:${redis.port}`, options).done,
  ]);
  expect(ends).toMatchObject(
    ['nothing is listening there', 'WRONGPASS', 'unknown command', 'wants a password'].map(
      (cause) => ({
        code: 1,
        stderr: expect.stringMatching(`^xlchan: cannot reach Redis .*${cause}`),
      }),
    ),
  );
  expect(JSON.stringify(ends)).not.toContain('hunter2');
});
