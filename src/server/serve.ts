import { scenarioFor, type ScenarioSource } from '../scenario/load.js';
import { type LiveOptions, liveSource } from '../stream/live-source.js';
import type { WarningOptions } from '../warnings.js';
import { type Server, type ServerOptions, serveSource } from './server.js';

export type ServeOptions = Omit<ServerOptions, 'loop'> & LiveOptions & WarningOptions;

/** Serves a scenario over WebSocket. It resolves once the server is listening. */
export async function serve(
  scenario?: ScenarioSource,
  options: ServeOptions = {},
): Promise<Server> {
  return serveSource(liveSource(scenarioFor('any', scenario, options), options), options);
}
