// The first step of the pipeline: the model at each frame.
import { defer, map, type OperatorFunction } from 'rxjs';
import { worldsOf } from '../models/double-scattering/model.js';
import type { Snapshot } from '../models/model.js';
import { realizationOf } from '../models/registry.js';
import type { World } from '../models/world.js';
import type { Scenario } from '../scenario/keys.js';
import type { ScenarioSource } from '../scenario/layers.js';
import { scenarioFor } from '../scenario/load.js';
import type { WarningOptions } from '../warnings.js';
import type { Tick } from './types.js';

/** What the model is like at one tick. */
export interface Moment extends Tick {
  readonly scenario: Scenario;
  readonly time: number;
  readonly snapshot: Snapshot;
}

export function observe(scenario: Scenario): OperatorFunction<Tick, Moment> {
  return (ticks$) =>
    defer(() => {
      const realization = realizationOf(scenario);
      return ticks$.pipe(
        map(({ index, extent }) => {
          const time = index * scenario.evolution.stepSeconds;
          return { scenario, index, time, extent, snapshot: realization.at(index) };
        }),
      );
    });
}

/**
 * Turns frame indices into worlds. Indices may come in any order. A world's events are those since
 * the index before its own, so skipping an index skips its events.
 */
export function evolve(
  source: ScenarioSource,
  options: WarningOptions = {},
): OperatorFunction<number, World> {
  const scenario = scenarioFor('any', source, options);
  return (indices$) => defer(() => indices$.pipe(map(worldsOf(scenario))));
}
