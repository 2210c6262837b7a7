import { filter, firstValueFrom } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { scratch, serving } from '../support/cli.js';
import { save } from '../support/files.js';
import { BUSY, meanSquaredGap, multiply, take } from '../support/frames.js';
import { receiver, TOLERANCE_DB } from '../support/receiver.js';
import { rawClient, startClient, startServer, until } from '../support/sockets.js';
import { decibels, normals, range, sum } from '../support/stats.js';

describe('the link topic', () => {
  it('gives the same samples live, from a trace and from an array, and new ones for a new seed', async () => {
    const source = liveSource(loadScenario(BUSY));
    const path = scratch();
    const links = async (url, link = {}) =>
      (await take(await startClient(url, { lockstep: true, link }), 4)).map((frame) => frame.link);
    const live = await links((await startServer({ pace: 'lockstep' })).url);
    for (const name of ['a.mcap', 'a.npy']) {
      const { url } = await serving(
        'replay',
        await save(path(name), source, 0, 4),
        ...['--pace', 'lockstep', '--snr-db', 30],
      );
      expect(await links(url)).toEqual(live);
    }
    const [other] = await links((await startServer({ pace: 'lockstep' })).url, { seed: 0 });
    expect(meanSquaredGap(other.y, live[0].y)).toBeGreaterThan(0.01);
  });

  it('can keep H and the bits from a receiver, and still score it', async () => {
    const { client, frame } = await receiver({ topics: ['link'], users: [3, 1] });
    expect([frame.H, frame.sinr, frame.link.x, frame.link.bits]).toEqual(Array(4).fill(undefined));
    const { frame: open } = await receiver({ link: { truth: true } });
    expect(frame.link.y).toEqual(open.link.y);
    const bits = Uint8Array.from(
      [3, 1].flatMap((user) => [...open.link.bits.subarray(128 * user, 128 * user + 128)]),
    );
    bits[130] ^= 1;
    expect((await client.score(frame, { bits })).frame.submitted).toEqual({
      bitErrors: [0, 1],
      symbolErrors: [0, 1],
      ber: [0, 1 / 128],
      ser: [0, 1 / 64],
    });
  });

  it.each([
    [{ pilots: 3 }, 'pilots for 4 users must be a whole number from 4'],
    [{ symbols: 900_000 }, 'the limits are 1000000'],
    [{ modulation: 9 }, 'modulation 9 is not known'],
  ])('refuses %j', async (link, message) => {
    const raw = await rawClient((await startServer()).url);
    expect((await raw.ask({ subscribe: { link } })).refusal.message).toContain(message);
  });
});

describe("a client's own waveform", () => {
  const x = Float32Array.from({ length: 2 * 4 * 300_000 }, normals('waveform'));

  it('comes back as Hx + n, past the size of one request', async () => {
    const { client, frame } = await receiver();
    const clean = multiply(frame.H.subarray(8 * 5, 8 * 7), x, 4);
    const noise = meanSquaredGap(await client.transmit(frame, x, { antennas: [5, 6] }), clean);
    expect(Math.abs(decibels(noise / client.info.noiseVariance))).toBeLessThan(TOLERANCE_DB);
    expect(
      meanSquaredGap(await client.transmit(frame, x, { antennas: [5, 6], noise: false }), clean),
    ).toBeLessThan(1e-13);
  });

  it('meets the same noise however it is cut, and whichever antennas listen', async () => {
    const [whole, cut] = [await receiver({ users: [2] }), await receiver({ users: [2] })];
    const all = await whole.client.transmit(whole.frame, x.subarray(0, 100));
    const pieces = [];
    for (const [from, to] of [
      [0, 2],
      [2, 16],
      [16, 100],
    ])
      pieces.push(
        ...(await cut.client.transmit(cut.frame, x.subarray(from, to), { antennas: [17] })),
      );
    expect(pieces).toEqual([...all.subarray(1700, 1800)]);
  });

  it('is refused with the cause, and the connection goes on', async () => {
    const { url } = await startServer(
      { pace: 'lockstep' },
      { ...BUSY, normalization: 'per-antenna' },
    );
    const raw = await rawClient(url);
    await raw.ask({ subscribe: { lockstepName: 'a' } });
    await until(() => raw.deliveries.length);
    const array = (shape, values) => ({
      shape,
      data: Buffer.from(Float32Array.from(values).buffer),
    });
    const good = array([4, 2], range(16));
    for (const [transmit, message] of [
      [{ x: array([2, 4], range(16)) }, 'x must be 4 users × 4 samples, not 2 × 4'],
      [{ x: array([4, 2], range(15)) }, 'must have 64 bytes for its shape, not 60'],
      [{ x: array([4, 2], range(16).with(11, NaN)) }, 'x holds NaN at user 2, sample 1'],
      [{ x: array([4, 2], range(16).with(0, -Infinity)) }, 'x holds -Infinity at user 0, sample 0'],
      [{ x: array([4, 2], Array(16).fill(3e38)) }, 'y does not fit in float32'],
      [{ x: array([4, 0], []) }, 'samples in one request must be'],
      [{ x: good, antennas: [24] }, 'each antenna must be a whole number from 0 to 23'],
      [{ x: good, sequence: 2 }, 'delivery 2 has not been sent'],
      [{}, 'Transmit needs x'],
    ]) {
      expect((await raw.ask({ transmit: { sequence: 1, ...transmit } })).refusal.message).toContain(
        message,
      );
    }
    expect((await raw.ask({ transmit: { sequence: 1, x: good } })).y.shape).toEqual([24, 2]);

    const viewer = await rawClient(url);
    await viewer.ask({ subscribe: {} });
    expect((await viewer.ask({ transmit: { sequence: 1, x: good } })).refusal.code).toBe(
      'not-lockstep',
    );
  });
});

