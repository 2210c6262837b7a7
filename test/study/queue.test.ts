import { appendFileSync, cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { hidePasswords, revealed } from '../../src/cli/flags/passwords.js';
import { readAddress } from '../../src/study/queue/address.js';
import { codeDigest } from '../../src/study/queue/code-digest.js';
import { launch, MAIN, scratch } from '../support/cli.js';

it('digests the code of trials and their numeric packages, and nothing else', async () => {
  const path = scratch();
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const large = /^(@|vega|h5wasm|rxjs|zod|yaml|protobufjs|tar|piscina)/;
  const packages = Object.keys(dependencies).filter((name) => !large.test(name));
  for (const name of [
    'dist/src',
    'package.json',
    ...packages.map((name) => `node_modules/${name}`),
  ])
    cpSync(name, path(name), { recursive: true });
  const edit = (name, change) =>
    writeFileSync(path(name), change(readFileSync(path(name), 'utf8')));
  edit('package.json', (text) => text.replace(/"version": "/, '$&9'));
  for (const name of readdirSync(path('dist/src/models/double-scattering/world')))
    edit(`dist/src/models/double-scattering/world/${name}`, (text) =>
      text.replaceAll('\n', '\r\n'),
    );
  edit('dist/src/server/http/static-routes.js', (text) => `${text};`);
  const copy = await import(pathToFileURL(path('dist/src/study/queue/code-digest.js')).href);
  const digests = new Set([copy.codeDigest()]);
  expect([...digests]).toEqual([codeDigest()]);

  const deciding = [
    'dist/src/models/double-scattering/world/geometry.js',
    'dist/src/kernel/generated/plain.js',
    'node_modules/ml-matrix/matrix.js',
    'node_modules/seedrandom/lib/tychei.js',
  ];
  for (const name of deciding) {
    appendFileSync(path(name), ';');
    digests.add(copy.codeDigest());
  }
  expect(digests.size).toBe(deciding.length + 1);
});

it.each([
  ['REDISS://a.example:1', { servername: 'a.example' }],
  ['rediss://[::1]:1', {}],
  ['rediss://127.0.0.1', {}],
  ['Redis://a.example', undefined],
])('reads the TLS of %s', (url, tls) => {
  expect(readAddress(url).options.tls).toEqual(tls);
});

it.each([
  ['http://:hunter2@127.0.0.1', 'must begin with redis://'],
  ['redis://:hunter2', 'host or port'],
  ['redis://ann:hunter2/127.0.0.1', 'host or port'],
  ['redis://:hunter2@127.0.0.1:99999', 'host or port'],
  ['redis://127.0.0.1/hunter2', "database's number"],
])('refuses %s without quoting it', (url, cause) => {
  expect(() => readAddress(url)).toThrow(cause);
  expect(() => readAddress(url)).not.toThrow('hunter2');
});

it('hides passwords among arguments, and gives them back for the queue', () => {
  const urls = ['REDISS://ann:hunter2 @/#@a', 'redis://a?password=x@hunter2', 'redis://a:1'];
  const hidden = hidePasswords(urls);
  expect(hidden.join()).not.toContain('hunter2');
  expect(hidden.map(revealed)).toEqual(urls);
  const others = ['a@b.yaml', '--out=a@b.csv', 'redis:1@2.npz'];
  expect(hidePasswords(others)).toEqual(others);
});

it('shows no password of a URL that is in the wrong place', async () => {
  const url = 'redis://:hunter2@127.0.0.1:1';
  const ends = await Promise.all(
    [
      [url],
      ['worker', '--queue', url, `--queu=${url}`],
      ['worker', '--workers', url],
      ['sweep', url, '--trials', 1, '--out', scratch()('a.csv')],
    ].map(
      (args) =>
        launch(process.execPath, [MAIN, ...args], { env: { ...process.env, XLCHAN_DEBUG: '1' } })
          .done,
    ),
  );
  for (const { code, stderr } of ends) {
    expect([code, stderr]).toEqual([2, expect.stringContaining('redis://***@127.0.0.1:1')]);
    expect(stderr).not.toContain('hunter2');
  }
});
