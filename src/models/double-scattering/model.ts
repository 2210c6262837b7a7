// The clustered double-scattering channel of Guerra and Abrão, behind the contract of ../model.ts.
import { InputError } from '../../errors.js';
import { greatestDopplerHz } from '../../scenario/doppler.js';
import { DEFAULTS, type Scenario } from '../../scenario/keys.js';
import type { ChannelModel, Snapshot } from '../model.js';
import type { World } from '../world.js';
import { meanPowers } from './channel/mean-power.js';
import { PathSynthesizer } from './channel/path-synthesizer.js';
import { Synthesizer } from './channel/synthesizer.js';
import type { CompactWorld } from './world/compact.js';
import { maxDelaySeconds } from './world/delays.js';
import { Evolution } from './world/evolution.js';
import { compactWorld, plainView } from './world/plain-view.js';

/** A waveform follows a quicker fade only as closely as one of this length, since abrupt ones would need every sample. */
const SHORTEST_FADE_SECONDS = 0.01;

/** The synthesizers keep what they have worked out for each cluster, so each line of worlds has its own. */
class Renderer {
  private synthesizer: Synthesizer | undefined;
  private chosen: { userIds?: readonly number[]; synthesizer: PathSynthesizer } | undefined;
  private past: Renderer | undefined;

  constructor(readonly scenario: Scenario) {}

  snapshot(world: CompactWorld): Snapshot {
    return {
      events: world.events,
      clusters: world.members.clusters.length,
      userPositions: world.userPositions,
      userGains: world.userGains,
      paths: (userIds) => this.pathSynthesizer(userIds).paths(world),
      channel: (out) => (this.synthesizer ??= new Synthesizer(this.scenario)).channel(world, out),
      world: () => plainView(world),
      earlier: world.earlier && (this.past ??= new Renderer(this.scenario)).snapshot(world.earlier),
    };
  }

  private pathSynthesizer(userIds?: readonly number[]): PathSynthesizer {
    if (!this.chosen || this.chosen.userIds !== userIds)
      this.chosen = { userIds, synthesizer: new PathSynthesizer(this.scenario, userIds) };
    return this.chosen.synthesizer;
  }
}

export const doubleScattering: ChannelModel = {
  open(scenario) {
    const [evolution, renderer] = [new Evolution(scenario), new Renderer(scenario)];
    return { at: (index) => renderer.snapshot(evolution.at(index)) };
  },
  maxDelaySeconds,
  // A fade begins with a kink, so it counts as two turns.
  fastestChangeHz: (scenario) =>
    Math.max(
      greatestDopplerHz(scenario),
      scenario.birthDeath ? 2 / Math.max(scenario.evolution.fadeSeconds, SHORTEST_FADE_SECONDS) : 0,
    ),
  meanPowers,
};

/** This model's worlds as the plain data that the library's users may read and change. */
export function worldsOf(scenario: Scenario): (index: number) => World {
  if (scenario.model !== DEFAULTS.model)
    throw new InputError(
      `only the model ${DEFAULTS.model} has such worlds, and not ${scenario.model}`,
    );
  const evolution = new Evolution(scenario);
  return (index) => plainView(evolution.at(index));
}

/** The way back from such worlds, which may be of any scenarios. */
export function snapshotsOfWorlds(): (world: World) => Snapshot {
  let renderer: Renderer | undefined;
  return (world) => {
    if (renderer?.scenario !== world.scenario) renderer = new Renderer(world.scenario);
    return renderer.snapshot(compactWorld(world));
  };
}
