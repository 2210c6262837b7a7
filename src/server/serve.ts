import { loadScenario, type ScenarioSource } from '../scenario/load.js';
import { type LiveOptions, liveSource } from '../stream/live-source.js';
import { type Server, type ServerOptions, serveSource } from './server.js';

export type ServeOptions = Omit<ServerOptions, 'loop'> & LiveOptions;

/** Serves a scenario over WebSocket. It resolves once the server is listening. */
export async function serve(
  scenario?: ScenarioSource,
  options: ServeOptions = {},
): Promise<Server> {
  return serveSource(liveSource(loadScenario(scenario), options), options);
}
