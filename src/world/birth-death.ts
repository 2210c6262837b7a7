import { powerOfTen } from '../powers.js';
import type { BirthDeathProcess } from '../scenario/derived.js';
import type { BirthDeathRates } from '../scenario/types.js';
import { keyedUniform } from './random.js';

/** Lifetimes are capped at this many means, which bounds how far back a seek must look. */
const MAX_LIFETIMES = 30;
/** Ids wrap after this many buckets, so that they stay exact in a float64. */
const ID_BUCKETS = 1e9;

/** The chance of outliving a move of `distanceM` metres: eq. 19 for scatterers, eq. 21 for clusters. */
export function survivalProbability(rates: BirthDeathRates, distanceM: number): number {
  return Math.exp((-rates.deathRate * distanceM) / rates.coherenceM);
}

/** The mean number of births in such a move: eq. 20 for scatterers, eq. 22 for clusters. */
export function meanBirths(rates: BirthDeathRates, distanceM: number): number {
  return (rates.birthRate / rates.deathRate) * (1 - survivalProbability(rates, distanceM));
}

/** One member's birth and death, on the scenario's clock. */
export interface Lifetime {
  readonly id: number;
  readonly birth: number;
  readonly death: number;
  /** One of those that the population started with; their ids count up from 0. */
  readonly initial: boolean;
  /** Two uniform numbers of its own, for whatever it keeps for life. */
  readonly marks: readonly [number, number];
}

export interface PopulationSpec {
  readonly key: string;
  readonly start: number;
  readonly initialCount: number;
  readonly rates: BirthDeathProcess | undefined;
  /** Births and deaths wait for the next whole step, and a life within one step never happens. */
  readonly stepped: boolean;
  /** Whether its members use their marks. If not, a fixed population needs no draws at all. */
  readonly marked: boolean;
}

/** Told of each birth and death passed, births first. */
export type BirthDeathListener<T> = (member: T, life: Lifetime, born: boolean) => void;

/**
 * Poisson births and exponential lifetimes, which eq. 19 to eq. 22 give for one step. Births are
 * drawn per bucket of one mean lifetime, so who is alive is a pure function of the key and the time.
 */
export class Population<T> {
  /** In order of birth. It is a new array only when its members change. */
  alive: readonly T[] = [];
  /** Before this time `advance` has nothing to do. */
  nextChange = -Infinity;
  /** Drawn and not yet dead; a member is made when first needed. */
  private known: { life: Lifetime; member?: T }[] = [];
  private now = -Infinity;
  private nextBucket = 0;
  /** An id is (bucket + 1)·idStride + the number of the birth in its bucket. */
  private readonly idStride: number;

  constructor(
    private readonly spec: PopulationSpec,
    private readonly make: (life: Lifetime) => T,
  ) {
    const { key, initialCount, rates } = spec;
    const mean = rates?.meanCount ?? 0;
    this.idStride = powerOfTen(
      String(Math.ceil(Math.max(initialCount, mean + 10 * Math.sqrt(mean) + 20))).length,
    );
    const uniform = rates || spec.marked ? keyedUniform(`${key}/founders`) : () => 0.5;
    for (let id = 0; id < initialCount; id++) this.addLife(id, 0, true, uniform);
    this.advance(spec.start);
  }

  /** Moves forward to `time`. Without a listener, a jump of any length takes a bounded time. */
  advance(time: number, listener?: BirthDeathListener<T>): void {
    if (time < this.nextChange) return;
    const before = this.now;
    this.now = time;
    this.nextChange = this.drawBuckets(time, listener !== undefined);
    const alive: T[] = [];
    this.known = this.known.filter((entry) => {
      const { life } = entry;
      const born = life.birth <= time;
      const dead = life.death <= time;
      if (!dead) this.nextChange = Math.min(this.nextChange, born ? life.death : life.birth);
      if (born && (listener || !dead)) {
        const member = (entry.member ??= this.make(life));
        if (life.birth > before) listener?.(member, life, true);
        if (dead) listener?.(member, life, false);
        else alive.push(member);
      }
      return !dead;
    });
    if (alive.length !== this.alive.length || alive.some((member, i) => member !== this.alive[i])) {
      this.alive = alive;
    }
  }

  /** Draws the buckets that have begun by `time`, and returns when the next one begins. */
  private drawBuckets(time: number, all: boolean): number {
    const { key, start, rates } = this.spec;
    if (!rates) return Infinity;
    const { meanLifetime, meanCount } = rates;
    if (!all) {
      const oldestThatMatters = Math.floor((time - start) / meanLifetime) - MAX_LIFETIMES - 2;
      this.nextBucket = Math.max(this.nextBucket, oldestThatMatters);
    }
    for (; start + this.nextBucket * meanLifetime <= time; this.nextBucket++) {
      const uniform = keyedUniform(`${key}/births/${this.nextBucket}`);
      const firstId = ((this.nextBucket % ID_BUCKETS) + 1) * this.idStride;
      for (let n = 0, offset = 0; n < this.idStride; n++) {
        offset -= Math.log(uniform()) / meanCount;
        if (offset >= 1) break;
        this.addLife(firstId + n, (this.nextBucket + offset) * meanLifetime, false, uniform);
      }
    }
    return start + this.nextBucket * meanLifetime;
  }

  private addLife(id: number, from: number, initial: boolean, uniform: () => number): void {
    const { start, rates, stepped } = this.spec;
    const means = Math.min(MAX_LIFETIMES, -Math.log(uniform()));
    const to = from + means * (rates?.meanLifetime ?? Infinity);
    const birth = start + (stepped ? Math.ceil(from) : from);
    const death = start + (stepped ? Math.ceil(to) : to);
    const marks = [uniform(), uniform()] as const;
    if (birth < death) this.known.push({ life: { id, birth, death, initial, marks } });
  }
}
