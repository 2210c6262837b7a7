import { once } from 'node:events';
import { createServer } from 'node:net';
import { Redis } from 'ioredis';
import { onTestFinished } from 'vitest';
import { launch, scratch } from './cli.js';
import { until } from './sockets.js';

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await new Promise((done) => server.close(done));
  return port;
}

/** A real Redis on loopback, whose password is `secret`. */
export async function startRedis(flags = [], port = undefined) {
  port ??= await freePort();
  const job = launch('redis-server', [
    ...['--port', port, '--bind', '127.0.0.1', '--dir', scratch()()],
    ...['--save', '', '--requirepass', 'secret', ...flags],
  ]);
  await until(() => job.output.stdout.includes('Ready to accept'));
  const url = `redis://:secret@127.0.0.1:${port}`;
  const client = new Redis(url).on('error', () => undefined);
  onTestFinished(() => client.disconnect());
  return { ...job, port, url, client };
}

/** A real cluster on loopback, whose masters share the slots evenly. */
export async function startCluster(size) {
  const nodes = [];
  for (let i = 0; i < size; i++) {
    const bus = await freePort();
    const node = await startRedis(['--cluster-enabled', 'yes', '--cluster-port', bus]);
    const [from, to] = [i, i + 1].map((share) => Math.floor((16384 * share) / size));
    await node.client.cluster('ADDSLOTSRANGE', from, to - 1);
    await node.client.cluster('SET-CONFIG-EPOCH', i + 1);
    for (const { client } of nodes) await client.cluster('MEET', '127.0.0.1', node.port, bus);
    nodes.push(node);
  }
  for (const { client } of nodes)
    await until(async () => (await client.cluster('INFO')).includes('cluster_state:ok'));
  return nodes;
}

/** Makes a certificate that signs itself, for localhost and 127.0.0.1. */
export async function makeCertificate() {
  const path = scratch();
  const [key, cert] = [path('key.pem'), path('cert.pem')];
  const { code, stderr } = await launch('openssl', [
    ...'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test'.split(' '),
    ...['-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1', '-keyout', key, '-out', cert],
  ]).done;
  if (code !== 0) throw new Error(stderr);
  return { key, cert };
}
