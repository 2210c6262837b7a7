// Runs the code blocks of the README and docs/ as a reader would.
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { expect } from 'vitest';
import { launch, MAIN, scratch } from './cli.js';
import { PYTHON } from './python.js';
import { until } from './sockets.js';

export const PAGES = [
  'README.md',
  ...readdirSync('docs', { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** A page's code blocks. A text block straight after one shows what it prints. */
export const blocksOf = (page) =>
  [
    ...readFileSync(page, 'utf8').matchAll(/^```(\w+)\n(.*?)^```\n(?:\n```text\n(.*?)^```)?/gms),
  ].map(([, language, code, shown]) => ({ page, language, code, shown }));

export const linesOf = (code) => code.replaceAll('\\\n', '').trim().split('\n');

const DEFAULT_URL = 'ws://127.0.0.1:7420';

const INTERPRETERS = {
  js: ['block.mjs', process.execPath],
  python: ['block.py', PYTHON],
  matlab: [
    'block.m',
    'octave',
    '--no-gui',
    '--quiet',
    '--eval',
    "set(0, 'defaultfigurevisible', 'off'); source block.m",
  ],
};

/** A reader with an empty folder. Servers take a free port, and later steps are pointed at it. */
export class Reader {
  path = scratch();
  url = DEFAULT_URL;
  server;
  options = {
    cwd: this.path(),
    env: {
      ...process.env,
      MPLBACKEND: 'agg',
      PATH: `${this.path('bin')}:${dirname(PYTHON)}:${process.env.PATH}`,
    },
  };

  constructor() {
    for (const folder of ['bin', 'node_modules']) mkdirSync(this.path(folder));
    const program = `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`;
    writeFileSync(this.path('bin/xlchan'), program, { mode: 0o755 });
    symlinkSync(resolve('.'), this.path('node_modules/xlchan'));
    symlinkSync(resolve('clients'), this.path('clients'));
    symlinkSync(resolve('node_modules/rxjs'), this.path('node_modules/rxjs'));
  }

  async follow({ language, code, shown }) {
    let printed = '';
    if (language === 'sh') for (const line of linesOf(code)) printed += await this.command(line);
    else printed = await succeeds(this.script(language, code), code);
    if (shown) expect(printed).toBe(shown);
  }

  script(language, code) {
    const [name, program, ...args] = INTERPRETERS[language];
    writeFileSync(
      this.path(name),
      code
        .replace(DEFAULT_URL, this.url)
        .replace(/(connect(_async)?\()(?!['"])/, `$1"${this.url}", `),
    );
    return launch(program, args.length ? args : [name], this.options);
  }

  /** A server is left running until the next one starts, unless it records. So is a bridge. */
  async command(line) {
    const command = line.replace(/ +#.*/, '');
    const start = (more) => launch('sh', ['-c', `exec ${command} ${more}`], this.options);
    if (command.startsWith('xlchan-bridge')) {
      const { child, output } = start(this.url);
      await until(() => child.exitCode !== null || output.stdout);
      expect(child.exitCode, output.stderr).toBeNull();
      return '';
    }
    if (!/^xlchan (serve|replay)\b/.test(command))
      return succeeds(start(command.startsWith('xlchan watch') ? this.url : ''), line);
    await this.stop();
    const server = (this.server = start('--port 0'));
    [this.url] = await until(() => {
      if (server.child.exitCode !== null) throw new Error(`${line}\n${server.output.stderr}`);
      return /ws:\S+/.exec(server.output.stdout);
    });
    if (command.includes('--record')) {
      const metrics = `${this.url.replace('ws', 'http')}/metrics`;
      await until(async () => /frames_total [1-9]\d\d/.test(await (await fetch(metrics)).text()));
      await this.stop();
    }
    return '';
  }

  async stop() {
    const { server } = this;
    this.server = undefined;
    server?.child.kill('SIGINT');
    if (server) await succeeds(server, 'The server');
  }
}

export async function succeeds(job, what) {
  const { code, stdout, stderr } = await job.done;
  expect(code, `${what}\n${stderr}`).toBe(0);
  return stdout;
}
