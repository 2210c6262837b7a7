// Later versions of Node, from conda-forge. They are kept with the other installed packages.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** `version` is a major version or 'newest'. */
export function otherNode(version) {
  const folder = resolve(`node_modules/.cache/node-${version}`);
  const program = `${folder}/bin/node`;
  const wanted = version === 'newest' ? 'nodejs' : `nodejs=${version}`;
  if (!existsSync(program))
    execFileSync('micromamba', ['create', '-q', '-y', '-p', folder, '-c', 'conda-forge', wanted]);
  return program;
}
