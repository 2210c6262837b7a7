import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { serveSource } from '../../src/server/server.js';
import { liveSource } from '../../src/stream/live-source.js';
import { launchBrowser } from '../support/browser.js';
import { scratch, serving } from '../support/cli.js';
import { save } from '../support/files.js';
import {
  BUSY,
  BUSY_UPA,
  columnOf,
  EVERYTHING,
  framesOf,
  powerOf,
  take,
  worldsOf,
} from '../support/frames.js';
import { pathsAt } from '../support/paths.js';
import { oneCluster } from '../support/site.js';
import { sleep, startClient, startServer } from '../support/sockets.js';
import { decibels, mean, range, sum } from '../support/stats.js';

let browser;
beforeAll(async () => (browser = await launchBrowser()));
afterAll(() => browser.close());

/** On a busy machine a server may fall behind, which is no fault of the page. */
const RUNNING = /^(Live|Behind the clock)$/;

const soon = (read) => expect.poll(read, { timeout: 20_000 });
const shown = (value) => value.toFixed(1).replace('Infinity', '∞').replace('-', '−');

/** The test fails if the page logs an error, or asks anything of another server. */
async function open(url, { hash = '', tolerated = /^$/ } = {}) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const address = url.replace('ws', 'http');
  const faults = [];
  page.on('console', (message) => tolerated.test(message.text()) || faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(error.stack));
  page.on('request', (request) => request.url().includes(address) || faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(address + hash);
  return Object.assign(page, {
    state: () => page.textContent('#state'),
    index: async () => Number((await page.inputValue('#index')) || NaN),
    async goTo(index) {
      await page.fill('#index', `${index}`);
      await page.press('#index', 'Enter');
      await soon(() => page.textContent('#time')).toBe(`${(index / 1000).toFixed(3)} s`);
    },
    async hoverCell(id, column, columns, row, rows) {
      const { x, y, width, height } = await page.locator(id).boundingBox();
      await page.mouse.move(
        x + 44 + ((width - 112) * (column + 0.5)) / columns,
        y + 6 + (height - 40) * (1 - (row + 0.5) / rows),
      );
    },
  });
}

async function expectValues(page, scenario, index, user) {
  const [frame] = framesOf(scenario, [index]);
  const key = (value) =>
    ['mrc', 'zf', 'mmse'].map((name) => `● ${name.toUpperCase()} ${shown(value(name))} `).join('');
  await soon(() => page.textContent('#sinr-key')).toBe(
    key((name) => decibels(frame.sinr[name][user])),
  );
  expect(await page.textContent('#se-key')).toBe(key((name) => frame.se[name]));
  const { clusters } = worldsOf(scenario, [index])[0];
  const scatterers = sum(
    clusters.map((each) => each.scatterers.length + each.verticalScatterers.length),
  );
  expect(await page.textContent('#counts-key')).toBe(
    `● ${clusters.length} clusters ● ${scatterers} scatterers `,
  );
  const powers = columnOf(frame, user).map(([re, im]) => re * re + im * im);
  const antenna = powers.indexOf(Math.max(...powers));
  const reading = powers[antenna] > 0 ? `${shown(decibels(powers[antenna]))} dB` : 'not visible';
  await page.hoverCell('#heat', antenna, 24, user, 4);
  expect(await page.textContent('#tip')).toBe(`Antenna ${antenna}, user ${user}: ${reading}`);
  return { antenna, reading };
}

async function steer(page, scenario) {
  await soon(page.index).toBeGreaterThan(100);
  await page.keyboard.press('Space');
  await soon(page.state).toBe('Paused');
  await sleep(400);
  const paused = await page.index();
  await expectValues(page, scenario, paused, 0);
  await page.click('#step');
  await soon(page.index).toBe(paused + 1);
  await page.goTo(1234);
  await page.keyboard.press('ArrowUp');
  await page.keyboard.press('ArrowLeft');
  await soon(page.index).toBe(1233);
  return expectValues(page, scenario, 1233, 1);
}

it("shows a live stream's values, and steers it", async () => {
  const server = await startServer();
  const page = await open(server.url);
  await steer(page, BUSY);
  await page.hoverCell('#heat', 0, 24, 3, 4);
  await page.mouse.down();
  await page.mouse.up();
  await soon(() => page.textContent('#sinr-title')).toBe('SINR of user 3');

  // Frames pass faster than the page draws, and yet it misses no event.
  await (await startClient(server.url, { topics: ['scores'] })).step(700);
  await soon(page.index).toBe(1933);
  const births = framesOf(BUSY, range(700, 1234)).flatMap(({ events }) =>
    events.filter(({ type }) => type === 'cluster-born'),
  );
  expect(births.length).toBeGreaterThan(3);
  await soon(async () =>
    (await page.locator('#log li').allTextContents())
      .filter((line) => line.includes('born'))
      .reverse(),
  ).toEqual(
    births.map(({ time, cluster }) => `${time.toFixed(3)} s cluster ${cluster.id} was born`),
  );
  await page.keyboard.press('-');
  await soon(() => server.status.speed).toBe(0.5);
  await page.click('#theme');
  await page.reload();
  await soon(page.index).toBe(1933);
  expect(await page.getAttribute('html', 'data-theme')).toBe('dark');
});

