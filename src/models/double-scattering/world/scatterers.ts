import {
  arrayOf,
  hasDopplers,
  hasSubPaths,
  isInTime,
  wavelengthM,
} from '../../../scenario/derived.js';
import type { Scenario } from '../../../scenario/types.js';
import type { RandomKey } from '../../random-key.js';
import type { ChannelEvent, Scatterer, Side } from '../../world.js';
import {
  BIRTH,
  DEATH,
  ID,
  LIFE,
  type Lives,
  MARK,
  membersOf,
  Population,
  type PopulationRules,
} from './birth-death.js';
import { type ClusterShape, ScattererList } from './compact.js';
import type { EvolutionContext } from './context.js';
import { drawSubPath } from './delays.js';
import { scattererDirection, spacedAngle } from './geometry.js';

const KEY_PARTS = {
  cluster: '/cluster/',
  'cluster-vertical': '/cluster-vertical/',
  user: '/user/',
};

function keepsAngles(scenario: Scenario): boolean {
  return isInTime(scenario) || scenario.site !== undefined;
}

/** The scatterers of one user, or of one axis of one cluster, as they live on the scenario's clock. */
export class EvolvingScatterers {
  state: ScattererList;
  /** Before this time `at` has nothing to do. */
  nextChange: number;
  private readonly rules: PopulationRules;
  private population: Population | undefined;
  private ownKey: RandomKey | undefined;
  /** The objects that were last made. */
  private made: readonly Scatterer[] | undefined;

  constructor(
    private readonly context: EvolutionContext,
    private readonly side: Side,
    private readonly ownerId: number,
    private readonly start: number,
    private readonly cluster?: ClusterShape,
  ) {
    const rules = (this.rules = context.rules[side === 'user' ? 'userScatterers' : 'scatterers']);
    if (rules.stepped) {
      // No founder dies and nobody is born before the first step, so nothing is drawn until then.
      this.state = this.list(rules.founders, undefined);
      this.nextChange = rules.settled ? -Infinity : rules.rates ? start + 1 : Infinity;
    } else {
      this.population = this.newPopulation();
      this.state = this.listOf(this.population.alive);
      this.nextChange = this.population.nextChange;
    }
  }

  at(clock: number, log?: ChannelEvent[]): ScattererList {
    if (clock < this.nextChange) return this.state;
    const population = (this.population ??= this.newPopulation());
    const before = population.alive;
    population.advance(clock, log && ((lives, at, born) => log.push(this.event(lives, at, born))));
    this.nextChange = population.nextChange;
    if (population.alive !== before) this.state = this.listOf(population.alive);
    return this.state;
  }

  private get key(): RandomKey {
    this.ownKey ??= this.context.key.and(KEY_PARTS[this.side], this.ownerId).and('/scatterers');
    return this.ownKey;
  }

  private newPopulation(): Population {
    return new Population(this.rules, this.key, this.start);
  }

  private listOf(lives: Lives): ScattererList {
    const ids: number[] = [];
    for (let at = 0; at < lives.length; at += LIFE) ids.push(lives[at + ID]);
    return this.list(ids, lives);
  }

  /** Without `lives`, it is the founders' list. */
  private list(ids: readonly number[], lives: Lives | undefined): ScattererList {
    return new ScattererList(ids, !keepsAngles(this.context.scenario), () => {
      const alive = lives ?? this.newPopulation().alive;
      return (this.made = membersOf(alive, this.made ?? [], (all, at) => this.scatterer(all, at)));
    });
  }

  private event(lives: Lives, at: number, born: boolean): ChannelEvent {
    const { side, ownerId, context } = this;
    const time = context.seconds(lives[at + (born ? BIRTH : DEATH)]);
    return born
      ? { type: 'scatterer-born', time, side, ownerId, scatterer: this.scatterer(lives, at) }
      : { type: 'scatterer-died', time, side, ownerId, scattererId: lives[at + ID] };
  }

  private scatterer(lives: Lives, at: number): Scatterer {
    const { context, side, cluster } = this;
    const { scenario } = context;
    const id = lives[at + ID];
    const bornAt = context.seconds(lives[at + BIRTH]);
    const diesAt = context.seconds(lives[at + DEATH]);
    const { speedMps } = side === 'user' ? scenario.users : scenario.clusters;
    const dopplerHz =
      hasDopplers(scenario) && side !== 'cluster-vertical' && speedMps > 0
        ? (speedMps / wavelengthM(scenario)) * Math.cos(2 * Math.PI * lives[at + MARK])
        : 0;
    if (!cluster) return { id, bornAt, diesAt, dopplerHz };
    const centreDeg = side === 'cluster' ? cluster.azimuthDeg : cluster.elevationDeg;
    const founders = this.rules.founders.length;
    const scatterer = keepsAngles(scenario)
      ? {
          id,
          bornAt,
          diesAt,
          dopplerHz,
          angleDeg:
            id < founders
              ? spacedAngle(centreDeg, cluster.spreadDeg, id, founders)
              : centreDeg + cluster.spreadDeg * (lives[at + MARK + 1] - 0.5),
        }
      : { id, bornAt, diesAt, dopplerHz };
    if (side === 'cluster' && hasSubPaths(scenario))
      Object.assign(scatterer, { subPath: drawSubPath(scenario, this.key.and('/', id)) });
    if (scenario.site) this.locate(scatterer, cluster);
    return scatterer;
  }

  /** On a site, a scatterer has an elevation if the array is a UPA, and a position if its cluster has a range. */
  private locate(scatterer: Scatterer, cluster: ClusterShape): void {
    const { scenario } = this.context;
    if (scenario.array.type === 'upa') {
      const offset = this.key.and('/', scatterer.id).uniform('/elevation').next() - 0.5;
      Object.assign(scatterer, { elevationDeg: cluster.elevationDeg + cluster.spreadDeg * offset });
    }
    if (!cluster.rangeM) return;
    const direction = scattererDirection(scatterer);
    const positionM = arrayOf(scenario).pointAt(cluster.region, cluster.rangeM, direction);
    Object.assign(scatterer, { positionM });
  }
}
