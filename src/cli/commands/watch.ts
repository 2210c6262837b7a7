import type { Command } from 'commander';
import { connect, RefusalError } from '../../../clients/typescript/index.js';
import { socketUrl } from '../../../clients/typescript/socket.js';
import { InputError, messageOf } from '../../errors.js';
import { jsonLine } from '../../files/text/writers.js';
import { LIMITS } from '../../scenario/limits.js';
import { describeWait } from '../../wire/status.js';
import { frameCount, numberList, real, tokenOption, whole } from '../flags/options.js';
import { stopSignal } from '../interrupts.js';
import { log, print } from '../terminal.js';
import { frameLines } from '../watch/lines.js';
import { WatchScreen } from '../watch/screen.js';

interface WatchFlags {
  readonly frames?: number;
  readonly json?: boolean;
  readonly token?: string;
  readonly every?: number;
  readonly users?: number[];
  readonly lockstep?: string;
  readonly reconnect: number;
}

export function addWatch(program: Command): void {
  program
    .command('watch')
    .description("show a server's SINR, births and deaths as they happen")
    .argument('[url]', 'the server', 'ws://127.0.0.1:7420')
    .option('--frames <n>', 'stop after this many frames', frameCount)
    .option('--json', 'print one line of JSON for each frame')
    .addOption(tokenOption("the server's token"))
    .option('--every <n>', 'only every Nth frame', whole(1, 1e9))
    .option('--users <list>', 'only these users, such as 0,3,8-11', numberList(LIMITS.users))
    .option('--lockstep <name>', 'join a lock-step server under this name, and miss no frame')
    .option(
      '--reconnect <seconds>',
      'how long to keep trying after a lost connection',
      real(0, 1e9),
      5,
    )
    .action(watch);
}

async function watch(url: string, flags: WatchFlags): Promise<void> {
  const { token, every, users, lockstep, reconnect, json } = flags;
  try {
    socketUrl(url);
  } catch (error) {
    throw new InputError(messageOf(error));
  }
  const options = { token, every, users, lockstep, reconnectSeconds: reconnect };
  const client = await connect(url, { ...options, topics: ['sinr', 'events'] }).catch(
    (error: unknown) => {
      throw error instanceof RefusalError ? new InputError(error.message) : error;
    },
  );
  stopSignal().addEventListener('abort', () => client.close());
  const screen = process.stdout.isTTY && !json ? new WatchScreen(client) : undefined;
  if (!screen) {
    const wait = client.status.paused ? 'paused' : !lockstep && describeWait(client.status);
    if (wait) log(`the server is ${wait}`);
    client.connection$.subscribe(
      (state) => state === 'reconnecting' && log('the connection is lost; trying again'),
    );
  }
  try {
    let count = 0;
    for await (const frame of client) {
      if (screen) screen.show(frame);
      else await print(json ? jsonLine(frame) : frameLines(frame));
      if (++count === flags.frames) return;
    }
    if (client.status.ended && !screen) log(`the trace has ended, after ${count} frames`);
  } finally {
    screen?.close();
    client.close();
  }
}
