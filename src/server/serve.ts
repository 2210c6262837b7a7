import { scenarioFor, type ScenarioSource } from '../scenario/load.js';
import { type LiveOptions, liveSource } from '../stream/live-source.js';
import { type Stage, stagedSource } from '../stream/stage.js';
import type { WarningOptions } from '../warnings.js';
import { type Server, type ServerOptions, serveSource } from './server.js';

export type ServeOptions = Omit<ServerOptions, 'loop'> &
  LiveOptions &
  WarningOptions & {
    /** An RxJS operator between `synthesize` and `measure`. Clients get the frames that it returns. */
    readonly stage?: Stage;
  };

/** Serves a scenario over WebSocket. It resolves once the server is listening. */
export async function serve(
  scenario?: ScenarioSource,
  options: ServeOptions = {},
): Promise<Server> {
  const [resolved, { stage }] = [scenarioFor('any', scenario, options), options];
  if (stage) return serveSource(stagedSource(resolved, stage, options), options);
  return serveSource(liveSource(resolved, options, true), options);
}
