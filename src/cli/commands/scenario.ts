import type { Command } from 'commander';
import { Document, isScalar, visit } from 'yaml';
import { jsonSchema } from '../../scenario/json-schema.js';
import { PRESETS } from '../../scenario/presets.js';
import {
  SCENARIO_HELP,
  type ScenarioFlags,
  scenarioFrom,
  withScenarioFlags,
} from '../flags/options.js';
import { print } from '../terminal.js';

export function addScenario(program: Command): void {
  withScenarioFlags(program.command('scenario'))
    .description('list the presets, or print a scenario with every key filled in')
    .argument('[scenario]', SCENARIO_HELP)
    .option('--json', 'print JSON instead of YAML')
    .option('--schema', 'print the JSON Schema of scenario files')
    .action(show);
}

async function show(
  name: string | undefined,
  flags: ScenarioFlags & { json?: boolean; schema?: boolean },
): Promise<void> {
  if (flags.schema) return print(`${JSON.stringify(jsonSchema(), undefined, 2)}\n`);
  if (name === undefined && !flags.set && flags.seed === undefined) {
    const presets = [...PRESETS].map(([preset, { summary }]) => ({ name: preset, summary }));
    if (flags.json) return print(`${JSON.stringify(presets)}\n`);
    return print(presets.map((preset) => `${preset.name.padEnd(20)}${preset.summary}\n`).join(''));
  }
  const scenario = scenarioFrom(name, flags);
  if (flags.json) return print(`${JSON.stringify(scenario, undefined, 2)}\n`);
  const document = new Document(scenario, { aliasDuplicateObjects: false });
  visit(document, { Seq: (_, node) => void (node.flow = node.items.every(isScalar)) });
  return print(document.toString({ flowCollectionPadding: false }));
}
