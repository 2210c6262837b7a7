// Clusters and users as they live on the scenario's clock, each with its scatterers.
import {
  hasSubPaths,
  initialCount,
  isKronecker,
  birthDeathProcessOf,
  wavelengthM,
} from '../scenario/derived.js';
import type { PopulationName, Scenario } from '../scenario/types.js';
import { type Lifetime, Population, type BirthDeathListener } from './birth-death.js';
import { drawDelays, drawSubPath } from './delays.js';
import { drawFootprint } from './footprints.js';
import { directionOf, drawRegion, pointAt, scattererDirection, spacedAngle } from './geometry.js';
import { draw, keyedUniform } from './random.js';
import type { ChannelEvent, Cluster, Scatterer, Side, User } from './types.js';

/** What all the clusters and users of one evolution share. */
export interface EvolutionContext {
  readonly scenario: Scenario;
  /** The start of every random key. */
  readonly key: string;
  /** Turns a reading of the clock into seconds. */
  seconds(clock: number): number;
}

/** Off the time axis, only an ageing estimate needs them. */
function hasDopplers({ evolution, csi }: Scenario): boolean {
  return evolution.axis === 'time' || Boolean(csi?.ageSeconds);
}

export function newPopulation<T>(
  { scenario }: EvolutionContext,
  name: PopulationName,
  key: string,
  start: number,
  make: (life: Lifetime) => T,
): Population<T> {
  const stepped = scenario.evolution.axis !== 'time';
  return new Population(
    {
      key,
      start,
      initialCount: initialCount(scenario, name),
      rates: birthDeathProcessOf(scenario, name),
      stepped,
      marked: hasDopplers(scenario) || (name === 'scatterers' && scenario.site !== undefined),
    },
    make,
  );
}

/** The scatterers of one user, or of one axis of one cluster. */
class Scatterers {
  private readonly population: Population<Scatterer>;
  private log: ChannelEvent[] = [];
  private readonly listener: BirthDeathListener<Scatterer>;

  constructor(
    context: EvolutionContext,
    side: Side,
    ownerId: number,
    start: number,
    angles?: { centreDeg: number; spreadDeg: number },
    locate?: (scatterer: Scatterer, key: string) => Partial<Scatterer>,
  ) {
    const { scenario } = context;
    const keepsAngle = scenario.evolution.axis === 'time' || scenario.site;
    const { speedMps } = side === 'user' ? scenario.users : scenario.clusters;
    const moving = hasDopplers(scenario) && side !== 'cluster-vertical';
    const name = side === 'user' ? 'userScatterers' : 'scatterers';
    const key = `${context.key}/${side}/${ownerId}/scatterers`;
    const make = ({ id, birth, death, initial, marks }: Lifetime): Scatterer => {
      const bornAt = context.seconds(birth);
      const diesAt = context.seconds(death);
      const dopplerHz =
        moving && speedMps > 0
          ? (speedMps / wavelengthM(scenario)) * Math.cos(2 * Math.PI * marks[0])
          : 0;
      if (!keepsAngle || !angles) return { id, bornAt, diesAt, dopplerHz };
      const angleDeg = initial
        ? spacedAngle(angles.centreDeg, angles.spreadDeg, id, scenario.clusters.scatterers)
        : angles.centreDeg + angles.spreadDeg * (marks[1] - 0.5);
      return { id, bornAt, diesAt, dopplerHz, angleDeg };
    };
    const divided = side === 'cluster' && hasSubPaths(scenario);
    const makeInFull = (life: Lifetime): Scatterer => {
      const [scatterer, own] = [make(life), `${key}/${life.id}`];
      const subPath = divided && { subPath: drawSubPath(scenario, own) };
      return Object.assign(scatterer, subPath, locate?.(scatterer, own));
    };
    this.population = newPopulation(
      context,
      name,
      key,
      start,
      divided || locate ? makeInFull : make,
    );
    this.listener = (scatterer, _, born) =>
      this.log.push(
        born
          ? { type: 'scatterer-born', time: scatterer.bornAt, side, ownerId, scatterer }
          : {
              type: 'scatterer-died',
              time: scatterer.diesAt,
              side,
              ownerId,
              scattererId: scatterer.id,
            },
      );
  }

  get nextChange(): number {
    return this.population.nextChange;
  }

  at(clock: number, log?: ChannelEvent[]): readonly Scatterer[] {
    if (log) this.log = log;
    this.population.advance(clock, log && this.listener);
    return this.population.alive;
  }
}

