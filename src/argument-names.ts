// A message names an option as its reader gives it: as a flag, a property or a keyword.

export type Caller = 'typescript' | 'command' | 'python';

/** The options whose flag or keyword does not follow from the library's name. */
const RENAMED: Record<Caller, Record<string, string>> = {
  typescript: {},
  command: { stepSeconds: 'step', allowHosts: 'allowHost', allowOrigins: 'allowOrigin' },
  python: { stepSeconds: 'step', from: 'start' },
};

let caller: Caller = 'typescript';

/** The command and Python's engine call this once, as they start. */
export function nameArgumentsFor(program: Caller): void {
  caller = program;
}

/** `name` is the library's. With a value it gives such as `--snr-db 20`, `snrDb: 20` or `snr_db=20`. */
export function argument(name: string, value?: string | number): string {
  const words = (RENAMED[caller][name] ?? name).replace(/[A-Z]/g, ' $&').toLowerCase();
  if (caller === 'command')
    return `--${words.replaceAll(' ', '-')}${value === undefined ? '' : ` ${value}`}`;
  const [own, equals] = caller === 'python' ? [words.replaceAll(' ', '_'), '='] : [name, ': '];
  return `\`${own}${value === undefined ? '' : equals + JSON.stringify(value)}\``;
}
