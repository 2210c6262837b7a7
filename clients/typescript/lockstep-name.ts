import type { Status } from '../../src/wire/status.js';

/**
 * A lock-step name for a program that gave none: its script's, with a number if that is in use. The
 * place of a copy that was cut off comes first, so a restart resumes.
 */
export function defaultName({ lockstepClients }: Status): string {
  const path = typeof process === 'undefined' ? '' : (process.argv?.[1] ?? '');
  const stem = path.replace(/^.*[\\/]|\.\w*$|\p{C}/gsu, '');
  const script = [...stem].slice(0, 30).join('') || 'client';
  const names = Array.from({ length: lockstepClients.length + 1 }, (_, i) =>
    i === 0 ? script : `${script}-${i + 1}`,
  );
  const kept = lockstepClients.find(
    ({ name, connected }) => !connected && [name, name.replace(/-\d+$/, '')].includes(script),
  );
  return kept?.name ?? names.find((free) => lockstepClients.every(({ name }) => name !== free))!;
}
