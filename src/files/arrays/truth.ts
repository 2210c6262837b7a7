import { argument } from '../../argument-names.js';
import { InputError } from '../../errors.js';
import { modelOf } from '../../models/registry.js';
import { storedScenario } from '../../scenario/load.js';
import type { Frame, FrameSource } from '../../stream/types.js';
import type { ExportedFrame } from '../types.js';

/** Gives a function that adds to each frame what only its world can tell. */
export function truthAdder(source: FrameSource): (frame: Frame) => Promise<ExportedFrame> {
  const scenario = source.info.scenario && storedScenario(source.info.scenario);
  const readWorld = source.worldReader();
  return async (frame) => {
    const world = await readWorld(frame.index);
    const meanPowers = scenario && modelOf(scenario).meanPowers;
    if (!meanPowers || !world) {
      throw new InputError(
        `${argument('truth')} needs the clusters behind frame ${frame.index}, and only a scenario or a trace of one has them`,
      );
    }
    const { userPositions, userGains } = frame;
    return { ...frame, meanPower: meanPowers({ ...world, scenario, userPositions, userGains }) };
  };
}