it('does the same for a replay of a UPA, and shows its end', async () => {
  const path = await save(scratch()('a.mcap'), liveSource(loadScenario(BUSY_UPA)), 0, 6000);
  const page = await open((await serving('replay', path)).url);
  const { antenna, reading } = await steer(page, BUSY_UPA);
  const [column, row] = [antenna % 6, Math.floor(antenna / 6)];
  await page.hoverCell('#panel', column, 6, row, 4);
  expect(await page.textContent('#tip')).toBe(`Column ${column}, row ${row}: ${reading}`);
  await page.locator('#seek').fill('5900');
  await soon(page.index).toBe(5900);
  await page.click('#pause');
  await soon(page.state).toBe('End of the trace');
  await soon(page.index).toBe(5999);
  await page.keyboard.press('Home');
  await soon(page.state).toMatch(/^(Replaying|Behind the clock)$/);
});

it("shows the chosen subcarrier, and the users' positions", async () => {
  const page = await open((await startServer({}, EVERYTHING)).url);
  await soon(page.state).toMatch(RUNNING);
  await page.click('#pause');
  await page.goTo(777);
  await page.selectOption('#subcarrier', '2');
  const sinr = framesOf(EVERYTHING, [777])[0].sinr.mmse[2 * 4];
  await soon(() => page.textContent('#sinr-key')).toContain(`MMSE ${shown(decibels(sinr))}`);
  expect(await page.isVisible('#plan')).toBe(true);
});

it('shows the phase of H, and its power by angle', async () => {
  const array = { type: 'upa', columns: 24, rows: 2, polarization: 'cross' };
  const scenario = oneCluster({ azimuthDeg: 30, elevationDeg: 0 }, { array });
  const page = await open((await startServer({}, scenario)).url);
  await soon(page.state).toMatch(RUNNING);
  await page.click('#pause');
  await page.goTo(777);
  const h = columnOf(framesOf(scenario, [777])[0], 0);
  const tip = async (...cell) => {
    await page.hoverCell(...cell);
    return page.textContent('#tip');
  };
  await page.selectOption('#channel-view', 'phase');
  const phase = `${shown((180 / Math.PI) * Math.atan2(h[53][1], h[53][0]))}°`;
  await soon(() => tip('#heat', 53, 96, 0, 1)).toBe(`Antenna 53, user 0: ${phase}`);
  expect(await tip('#panel', 5, 48, 1, 2)).toBe(`Column 2, row 1, −45°: ${phase}`);

  // A plane wave's beam takes all the power, and a beam on the other side takes next to none.
  await page.selectOption('#channel-view', 'angle');
  await soon(() => tip('#heat', 240, 361, 0, 1)).toMatch(/^(29.5|30.0|30.5)°, user 0: /);
  const level = async (bin) =>
    Number((await tip('#heat', bin, 361, 0, 1)).split(' ').at(-2).replace('−', '-'));
  expect(await level(240)).toBeCloseTo(decibels(powerOf(h)), 0);
  expect(await level(100)).toBeLessThan(decibels(powerOf(h)) - 25);
});

it('shows a site as a map, on which a click chooses a user', async () => {
  // The second user stands at the middle of the map.
  const scenario = loadScenario('semi-urban', {
    'site.routes': [
      [
        [10, -20],
        [40, -20],
      ],
      [[25, 0]],
    ],
  });
  const page = await open((await startServer({}, scenario)).url);
  await soon(page.state).toMatch(RUNNING);
  await page.click('#pause');
  await page.goTo(777);
  const [{ links, clusters }] = worldsOf(scenario, [777]);
  const note = (user) =>
    `User ${user} is in ${links.filter(({ userId }) => userId === user).length} of ${clusters.length} footprints`;
  await soon(() => page.textContent('#plan-note')).toBe(note(0));
  const { x, y, width, height } = await page.locator('#plan').boundingBox();
  await page.mouse.click(x + 44 + (width - 56) / 2, y + 6 + (height - 40) / 2);
  await soon(() => page.textContent('#plan-note')).toBe(note(1));
});

