// Keeps .venv in step with test/requirements.txt. Vitest, the benchmark and CI all call it.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const inRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const PYTHON = inRoot(
  process.platform === 'win32' ? '.venv/Scripts/python.exe' : '.venv/bin/python',
);

export function setup() {
  const requirements = inRoot('test/requirements.txt');
  const stamp = inRoot('.venv/requirements.txt');
  const wanted = [requirements, inRoot('clients/python/pyproject.toml')]
    .map((path) => readFileSync(path, 'utf8'))
    .join('');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  console.error('Installing Python packages into .venv...');
  const options = { cwd: inRoot(''), stdio: ['ignore', 2, 2] };
  execFileSync('python3', ['-m', 'venv', inRoot('.venv')], options);
  execFileSync(
    PYTHON,
    ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '-r', requirements],
    options,
  );
  writeFileSync(stamp, wanted);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) setup();
