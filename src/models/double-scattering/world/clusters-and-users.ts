// Clusters and users as they live on the scenario's clock, each with its scatterers.
import { arrayOf, isKronecker } from '../../../scenario/derived.js';
import type { ListedCluster } from '../../../scenario/types.js';
import type { RandomKey } from '../../random-key.js';
import { draw } from '../../random.js';
import type { ChannelEvent } from '../../world.js';
import { drawFootprint } from '../site/footprints.js';
import { BIRTH, DEATH, ID, type Lives } from './birth-death.js';
import { type ClusterShape, CompactCluster, CompactUser, NO_SCATTERERS } from './compact.js';
import type { EvolutionContext } from './context.js';
import { drawDelays } from './delays.js';
import { directionOf, drawRegion } from './geometry.js';
import { EvolvingScatterers } from './scatterers.js';

/** A distribution of ranges may draw less. */
const MIN_RANGE_M = 1e-3;
const UNLISTED: ListedCluster = {};

function drawShape(
  { scenario, seconds }: EvolutionContext,
  key: RandomKey,
  lives: Lives,
  at: number,
): ClusterShape {
  const { clusters } = scenario;
  const id = lives[at + ID];
  const listed = (id < clusters.count && clusters.list?.[id]) || UNLISTED;
  const { spreadDeg = clusters.spreadDeg, rangeM: ranges = clusters.rangeM } = listed;
  const uniform = key.uniform('/shape');
  const azimuthDeg = draw(listed.azimuthDeg ?? clusters.azimuthDeg, uniform);
  const elevationDeg = draw(listed.elevationDeg ?? clusters.elevationDeg, uniform);
  const slope = Math.max(0, draw(listed.slope ?? clusters.taper.slope, uniform));
  const region = drawRegion(scenario, uniform, listed.region);
  const rangeM =
    ranges === undefined ? undefined : Math.max(MIN_RANGE_M, draw(ranges, key.uniform('/range')));
  const { footprint, shadowingDb, xprDb } = drawFootprint(scenario, key, listed);
  const { delaySeconds, subPathDelaysSeconds } = drawDelays(scenario, key);
  return {
    id,
    bornAt: seconds(lives[at + BIRTH]),
    diesAt: seconds(lives[at + DEATH]),
    region,
    slope,
    azimuthDeg,
    elevationDeg,
    spreadDeg,
    rangeM,
    delaySeconds,
    subPathDelaysSeconds,
    footprint,
    shadowingDb,
    xprDb,
    positionM:
      footprint && rangeM
        ? arrayOf(scenario).pointAt(
            region,
            rangeM,
            directionOf(azimuthDeg, scenario.array.type === 'upa' ? elevationDeg : 0),
          )
        : undefined,
  };
}

export class EvolvingCluster {
  readonly id: number;
  readonly key: RandomKey;
  /** A new object only when its scatterers change. */
  state: CompactCluster;
  private nextChange = -Infinity;
  private readonly horizontal: EvolvingScatterers;
  private readonly vertical: EvolvingScatterers | undefined;

  /** Its life begins at `lives[at]`. */
  constructor(context: EvolutionContext, lives: Lives, at: number) {
    const id = (this.id = lives[at + ID]);
    const birth = lives[at + BIRTH];
    this.key = context.key.and('/cluster/', id);
    const shape = drawShape(context, this.key, lives, at);
    this.horizontal = new EvolvingScatterers(context, 'cluster', id, birth, shape);
    this.vertical = isKronecker(context.scenario)
      ? new EvolvingScatterers(context, 'cluster-vertical', id, birth, shape)
      : undefined;
    const vertical = this.vertical?.state ?? NO_SCATTERERS;
    this.state = new CompactCluster(shape, this.horizontal.state, vertical);
  }

  at(clock: number, log?: ChannelEvent[]): CompactCluster {
    const { state } = this;
    if (clock < this.nextChange) return state;
    const scatterers = this.horizontal.at(clock, log);
    const vertical = this.vertical?.at(clock, log) ?? NO_SCATTERERS;
    this.nextChange = Math.min(this.horizontal.nextChange, this.vertical?.nextChange ?? Infinity);
    if (scatterers === state.scatterers && vertical === state.verticalScatterers) return state;
    return (this.state = new CompactCluster(state.shape, scatterers, vertical));
  }
}

export class EvolvingUser {
  private state: CompactUser;
  private nextChange = -Infinity;
  private readonly scatterers: EvolvingScatterers;

  constructor(context: EvolutionContext, id: number) {
    this.scatterers = new EvolvingScatterers(context, 'user', id, 0);
    this.state = new CompactUser(id, this.scatterers.state);
  }

  at(clock: number, log?: ChannelEvent[]): CompactUser {
    if (clock < this.nextChange) return this.state;
    const scatterers = this.scatterers.at(clock, log);
    this.nextChange = this.scatterers.nextChange;
    if (scatterers !== this.state.scatterers)
      this.state = new CompactUser(this.state.id, scatterers);
    return this.state;
  }
}
