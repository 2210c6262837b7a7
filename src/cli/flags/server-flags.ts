// The flags and the life cycle of a command that serves.
import { type Command, Option } from 'commander';
import { DEFAULT_HOST } from '../../server/http/access.js';
import { MAX_CLIENTS } from '../../server/hub.js';
import { DEFAULT_PORT, type ServerOptions, serveSource } from '../../server/server.js';
import type { FrameSource } from '../../stream/types.js';
import { PACES } from '../../wire/status.js';
import { stopSignal } from '../interrupts.js';
import { dimensions, log, print, printable } from '../terminal.js';
import { frameIndex, real, repeated, tokenOption, whole } from './options.js';

export interface ServerFlags extends ServerOptions {
  readonly condition?: boolean;
  readonly grace?: number;
  readonly queueMb?: number;
  readonly allowHost?: string[];
  readonly allowOrigin?: string[];
}

export function withServerFlags(command: Command): Command {
  return command
    .option('--port <n>', 'the port; 0 takes any free one', whole(0, 65_535), DEFAULT_PORT)
    .option(
      '--host <host>',
      'the address to listen on; any but loopback needs --token',
      DEFAULT_HOST,
    )
    .addOption(tokenOption('a secret that clients must give'))
    .addOption(
      new Option('--pace <pace>', 'what drives the frames').choices(PACES).default('realtime'),
    )
    .option('--clients <n>', 'lock-step clients to wait for (default: 1)', whole(1, MAX_CLIENTS))
    .option(
      '--grace <seconds>',
      'how long a lost lock-step client keeps its place (default: 60)',
      real(0, 1e6),
    )
    .option(
      '--speed <x>',
      'stream seconds per second at realtime pace (default: 1)',
      real(1e-6, 1e6),
    )
    .option('--from <n>', 'the first frame', frameIndex)
    .option('--condition', "also compute each frame's condition number")
    .option('--record <file>', 'record every frame to an .mcap file')
    .option('--compress', 'compress the recording with zstd')
    .option('--force', 'let the recording replace an existing file')
    .option(
      '--queue-mb <n>',
      "the bound on each client's queue, in MiB (default: 32)",
      real(0.001, 16_384),
    )
    .option('--read-only-viewers', 'let only lock-step clients pause, step, seek or set the speed')
    .option('--allow-host <name>', 'another name for this server (repeatable)', repeated)
    .option('--allow-origin <origin>', 'let pages from this origin connect (repeatable)', repeated);
}

/** Serves until a signal or a failure. `title` says what is served. */
export async function serveUntilStopped(
  source: FrameSource,
  title: string,
  flags: ServerFlags,
): Promise<void> {
  const server = await serveSource(source, {
    ...flags,
    graceSeconds: flags.grace,
    queueBytes: flags.queueMb && Math.round(flags.queueMb * 2 ** 20),
    allowHosts: flags.allowHost,
    allowOrigins: flags.allowOrigin,
    log,
  });
  const stop = stopSignal({ recording: flags.record !== undefined });
  stop.addEventListener('abort', () => void server.close());
  const { stepSeconds } = source.info;
  const rate = Number(((flags.speed ?? 1) / stepSeconds).toPrecision(6));
  const pace = flags.pace === 'realtime' ? `realtime at ${rate} frames/s` : flags.pace;
  const command = process.env.npm_package_name === 'xlchan' ? 'npm run -s xlchan --' : 'xlchan';
  const token = flags.token === undefined ? '' : ' --token TOKEN';
  await print(
    `Serving ${printable(title)} on ${server.url.replace('ws', 'http')}\n` +
      `  ${dimensions(source.info)}, ${pace}${source.nextFrom ? ', from when the first client subscribes' : ''}\n` +
      (flags.record === undefined ? '' : `  Recording to ${printable(flags.record)}\n`) +
      `  Open that address for the dashboard. Clients connect to ${server.url}\n` +
      `  Watch it with: ${command} watch ${server.url}${token}\n` +
      '  Stop it with Ctrl-C.\n',
  );
  await server.closed;
}
