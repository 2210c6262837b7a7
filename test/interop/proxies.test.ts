import { once } from 'node:events';
import { createServer } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { python } from '../support/interop.js';
import { startServer } from '../support/sockets.js';

const ELSEWHERE = 'channel.test';
/** What the plain client and the asyncio one each report once they are connected. */
const CONNECTED = [24, 24];

/** A server, and an HTTP proxy that leads to it whatever is asked for. */
async function behindProxy(...allowHosts) {
  const { port } = new URL((await startServer({ pace: 'lockstep', allowHosts })).url);
  const asked: string[] = [];
  const proxy = createServer().on('connect', (request, socket) => {
    asked.push(request.url!.replace(`:${port}`, ''));
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    const onward = connect(Number(port), '127.0.0.1');
    for (const end of [socket, onward]) end.on('error', () => end.destroy());
    socket.pipe(onward).pipe(socket);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close());
  const address = `127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  return { asked, address, run: (cases) => python('proxy_cases.py', port, JSON.stringify(cases)) };
}

it('loopback goes through no proxy, however it is written', async () => {
  const names = ['localhost', 'LocalHost.', 'app.localhost', '127.1', '0.0.0.0'];
  const hosts = [...names, '127.0.0.1'];
  const { asked, address, run } = await behindProxy(...names.map((name) => name.toLowerCase()));
  const cases = hosts.flatMap((host) => [
    [host, { socks_proxy: `socks5://${address}` }],
    [host, { https_proxy: `http://${address}` }],
  ]);
  expect(await run(cases)).toEqual(cases.map(() => CONNECTED));
  expect(asked).toEqual([]);
});

it('another host gets the proxy, or an error that keeps its password and has advice that works', async () => {
  const { asked, address, run } = await behindProxy(ELSEWHERE);
  const socks = { https_proxy: `socks5h://me:secret@${address}` };
  const [proxied, lacking, invalid, exempt] = await run(
    [
      { https_proxy: `http://${address}` },
      socks,
      { https_proxy: `socks://me:secret@${address}` },
      { ...socks, no_proxy: ELSEWHERE },
    ].map((environment) => [ELSEWHERE, environment]),
  );
  expect([proxied, exempt, asked]).toEqual([CONNECTED, CONNECTED, [ELSEWHERE, ELSEWHERE]]);
  for (const text of lacking)
    expect(text).toMatch(/is for SOCKS; .*python-socks.*add channel.test to the variable no_proxy/);
  for (const text of invalid) expect(text).toMatch(/is not valid \(scheme socks /);
  expect([...lacking, ...invalid].join()).not.toMatch(/secret|ImportError:/);
});
