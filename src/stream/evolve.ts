import { defer, map, type OperatorFunction, pipe } from 'rxjs';
import { scenarioFor, type ScenarioSource } from '../scenario/load.js';
import type { Scenario } from '../scenario/types.js';
import type { WarningOptions } from '../warnings.js';
import type { CompactWorld } from '../models/double-scattering/world/compact.js';
import { Evolution } from '../models/double-scattering/world/evolution.js';
import { plainView } from '../models/double-scattering/world/plain-view.js';
import type { World } from '../models/world.js';

/**
 * Turns frame indices into worlds. Indices may come in any order. A world's events are those since
 * the index before its own, so skipping an index skips its events.
 */
export function evolve(
  source: ScenarioSource,
  options: WarningOptions = {},
): OperatorFunction<number, World> {
  return pipe(evolveCompact(scenarioFor('any', source, options)), map(plainView));
}

export function evolveCompact(scenario: Scenario): OperatorFunction<number, CompactWorld> {
  return (ticks$) =>
    defer(() => {
      const evolution = new Evolution(scenario);
      return ticks$.pipe(map((index) => evolution.compactAt(index)));
    });
}
