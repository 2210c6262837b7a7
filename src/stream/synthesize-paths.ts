import { defer, map, type OperatorFunction, pipe } from 'rxjs';
import { PathSynthesizer } from '../channel/path-synthesizer.js';
import type { CompactWorld } from '../world/compact.js';
import { compactWorld } from '../world/plain-view.js';
import type { World } from '../world/types.js';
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
