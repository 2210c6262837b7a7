// The channel models, by the name that a scenario's key `model` gives.
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { InputError } from '../errors.js';
import { arrayOf } from '../scenario/derived.js';
import { quoted } from '../scenario/issues.js';
import type { Scenario } from '../scenario/keys.js';
import { doubleScattering } from './double-scattering/model.js';
import type { ChannelModel, Realization } from './model.js';

const models = new Map<string, ChannelModel>([['double-scattering', doubleScattering]]);

/** Node hands this entry down to each new thread. */
const LOADED = 'xlchan.models';

const loadedModules = (): [string, string][] => (getEnvironmentData(LOADED) ?? []) as never;

/** Adds the default export of a module. A scenario names only the model, so no file can make code run. */
export async function loadModel(name: string, url: string): Promise<void> {
  models.set(name, ((await import(url)) as { default: ChannelModel }).default);
  setEnvironmentData(LOADED, [...new Map(loadedModules()).set(name, url)]);
}

/** A thread calls this as it starts. */
export async function inheritModels(): Promise<void> {
  for (const [name, url] of loadedModules()) await loadModel(name, url);
}

export function modelOf({ model }: Scenario): ChannelModel {
  const found = models.get(model!);
  if (found) return found;
  throw new InputError(`model must be ${[...models.keys()].join(' or ')}, not ${quoted(model)}`);
}

export function realizationOf(scenario: Scenario): Realization {
  return modelOf(scenario).open(scenario, arrayOf(scenario));
}
