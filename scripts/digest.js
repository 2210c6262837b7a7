import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Of these files and folders, without what is generated. */
export function digest(paths) {
  const hash = createHash('sha256');
  const visit = (path) => {
    if (statSync(path).isFile()) return hash.update(path).update(readFileSync(path));
    for (const name of readdirSync(path).sort()) if (name !== 'generated') visit(join(path, name));
  };
  paths.forEach(visit);
  return hash.digest('hex');
}
