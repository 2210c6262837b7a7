import { expect, it } from 'vitest';
import { launch, MAIN } from '../support/cli.js';

const AS_NODE_21 = `data:text/javascript,import zlib from 'node:zlib'; delete zlib.crc32;
  Object.defineProperty(process.versions, 'node', { value: '21.7.3' });`;

it.each([[MAIN, '--version'], [MAIN, 'run', 'live', '--frames', 1], ['scripts/ready.js']])(
  '%s %s names the Nodes that it runs on',
  async (...args) => {
    expect(await launch(process.execPath, ['--import', AS_NODE_21, ...args]).done).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/^xlchan: this is Node 21.7.3, .* 22.12 or later; .*\n$/),
    });
  },
);
