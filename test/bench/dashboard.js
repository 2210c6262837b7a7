// The page's memory over ten minutes, after a collection each time.
import { setTimeout as sleep } from 'node:timers/promises';
import { launchBrowser } from '../support/browser.js';
import { SCENARIO, startServer } from './common.js';

export default async function dashboard() {
  const server = await startServer('serve', SCENARIO);
  const browser = await launchBrowser();
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(server.url.replace('ws', 'http'));
  const tools = await page.context().newCDPSession(page);
  const sizes = [];
  for (let minute = 1; minute <= 10; minute++) {
    await sleep(60_000);
    await tools.send('HeapProfiler.collectGarbage');
    const { usedSize, backingStorageSize = 0 } = await tools.send('Runtime.getHeapUsage');
    const { nodes } = await tools.send('Memory.getDOMCounters');
    sizes.push((usedSize + backingStorageSize) / 1e6);
    console.log(
      `minute ${minute}: ${sizes.at(-1).toFixed(2)} MB, ${nodes} nodes, at frame ${await page.inputValue('#index')}`,
    );
  }
  await browser.close();
  await server.stop();
  return sizes[9] < 1.15 * sizes[1];
}
