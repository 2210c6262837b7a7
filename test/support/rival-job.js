// Loaded ahead of a command, it acts as another job that finishes first: just before the command
// names a result, the file that RIVAL names appears. With NO_LINKS there are no hard links either.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const { RIVAL, NO_LINKS } = process.env;
for (const name of ['linkSync', 'renameSync']) {
  const original = fs[name];
  fs[name] = (from, to) => {
    if (to === RIVAL && !fs.existsSync(to)) fs.writeFileSync(to, 'first');
    if (name === 'linkSync' && NO_LINKS) throw Object.assign(new Error('EPERM'), { code: 'EPERM' });
    return original(from, to);
  };
}
syncBuiltinESMExports();
