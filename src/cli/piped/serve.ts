// A lock-step server for one Python program, which lasts as long as that program holds the pipe.
import { serveSource } from '../../server/server.js';
import { type LiveOptions, liveSource } from '../../stream/live-source.js';
import { scenarioFrom } from '../flags/options.js';
import { type Job, send } from './pipe.js';

interface ServeJob extends Job, LiveOptions {
  readonly from: number;
  readonly token: string;
}

export async function serve(job: ServeJob): Promise<void> {
  const { from, token } = job;
  const source = liveSource(scenarioFrom(job.scenario, job), job);
  const server = await serveSource(source, { port: 0, pace: 'lockstep', from, token });
  send({ url: server.url });
  process.stdin.on('close', () => process.exit(0)).resume();
  await server.closed;
}
