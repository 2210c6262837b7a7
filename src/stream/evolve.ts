import { defer, map, type OperatorFunction } from 'rxjs';
import { loadScenario, type ScenarioSource } from '../scenario/load.js';
import { Evolution } from '../world/evolution.js';
import type { World } from '../world/types.js';

/**
 * Turns frame indices into worlds. Indices may come in any order. A world's events are those since
 * the index before its own, so skipping an index skips its events.
 */
export function evolve(source: ScenarioSource): OperatorFunction<number, World> {
  const scenario = loadScenario(source);
  return (ticks$) =>
    defer(() => {
      const evolution = new Evolution(scenario);
      return ticks$.pipe(map((index) => evolution.at(index)));
    });
}
