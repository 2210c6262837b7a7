import { describe, expect, it } from 'vitest';
import { InputError, serve } from '../../src/index.js';
import { accessCheck } from '../../src/server/http/access.js';
import { BUSY } from '../support/frames.js';
import { rawClient, startServer, until } from '../support/sockets.js';

it('listens on loopback, and on nothing else without a token', async () => {
  expect((await startServer()).url).toMatch(/^ws:\/\/127\.0\.0\.1:/);
  await expect(serve(BUSY, { host: '0.0.0.0', port: 0 })).rejects.toThrow(InputError);
  expect(() => accessCheck({ host: '::', token: '' })).toThrow('empty');
});

it('takes a token in the address or in a header, and refuses a wrong one', async () => {
  const { url } = await startServer({ token: 'a b&c' });
  await expect(rawClient(url)).rejects.toThrow('401');
  await expect(rawClient(`${url}?token=a`)).rejects.toThrow('401');
  expect((await rawClient(`${url}?token=a%20b%26c`)).hello).toBeTruthy();
  expect((await rawClient(url, { headers: { authorization: 'Bearer a b&c' } })).hello).toBeTruthy();
});

describe('Origin and Host', () => {
  it.each([
    [{ origin: 'https://other.example' }],
    [{ origin: 'http://localhost:1' }],
    [{ origin: 'null' }],
    [{ host: 'other.example' }],
    [{ host: 'other.example:7420', origin: 'http://other.example:7420' }],
    [{ host: '127.0.0.1.other.example' }],
  ])('refuse %o', async (headers) => {
    await expect(rawClient((await startServer()).url, { headers })).rejects.toThrow('403');
  });

  it("accept the server's own page, and those that were allowed", async () => {
    const { url, port } = await startServer({
      allowOrigins: ['http://localhost:5173'],
      allowHosts: ['lab.example'],
    });
    for (const headers of [
      { origin: `http://localhost:${port}` },
      { origin: 'http://localhost:5173' },
      { host: `lab.example:${port}` },
    ]) {
      expect((await rawClient(url, { headers })).hello).toBeTruthy();
    }
  });
});

it.each([
  ['text', 'hello', 1003, 'binary'],
  ['bytes that are no message', Buffer.from([0x12, 0x7f, 0x01]), 1007, 'not a valid'],
  ['an empty message', Buffer.alloc(0), 1007, 'no request'],
  ['an oversized message', Buffer.alloc(2 ** 23 + 1), 1009, 'at most 8388608 bytes'],
])('closes only the connection that sends %s, with a reason', async (_, data, code, reason) => {
  const { url } = await startServer();
  const [good, bad] = [await rawClient(url), await rawClient(url)];
  bad.socket.send(data);
  expect(await bad.closed).toEqual({ code, reason: expect.stringContaining(reason) });
  await good.ask({ subscribe: {} });
  await until(() => good.deliveries.length > 3);
});

it('says so when the port is taken', async () => {
  const { port } = await startServer();
  await expect(serve(BUSY, { port })).rejects.toThrow('the port is in use');
});

it('closes on a flood, and names the limit', async () => {
  const raw = await rawClient((await startServer({ pace: 'lockstep' })).url);
  await raw.ask({ subscribe: {} });
  // One write, so that the server meets them all at once: masked binary frames that each hold an Ack.
  raw.socket._socket.write(
    Buffer.alloc(8 * 200_000, Buffer.from([0x82, 0x82, 0, 0, 0, 0, 0x1a, 0])),
  );
  expect(await raw.closed).toEqual({
    code: 1008,
    reason: 'a client may send at most 20000 requests a second',
  });
});