it("shows a user's power by delay, and an antenna's frequency response", async () => {
  const scenario = loadScenario('multipath');
  const page = await open((await startServer({ speed: 0.01 }, scenario)).url);
  await soon(page.state).toMatch(RUNNING);
  await page.click('#pause');
  await page.goTo(777);
  await page.selectOption('#user', '5');
  const paths = pathsAt(scenario, [777])[0].filter(({ userId }) => userId === 5);
  await soon(() => page.textContent('#delay-note')).toBe(`User 5 has ${paths.length} paths`);

  const antenna = paths[0].firstAntenna + 2;
  await page.fill('#antenna', `${antenna}`);
  await page.press('#antenna', 'Enter');
  const at = 2 * ((4 * 256 + antenna) * 16 + 5);
  const [re, im] = framesOf(scenario, [777])[0].H.subarray(at, at + 2);
  await soon(() => page.textContent('#response-note')).toBe(
    `${shown(decibels(re ** 2 + im ** 2))} dB at the carrier`,
  );

  // The bins of the antenna's column hold all its paths, each at its delay.
  let counted = 0;
  const reaching = paths.filter(
    ({ firstAntenna, columns }) => antenna >= firstAntenna && antenna < firstAntenna + columns,
  );
  for (const bin of range(50)) {
    await page.hoverCell('#delays', antenna, 256, bin, 50);
    const [, from, to, level] = new RegExp(`^Antenna ${antenna}, (\\S+) to (\\S+) ns: (.*)`).exec(
      await page.textContent('#tip'),
    );
    const within = reaching.filter(
      ({ delaySeconds }) => 1e9 * delaySeconds >= from && 1e9 * delaySeconds < to,
    );
    const power = sum(
      within.map(
        ({ gains, firstAntenna }) =>
          Math.hypot(...gains.subarray(2 * (antenna - firstAntenna)).subarray(0, 2)) ** 2,
      ),
    );
    expect(level).toBe(power > 0 ? `${shown(decibels(power))} dB` : 'not visible');
    counted += within.length;
  }
  expect(counted).toBe(reaching.length);
});

it('recovers when the server restarts with another scenario', async () => {
  const server = await startServer();
  // The browser itself logs each attempt that finds nobody.
  const page = await open(server.url, { tolerated: /net::ERR_CONNECTION_(REFUSED|RESET)/ });
  await soon(page.state).toMatch(RUNNING);
  await server.close();
  await soon(page.state).toBe('Lost the server; reconnecting…');
  await startServer({ port: server.port }, { users: { count: 2 } });
  await soon(page.state).toMatch(RUNNING);
  expect(await page.textContent('#shape')).toBe('256 antennas, 2 users');
});

it('asks for a token, or takes it from the address', async () => {
  const { url } = await startServer({ token: 's&c ret' });
  const page = await open(url);
  for (const [state, token] of [
    ['A token is needed', 'wrong'],
    ['That token is wrong', 's&c ret'],
  ]) {
    await soon(page.state).toBe(state);
    await page.fill('#token', token);
    await page.press('#token', 'Enter');
  }
  await soon(page.state).toMatch(RUNNING);
  const direct = await open(url, { hash: '#token=s%26c%20ret' });
  await soon(direct.state).toMatch(RUNNING);
  expect(direct.url()).not.toContain('token');
});

it('shows whom it waits for, scores and the scenario, with markup as text', async () => {
  const markup = '<img src=x onerror=alert(1)></pre><b id=evil>';
  const source = liveSource(loadScenario(BUSY));
  const scenario = { ...source.info.scenario, note: markup };
  const server = await serveSource(
    { ...source, info: { ...source.info, scenario } },
    { port: 0, pace: 'lockstep' },
  );
  onTestFinished(() => server.close());
  const page = await open(server.url);
  await soon(page.state).toBe('Waiting for 1 lock-step client');
  const client = await startClient(server.url, {
    lockstep: markup,
    link: { modulation: '256qam' },
  });
  const [frame] = await take(client, 1);
  const { total } = await client.score(frame, { bits: new Uint8Array(4 * 512) }, markup);
  await soon(page.state).toBe(`Waiting for "${markup}"`);
  const rates = ({ ber }) =>
    [mean(ber), ber[0]].map((value) => value.toExponential(2).replace('-', '−')).join(' ');
  await soon(async () => (await page.locator('#scores td').allTextContents()).slice(0, 6)).toEqual([
    markup,
    markup,
    '256qam',
    '1',
    rates(total.submitted),
    rates(total.mrc),
  ]);
  await page.keyboard.press('Home');
  await soon(() => page.textContent('#notice')).toContain('only lock-step clients may seek');

  await page.click('#show-scenario');
  expect(JSON.parse(await page.textContent('#scenario pre'))).toEqual(scenario);
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
  expect(JSON.parse(readFileSync(await download.path(), 'utf8'))).toEqual(scenario);
  expect(await page.locator('img, #evil').count()).toBe(0);
});

it('asks for nothing while it is not painted, and slows nobody', async () => {
  const server = await startServer({ pace: 'fast' });
  const page = await open(server.url);
  await soon(page.index).toBeGreaterThan(0);
  // This is what a browser does to a hidden tab.
  await page.evaluate(
    'window.held = []; window.paint = requestAnimationFrame; requestAnimationFrame = (call) => held.push(call); 0',
  );
  await soon(() => page.evaluate('held.length')).toBeGreaterThan(1);
  const stuck = await page.index();
  await soon(() => server.status.nextIndex).toBeGreaterThan(stuck + 20_000);
  expect([await page.index(), server.status.droppedFrames]).toEqual([stuck, 0]);
  await page.evaluate('requestAnimationFrame = paint; held.forEach((call) => call())');
  await soon(page.index).toBeGreaterThan(stuck + 20_000);
});
