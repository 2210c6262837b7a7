import type { Command } from 'commander';
import { DEFAULT_PRESET } from '../../scenario/presets.js';
import { liveSource } from '../../stream/live-source.js';
import {
  SCENARIO_HELP,
  type ScenarioFlags,
  scenarioFrom,
  withScenarioFlags,
} from '../flags/options.js';
import { serveUntilStopped, type ServerFlags, withServerFlags } from '../flags/server-flags.js';

export function addServe(program: Command): void {
  withServerFlags(withScenarioFlags(program.command('serve')))
    .description('stream a scenario over WebSocket')
    .argument('[scenario]', SCENARIO_HELP, DEFAULT_PRESET)
    .action((name: string, flags: ScenarioFlags & ServerFlags) =>
      serveUntilStopped(liveSource(scenarioFrom(name, flags), flags, true), name, flags),
    );
}