describe('scores', () => {
  it('add up for each receiver, count a frame once, and reach viewers', async () => {
    const server = await startServer({ pace: 'lockstep' }, { ...BUSY, snrDb: 5 });
    const client = await startClient(server.url, { lockstep: 'lab', link: { truth: true } });
    const scores = [];
    for await (const frame of client) {
      scores.push(
        await client.score(frame, { symbols: frame.link.x.map((value) => -value) }, 'upside down'),
      );
      await client.score(frame, { bits: frame.link.bits }, 'oracle');
      const again = await client.score(frame, { symbols: frame.link.x }, 'upside down');
      expect([again.repeated, again.total]).toEqual([true, scores.at(-1).total]);
      if (scores.length === 5) break;
    }
    const { total } = scores.at(-1);
    expect(total).toMatchObject({
      frames: 5,
      symbols: 320,
      bits: 640,
      submitted: { ber: [1, 1, 1, 1] },
    });
    expect(total.submitted.evm[0]).toBeCloseTo(2, 6);
    expect(total.zf_ls.bitErrors).toEqual(
      range(4).map((user) => sum(scores.map(({ frame }) => frame.zf_ls.bitErrors[user]))),
    );
    expect(sum(total.mmse_ls.bitErrors)).toBeGreaterThan(sum(total.mmse.bitErrors));

    const viewer = await startClient(server.url, { topics: ['scores'] });
    const board = await firstValueFrom(viewer.scores$.pipe(filter(({ length }) => length > 0)));
    expect(board).toMatchObject([
      { client: 'lab', receiver: 'oracle', index: 4, total: { submitted: { ber: [0, 0, 0, 0] } } },
      { client: 'lab', receiver: 'upside down', total },
    ]);
  });

  it('refuse a bad answer without counting it', async () => {
    const { client, frame } = await receiver({ link: { symbols: 2, truth: true } });
    const { x, bits } = frame.link;
    for (const [answer, message] of [
      [{ symbols: x.subarray(8) }, 'must be 4 users × 2 symbols, not 4 × 1'],
      [{ symbols: x.with(6, NaN) }, 'holds NaN at user 1, symbol 1'],
      [{ bits: bits.with(5, 2) }, 'holds 2 at user 1, bit 1'],
      [{ symbols: [...x] }, 'must be a Float32Array'],
      [{ symbols: new Float32Array(2 ** 22) }, 'the limit is 8388608'],
    ]) {
      await expect(client.score(frame, answer)).rejects.toThrow(message);
    }
    await expect(client.score({ ...frame, index: 9 }, { bits })).rejects.toThrow(
      'frame 9 did not come',
    );
    await expect(client.score(frame, { bits }, 'a\nb')).rejects.toThrow('printable');
    expect((await client.score(frame, { bits })).total.frames).toBe(1);
  });

  it('are given to a viewer for any frame in its window', async () => {
    const client = await startClient((await startServer({ pace: 'fast' })).url, {
      link: { truth: true },
    });
    for await (const frame of client) {
      const { total } = await client.score(frame, { bits: frame.link.bits });
      expect(sum(total.submitted.ber)).toBe(0);
      if (total.frames === 200) break;
    }
  });
});

it('names copies of one program apart, and gives a restart its place back', async () => {
  const server = await startServer({ pace: 'lockstep', clients: 2 });
  const [first] = await Promise.all(
    range(2).map(() => startClient(server.url, { lockstep: true })),
  );
  const names = () => server.status.lockstepClients.map(({ name }) => name);
  const before = names();
  expect(before[1]).toBe(`${before[0]}-2`);
  first.close({ keepPlace: true });
  await until(() => server.status.lockstepClients.some(({ connected }) => !connected));
  const [{ index }] = await take(await startClient(server.url, { lockstep: true }), 1);
  expect([index, names()]).toEqual([0, before]);
});
