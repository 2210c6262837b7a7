import fc from 'fast-check';
import { expect, it } from 'vitest';
import { BUSY, framesOf, take } from '../support/frames.js';
import { requests } from '../support/requests.js';
import { ClientMessage, rawClient, startClient, startServer, until } from '../support/sockets.js';

async function expectSound(server) {
  await until(() => server.status.clients === 0 && server.status.lockstepClients.length === 0);
  const client = await startClient(server.url, { lockstep: server.status.pace === 'lockstep' });
  await client.pause();
  await client.seek(40);
  await client.step();
  expect((await take(client, 1))[0].H).toEqual(framesOf(BUSY, [40])[0].H);
}

it.each(['realtime', 'lockstep'])(
  'answers every request, sound or not, at %s pace',
  async (pace) => {
    const server = await startServer({ pace, graceSeconds: 0 });
    const outcomes = new Set();
    const scripts = fc.sample(fc.array(requests(), { minLength: 25, maxLength: 25 }), {
      seed: 1,
      numRuns: 120,
    });
    for (const [run, script] of scripts.entries()) {
      const raw = await rawClient(server.url);
      const lockstepName = pace === 'lockstep' && run % 4 > 0 ? `client ${run}` : '';
      if (run % 5 > 0) {
        await raw.ask({ subscribe: { lockstepName, window: 4, link: { symbols: 2 } } });
        await raw.ask({ seek: {} });
        await raw.ask({ step: { frames: 4 } });
      }
      const answers = Promise.all(
        script.map((request) =>
          raw.ask(
            request.subscribe ? { subscribe: { ...request.subscribe, lockstepName } } : request,
          ),
        ),
      );
      const replies = await Promise.race([answers, raw.closed]);
      expect(replies, `run ${run}`).toHaveLength(script.length);
      replies.forEach(({ refusal }, i) =>
        outcomes.add(`${Object.keys(script[i])} ${refusal ? 'refused' : 'done'}`),
      );
      raw.socket.terminate();
      await until(() => server.status.clients === 0 && server.status.lockstepClients.length === 0);
    }
    const kinds = [
      'subscribe',
      'ack',
      'submit',
      'seek',
      'setSpeed',
      ...(pace === 'lockstep' ? ['transmit'] : []),
    ];
    expect([...outcomes]).toEqual(
      expect.arrayContaining(kinds.flatMap((kind) => [`${kind} done`, `${kind} refused`])),
    );
    await expectSound(server);
  },
);

it('answers or closes with a reason when bytes are changed', async () => {
  const server = await startServer();
  for (const [request, place, value] of fc.sample(fc.tuple(requests(), fc.nat(), fc.nat(255)), {
    seed: 1,
    numRuns: 400,
  })) {
    const raw = await rawClient(server.url);
    const bytes = ClientMessage.encode(ClientMessage.fromObject(request)).finish();
    raw.socket.send(bytes.with(place % bytes.length, value));
    raw.send({ pause: {}, requestId: 2 ** 31 });
    const { code = 1007 } = await Promise.race([
      raw.closed,
      until(
        () =>
          raw.socket.readyState > 2 ||
          raw.messages.find(({ reply }) => reply?.requestId === 2 ** 31),
      ),
    ]);
    expect(code).toBe(1007);
    raw.socket.terminate();
  }
  await expectSound(server);
});
