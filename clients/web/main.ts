// Keeps the page connected to the server that it came from.
import { type Client, connect, ConnectionError, type Selection } from '../typescript/index.js';
import { Controls } from './controls.js';
import { byId, numberOptions, setText } from './dom.js';
import { offerScenario, showState, showStatus } from './header.js';
import { watchTheme } from './theme.js';
import { obtainToken } from './token.js';
import { Views } from './views.js';

/** The page asks for no more than this many frames, or bytes of H, in a second. */
const FRAMES_PER_SECOND = 20;
const BYTES_PER_SECOND = 2 ** 24;
const RETRY_MS = 1000;

/** H and the SINR are shown for one subcarrier. */
function selection(subcarrier: number): Selection {
  return {
    topics: ['channel', 'sinr', 'events', 'world', 'scores'],
    subcarriers: [subcarrier],
    newest: true,
  };
}

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

const views = new Views();
const controls = new Controls((by) => views.choose(views.user + by));
watchTheme(() => views.redraw());

async function follow(client: Client): Promise<void> {
  views.start(client);
  offerScenario(client.info);
  controls.attach(client);
  const choice = byId<HTMLSelectElement>('subcarrier');
  numberOptions(choice, client.info.subcarriers, 0);
  byId('subcarriers').hidden = client.info.subcarriers === 1;
  choice.onchange = () => controls.ask(() => client.select(selection(choice.selectedIndex)));
  client.status$.subscribe(showStatus);
  client.status$.subscribe((status) => controls.showStatus(status));
  client.scores$.subscribe((standings) => views.setScores(standings));
  for await (const frame of client) {
    const complete = views.add(frame);
    controls.showPosition(frame.index);
    setText('time', views.seconds(frame.time));
    const seconds = Math.max(1 / FRAMES_PER_SECOND, (frame.H?.byteLength ?? 0) / BYTES_PER_SECOND);
    // A hidden tab is never painted, so it asks for nothing.
    await Promise.all([complete, new Promise(requestAnimationFrame), sleep(1000 * seconds)]);
  }
}

for (let seen = false; ; await sleep(RETRY_MS)) {
  let client: Client | undefined;
  try {
    client = await connect(new URL('.', location.href).href, {
      token: await obtainToken(),
      ...selection(0),
      keepOpen: true,
      reconnectSeconds: 0,
    });
    seen = true;
    await follow(client);
  } catch (error) {
    if (client && !(error instanceof ConnectionError)) console.error(error);
  }
  client?.close();
  controls.attach(undefined);
  showState(`${seen ? 'Lost the server' : 'Cannot reach the server'}; reconnecting…`, 'fault');
}
