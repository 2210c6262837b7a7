// How long a refusal takes, with the heap capped at 128 MB and the data segment at 1 GB.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MAIN } from './common.js';

const rates = (birthRate, deathRate) =>
  `{birthRate: ${birthRate}, deathRate: ${deathRate}, coherenceM: 1}`;
const aliases = Array.from(
  { length: 20 },
  (_, i) => `a${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]`,
);

const CASES = {
  antennas: 'array: {elements: 1e9}',
  panel: 'array: {type: upa, columns: 60000, rows: 60000}',
  users: 'users: {count: 1e6}',
  'frame size': 'array: {elements: 65536}\nusers: {count: 2048}',
  subcarriers: 'wideband: {subcarriers: 1e6}',
  clusters: 'clusters: {count: 1e7}',
  'steady state': `birthDeath: {clusters: ${rates(1e9, 1)}}`,
  'event rate': `birthDeath: {scatterers: ${rates(1e9, 1e8)}}`,
  rays: 'array: {type: upa}\nusers: {count: 2000}\nclusters: {scatterers: 1000}',
  'file size': `# ${'x'.repeat(5e7)}`,
  nesting: `seed: ${'['.repeat(500_000)}${']'.repeat(500_000)}`,
  'nested blocks': `seed:\n ${'- '.repeat(400_000)}1`,
  'a long list': `users: {gainsDb: [${Array(400_000).fill(0)}]}`,
  aliases: ['a0: &a0 [1]', ...aliases].join('\n'),
};

export default function limits() {
  const folder = mkdtempSync(join(tmpdir(), 'xlchan-'));
  const results = Object.entries(CASES).map(([name, text]) => {
    writeFileSync(join(folder, 'a.yaml'), text);
    const started = performance.now();
    const command =
      'ulimit -d 1000000; exec "$0" --max-old-space-size=128 "$1" run a.yaml --frames 1';
    const { status, stderr } = spawnSync('sh', ['-c', command, process.execPath, MAIN], {
      cwd: folder,
      encoding: 'utf8',
    });
    const seconds = (performance.now() - started) / 1000;
    console.log(
      `${name}: ${seconds.toFixed(2)} s, exit ${status}, ${stderr.trim().split('\n')[0].slice(0, 150)}`,
    );
    return status === 2 && seconds < 1;
  });
  rmSync(folder, { recursive: true });
  return results.every(Boolean);
}
