// Clusters and users as they live on the scenario's clock, each with its scatterers.
import { initialCount, turnoverOf, wavelengthM } from '../scenario/derived.js';
import type { PopulationName, Scenario } from '../scenario/types.js';
import { drawRegion, spacedAngle } from './geometry.js';
import { type Life, Population, type Witness } from './birth-death.js';
import { draw, keyed } from './random.js';
import type { ChannelEvent, Cluster, Scatterer, Side, User } from './types.js';

/** What all the entities of one world share. */
export interface Setting {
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

export function populate<T>(
  { scenario }: Setting,
  name: PopulationName,
  key: string,
  start: number,
  make: (life: Life) => T,
): Population<T> {
  const founders = initialCount(scenario, name);
  const stepped = scenario.evolution.axis !== 'time';
  return new Population(
    {
      key,
      start,
      founders,
      turnover: turnoverOf(scenario, name),
      stepped,
      marked: hasDopplers(scenario),
    },
    make,
  );
}

/** The scatterers of one user, or of one axis of one cluster. */
class Scatterers {
  private readonly population: Population<Scatterer>;
  private log: ChannelEvent[] = [];
  private readonly witness: Witness<Scatterer>;

  constructor(
    setting: Setting,
    side: Side,
    ownerId: number,
    start: number,
    angles?: { centreDeg: number; spreadDeg: number },
  ) {
    const { scenario } = setting;
    const continuous = scenario.evolution.axis === 'time';
    const { speedMps } = side === 'user' ? scenario.users : scenario.clusters;
    const moving = hasDopplers(scenario) && side !== 'cluster-vertical';
    const name = side === 'user' ? 'userScatterers' : 'scatterers';
    const key = `${setting.key}/${side}/${ownerId}/scatterers`;
    this.population = populate(
      setting,
      name,
      key,
      start,
      ({ id, birth, death, founder, marks }) => {
        const bornAt = setting.seconds(birth);
        const diesAt = setting.seconds(death);
        const dopplerHz =
          moving && speedMps > 0
            ? (speedMps / wavelengthM(scenario)) * Math.cos(2 * Math.PI * marks[0])
            : 0;
        if (!continuous || !angles) return { id, bornAt, diesAt, dopplerHz };
        const angleDeg = founder
          ? spacedAngle(angles.centreDeg, angles.spreadDeg, id, scenario.clusters.scatterers)
          : angles.centreDeg + angles.spreadDeg * (marks[1] - 0.5);
        return { id, bornAt, diesAt, dopplerHz, angleDeg };
      },
    );
    this.witness = (scatterer, _, born) =>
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
    this.population.advance(clock, log && this.witness);
    return this.population.alive;
  }
}

/** A law of ranges may draw less. */
const NEAREST_M = 1e-3;
const NONE: readonly Scatterer[] = [];

export class LivingCluster {
  /** A new object only when its scatterers change. */
  state: Cluster;
  readonly key: string;
  private nextChange = -Infinity;
  private readonly horizontal: Scatterers;
  private readonly vertical: Scatterers | undefined;

  constructor(setting: Setting, { id, birth, death, founder }: Life) {
    const { scenario } = setting;
    const { clusters } = scenario;
    const listed = (founder && clusters.list?.[id]) || {};
    const { spreadDeg = clusters.spreadDeg } = listed;
    this.key = `${setting.key}/cluster/${id}`;
    const uniform = keyed(`${this.key}/shape`);
    const azimuthDeg = draw(listed.azimuthDeg ?? clusters.azimuthDeg, uniform);
    const elevationDeg = draw(listed.elevationDeg ?? clusters.elevationDeg, uniform);
    const slope = Math.max(0, draw(listed.slope ?? clusters.taper.slope, uniform));
    this.horizontal = new Scatterers(setting, 'cluster', id, birth, {
      centreDeg: azimuthDeg,
      spreadDeg,
    });
    this.vertical =
      scenario.array.type === 'upa'
        ? new Scatterers(setting, 'cluster-vertical', id, birth, {
            centreDeg: elevationDeg,
            spreadDeg,
          })
        : undefined;
    const { rangeM = clusters.rangeM } = listed;
    const { wideband } = scenario;
    this.state = {
      id,
      bornAt: setting.seconds(birth),
      diesAt: setting.seconds(death),
      region: drawRegion(scenario, uniform, listed.region),
      slope,
      azimuthDeg,
      elevationDeg,
      spreadDeg,
      rangeM:
        rangeM === undefined
          ? undefined
          : Math.max(NEAREST_M, draw(rangeM, keyed(`${this.key}/range`))),
      delaySeconds:
        wideband &&
        draw({ exponential: { mean: wideband.delaySpreadSeconds } }, keyed(`${this.key}/delay`)),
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
        scatterers,
        verticalScatterers,
      };
    }
    return this.state;
  }
}

export class LivingUser {
  private state: User;
  private nextChange = -Infinity;
  private readonly scatterers: Scatterers;

  constructor(setting: Setting, id: number) {
    this.scatterers = new Scatterers(setting, 'user', id, 0);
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
