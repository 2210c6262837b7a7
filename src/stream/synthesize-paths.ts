import { defer, map, type OperatorFunction, pipe } from 'rxjs';
import { PathSynthesizer } from '../models/double-scattering/channel/path-synthesizer.js';
import type { CompactWorld } from '../models/double-scattering/world/compact.js';
import { compactWorld } from '../models/double-scattering/world/plain-view.js';
import type { World } from '../models/world.js';
import type { PathFrame } from './types.js';

/** Turns worlds from `evolve` into path gains and delays. It makes no H. */
export function synthesizePaths(): OperatorFunction<World, PathFrame> {
  return pipe(map(compactWorld), synthesizeCompactPaths());
}

export function synthesizeCompactPaths(): OperatorFunction<CompactWorld, PathFrame> {
  return (worlds$) =>
    defer(() => {
      let synthesizer: PathSynthesizer | undefined;
      return worlds$.pipe(
        map((world) => {
          if (synthesizer?.scenario !== world.scenario)
            synthesizer = new PathSynthesizer(world.scenario);
          return { index: world.index, time: world.time, paths: synthesizer.paths(world) };
        }),
      );
    });
}
