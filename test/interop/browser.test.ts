import { once } from 'node:events';
import { createServer } from 'node:http';
import { build } from 'esbuild';

import { expect, it, onTestFinished } from 'vitest';
import { launchBrowser } from '../support/browser.js';
import { BUSY, framesOf } from '../support/frames.js';
import { startServer } from '../support/sockets.js';
import { range } from '../support/stats.js';

it('the client runs in Chromium, on a page whose origin is allowed', async () => {
  const stdin = { contents: "export * from 'xlchan/client'", resolveDir: '.' };
  const { outputFiles } = await build({ stdin, bundle: true, globalName: 'xlchan', write: false });
  const site = createServer((_, response) =>
    response.writeHead(200, { 'content-type': 'text/html' }).end('<title>page</title>'),
  );
  await once(site.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${site.address().port}`;
  const browser = await launchBrowser();
  onTestFinished(() => browser.close().then(() => site.close()));
  const page = await browser.newPage();
  await page.goto(origin);
  await page.addScriptTag({ content: outputFiles[0].text });
  const read = (url) =>
    page.evaluate(async (address) => {
      const client = await globalThis.xlchan.connect(address, { lockstep: true, token: 'secret' });
      const frames = [];
      for await (const { H, sinr } of client) if (frames.push([...H, ...sinr.mmse]) === 20) break;
      return frames;
    }, url);

  const options = { pace: 'lockstep', token: 'secret' };
  const frames = await read((await startServer({ ...options, allowOrigins: [origin] })).url);
  expect(frames).toEqual(framesOf(BUSY, range(20)).map(({ H, sinr }) => [...H, ...sinr.mmse]));
  await expect(read((await startServer(options)).url)).rejects.toThrow('cannot connect');
});
