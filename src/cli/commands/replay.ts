import type { Command } from 'commander';
import { FILE_HELP, openAndDescribe, type ReadingFlags, withReadingFlags } from '../input-flags.js';
import { serveUntilStopped, type ServingFlags, withServingFlags } from '../server-flags.js';

export function addReplay(program: Command): void {
  withServingFlags(withReadingFlags(program.command('replay')))
    .description('stream a file over WebSocket, as serve streams a scenario')
    .argument('<file>', FILE_HELP)
    .option('--loop', 'start again at the end')
    .action(async (path: string, flags: ReadingFlags & ServingFlags) =>
      serveUntilStopped(await openAndDescribe(path, flags), path, flags),
    );
}
