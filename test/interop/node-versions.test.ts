import { stripVTControlCharacters } from 'node:util';
import { expect, it } from 'vitest';
import { launch } from '../support/cli.js';
import { otherNode } from '../support/other-nodes.js';

async function run(node, ...args) {
  const { code, stdout, stderr } = await launch(node, args).done;
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

it('frames, samples and sweeps have the same bytes on this Node, 22, 24 and the newest', async () => {
  const digests = async (node) => JSON.parse(await run(node, 'test/interop/digests.js'));
  const own = await digests(process.execPath);
  expect(new Set(Object.values(own)).size).toBe(9);
  for (const version of [22, 24, 'newest'])
    expect(await digests(otherNode(version)), `Node ${version}`).toEqual(own);
});

it("the release's snapshots and files pass on the newest Node", async () => {
  const node = otherNode('newest');
  expect(Number(await run(node, '-p', 'parseInt(process.versions.node)'))).toBeGreaterThan(24);
  const vitest = 'node_modules/vitest/vitest.mjs run --project unit --maxWorkers 1'.split(' ');
  // The exports' types do not depend on Node.
  const titles = 'keeps frame|keeps its samples|keep their (flags|keys)|version 1';
  const report = await run(
    node,
    ...vitest,
    'promises',
    'files/replay',
    'study/sweep',
    '-t',
    titles,
  );
  expect(Number(/Tests\D+(\d+) passed/.exec(stripVTControlCharacters(report))[1])).toBeGreaterThan(
    60,
  );
});
