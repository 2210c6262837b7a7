import type { Command } from 'commander';
import {
  FILE_HELP,
  openAndDescribe,
  type InputFlags,
  withInputFlags,
} from '../flags/input-flags.js';
import { serveUntilStopped, type ServerFlags, withServerFlags } from '../flags/server-flags.js';

export function addReplay(program: Command): void {
  withServerFlags(withInputFlags(program.command('replay')))
    .description('stream a file over WebSocket, as serve streams a scenario')
    .argument('<file>', FILE_HELP)
    .option('--loop', 'start again at the end')
    .action(async (path: string, flags: InputFlags & ServerFlags) =>
      serveUntilStopped(await openAndDescribe(path, flags), path, flags),
    );
}