/** On a site, a scatterer has an elevation if the array is a UPA, and a position if its cluster has a range. */
function locatorOf(
  scenario: Scenario,
  {
    region,
    rangeM,
    elevationDeg,
    spreadDeg,
  }: Pick<Cluster, 'region' | 'rangeM' | 'elevationDeg' | 'spreadDeg'>,
): ((scatterer: Scatterer, key: string) => Partial<Scatterer>) | undefined {
  const planar = scenario.array.type === 'upa';
  if (!scenario.site || !(planar || rangeM)) return undefined;
  return (scatterer, key) => {
    const raised = planar
      ? { elevationDeg: elevationDeg + spreadDeg * (keyedUniform(`${key}/elevation`)() - 0.5) }
      : {};
    if (!rangeM) return raised;
    const direction = scattererDirection({ ...scatterer, ...raised });
    return { ...raised, positionM: pointAt(scenario, region, rangeM, direction) };
  };
}

/** A distribution of ranges may draw less. */
const MIN_RANGE_M = 1e-3;
const NONE: readonly Scatterer[] = [];

export class EvolvingCluster {
  /** A new object only when its scatterers change. */
  state: Cluster;
  readonly key: string;
  private nextChange = -Infinity;
  private readonly horizontal: Scatterers;
  private readonly vertical: Scatterers | undefined;

  constructor(context: EvolutionContext, { id, birth, death, initial }: Lifetime) {
    const { scenario } = context;
    const { clusters } = scenario;
    const listed = (initial && clusters.list?.[id]) || {};
    const { spreadDeg = clusters.spreadDeg } = listed;
    this.key = `${context.key}/cluster/${id}`;
    const uniform = keyedUniform(`${this.key}/shape`);
    const azimuthDeg = draw(listed.azimuthDeg ?? clusters.azimuthDeg, uniform);
    const elevationDeg = draw(listed.elevationDeg ?? clusters.elevationDeg, uniform);
    const slope = Math.max(0, draw(listed.slope ?? clusters.taper.slope, uniform));
    const region = drawRegion(scenario, uniform, listed.region);
    const { rangeM: ranges = clusters.rangeM } = listed;
    const rangeM =
      ranges === undefined
        ? undefined
        : Math.max(MIN_RANGE_M, draw(ranges, keyedUniform(`${this.key}/range`)));
    const shape = { region, rangeM, elevationDeg, spreadDeg };
    this.horizontal = new Scatterers(
      context,
      'cluster',
      id,
      birth,
      {
        centreDeg: azimuthDeg,
        spreadDeg,
      },
      locatorOf(scenario, shape),
    );
    this.vertical = isKronecker(scenario)
      ? new Scatterers(context, 'cluster-vertical', id, birth, {
          centreDeg: elevationDeg,
          spreadDeg,
        })
      : undefined;
    const { footprint, shadowingDb, xprDb } = drawFootprint(scenario, this.key, listed);
    const { delaySeconds, subPathDelaysSeconds } = drawDelays(scenario, this.key);
    this.state = {
      id,
      bornAt: context.seconds(birth),
      diesAt: context.seconds(death),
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
          ? pointAt(
              scenario,
              region,
              rangeM,
              directionOf(azimuthDeg, scenario.array.type === 'upa' ? elevationDeg : 0),
            )
          : undefined,
      scatterers: this.horizontal.at(birth),
      verticalScatterers: this.vertical?.at(birth) ?? NONE,
    };
  }

  at(clock: number, log?: ChannelEvent[]): Cluster {
    if (clock < this.nextChange) return this.state;
    const scatterers = this.horizontal.at(clock, log);
    const verticalScatterers = this.vertical?.at(clock, log) ?? NONE;
    this.nextChange = Math.min(this.horizontal.nextChange, this.vertical?.nextChange ?? Infinity);
    if (
      scatterers !== this.state.scatterers ||
      verticalScatterers !== this.state.verticalScatterers
    ) {
      // A spread would give V8 a new shape for each cluster, and slow down all who read one.
      const { id, bornAt, diesAt, region, slope, azimuthDeg, elevationDeg, spreadDeg } = this.state;
      this.state = {
        id,
        bornAt,
        diesAt,
        region,
        slope,
        azimuthDeg,
        elevationDeg,
        spreadDeg,
        rangeM: this.state.rangeM,
        delaySeconds: this.state.delaySeconds,
        subPathDelaysSeconds: this.state.subPathDelaysSeconds,
        footprint: this.state.footprint,
        shadowingDb: this.state.shadowingDb,
        xprDb: this.state.xprDb,
        positionM: this.state.positionM,
        scatterers,
        verticalScatterers,
      };
    }
    return this.state;
  }
}

export class EvolvingUser {
  private state: User;
  private nextChange = -Infinity;
  private readonly scatterers: Scatterers;

  constructor(context: EvolutionContext, id: number) {
    this.scatterers = new Scatterers(context, 'user', id, 0);
    this.state = { id, scatterers: NONE };
  }

  at(clock: number, log?: ChannelEvent[]): User {
    if (clock < this.nextChange) return this.state;
    const scatterers = this.scatterers.at(clock, log);
    this.nextChange = this.scatterers.nextChange;
    if (scatterers !== this.state.scatterers) this.state = { id: this.state.id, scatterers };
    return this.state;
  }
}
