// A digest of the code that a trial runs: the thread's script and all that it imports.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';

/** They only check input or pass values on, so installs may differ in their versions. */
const NOT_NUMERIC = /^(@exodus|papaparse|fastest-levenshtein|rxjs|yaml|zod)(\/|$)/;
const IMPORT = /\b(?:from|import|import\(|require\() ?(['"])([^'"\s]+)\1/g;

export function codeDigest(): string {
  const require = createRequire(import.meta.url);
  // A bundle carries the digest of the files that it was made from.
  const { bundledCode } = require('xlchan/package.json') as { bundledCode?: string };
  if (bundledCode) return bundledCode;

  const hash = createHash('sha256');
  // The set grows during the loop, in an order that does not depend on where the files are.
  const files = new Set([require.resolve('#trial-worker')]);
  for (const file of files) {
    const text = readFileSync(file, 'utf8').replaceAll('\r\n', '\n');
    hash.update(`${text}\0`);
    for (const [, , name] of text.matchAll(IMPORT)) {
      if (isBuiltin(name) || NOT_NUMERIC.test(name)) continue;
      try {
        files.add(createRequire(file).resolve(name));
      } catch (error) {
        // A comment or a string may only look like an import.
        if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
      }
    }
  }
  return hash.digest('hex');
}
