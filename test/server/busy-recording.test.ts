import { expect, it } from 'vitest';
import { scratch } from '../support/cli.js';
import { startServer, until } from '../support/sockets.js';

it('does not blame the disk when the thread is busy', async () => {
  // Each frame ends a chunk, so a write is always under way.
  const scenario = {
    array: { elements: 4 },
    users: { count: 1 },
    evolution: { axis: 'independent', stepSeconds: 1 },
  };
  const server = await startServer({ pace: 'fast', record: scratch()('run.mcap') }, scenario);
  await until(() => server.status.nextIndex > 100);
  for (let turn = 0; turn < 8; turn++) {
    await new Promise(setImmediate);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
  }
  expect(server.logs.join('\n')).not.toContain('the disk');
});
