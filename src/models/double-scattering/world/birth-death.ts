import { powerOfTen } from '../../../exponentiation.js';
import {
  type BirthDeathProcess,
  birthDeathProcessOf,
  initialCount,
  isSettled,
} from '../../../scenario/derived.js';
import type { BirthDeathRates, PopulationName, Scenario } from '../../../scenario/types.js';
import type { RandomKey, Uniform } from '../../random-key.js';
import { keyedUniform } from '../../random.js';

/** Lifetimes are capped at this many means, which bounds how far back a seek must look. */
const MAX_LIFETIMES = 30;
/** Ids wrap after this many buckets, so that they stay exact in a float64. */
const ID_BUCKETS = 1e9;
/** The living were born in at most this many buckets before the present one. */
const LIVING_BUCKETS = MAX_LIFETIMES + 2;

/** The chance of outliving a move of `distanceM` metres: eq. 19 for scatterers, eq. 21 for clusters. */
export function survivalProbability(rates: BirthDeathRates, distanceM: number): number {
  return Math.exp((-rates.deathRate * distanceM) / rates.coherenceM);
}

/** The mean number of births in such a move: eq. 20 for scatterers, eq. 22 for clusters. */
export function meanBirths(rates: BirthDeathRates, distanceM: number): number {
  return (rates.birthRate / rates.deathRate) * (1 - survivalProbability(rates, distanceM));
}

/**
 * Members side by side in one flat array. Each has LIFE numbers: its id, its birth and its death on the
 * scenario's clock, and two uniform marks for whatever it keeps for life.
 */
export type Lives = readonly number[];
export const [ID, BIRTH, DEATH, MARK, LIFE] = [0, 1, 2, 3, 5];

/** What all the populations of one kind share. */
export interface PopulationRules {
  /** The ids of those that a population starts with, which count up from 0. */
  readonly founders: readonly number[];
  readonly rates: BirthDeathProcess | undefined;
  /** Births and deaths wait for the next whole step, and a life within one step never happens. */
  readonly stepped: boolean;
  /** It has no founders, and its births reach back for ever. */
  readonly settled: boolean;
  /** It is asked only for its members at time 0, which are drawn without their history. */
  readonly snapshot: boolean;
  /** A later id is (bucket + 1)·idStride + the number of the birth in its bucket. */
  readonly idStride: number;
}

export function populationRules(scenario: Scenario, name: PopulationName): PopulationRules {
  const [count, rates] = [initialCount(scenario, name), birthDeathProcessOf(scenario, name)];
  const mean = rates?.meanCount ?? 0;
  const most = Math.ceil(Math.max(count, mean + 10 * Math.sqrt(mean) + 20));
  return {
    founders: Array.from({ length: count }, (_, id) => id),
    rates,
    stepped: scenario.evolution.axis !== 'time',
    settled: isSettled(scenario, name),
    snapshot: scenario.evolution.axis === 'independent' && scenario.evolution.start === 'settled',
    idStride: powerOfTen(String(most).length),
  };
}

/** Told of each birth and death passed, a member's birth first. The member begins at `lives[at]`. */
export type BirthDeathListener = (lives: Lives, at: number, born: boolean) => void;

/**
 * Poisson births and exponential lifetimes, which eq. 19 to eq. 22 give for one step. Births are
 * drawn per bucket of one mean lifetime, so who is alive is a pure function of the key and the time.
 */
export class Population {
  /** In order of birth. It is a new array only when its members change. */
  alive: Lives = [];
  /** Before this time `advance` has nothing to do. */
  nextChange = -Infinity;
  /** Drawn and not yet dead. */
  private readonly known: number[] = [];
  private now = -Infinity;
  private nextBucket = 0;

  constructor(
    private readonly rules: PopulationRules,
    private readonly key: RandomKey,
    private readonly start: number,
  ) {
    const uniform = key.uniform('/founders');
    for (const id of rules.founders) this.addLife(id, 0, uniform);
    if (rules.snapshot) this.drawSurvivors();
    if (rules.settled) this.nextBucket = -Infinity;
    else this.advance(start);
  }

  /** Moves forward to `time`. Without a listener, a jump of any length takes a bounded time. */
  advance(time: number, listener?: BirthDeathListener): void {
    if (time < this.nextChange) return;
    const { known, now: before } = this;
    let next = this.drawBuckets(time, listener !== undefined);
    let changed = false;
    let kept = 0;
    let living = 0;
    for (let at = 0; at < known.length; at += LIFE) {
      const birth = known[at + BIRTH];
      const death = known[at + DEATH];
      if (birth > before && birth <= time) listener?.(known, at, true);
      if (death <= time) listener?.(known, at, false);
      changed ||= birth > before ? birth <= time && death > time : death <= time;
      if (death <= time) continue;
      next = Math.min(next, birth <= time ? death : birth);
      for (let i = 0; i < LIFE; i++) known[kept++] = known[at + i];
      if (birth <= time) living = kept;
    }
    known.length = kept;
    // Births are drawn in order, so the living come first.
    if (changed) this.alive = known.slice(0, living);
    this.now = time;
    this.nextChange = next;
  }

  /** Draws the buckets that have begun by `time`, and returns when the next one begins. */
  private drawBuckets(time: number, all: boolean): number {
    const { key, start } = this;
    const { rates, idStride, settled, snapshot, stepped } = this.rules;
    if (!rates || snapshot) return Infinity;
    const { meanLifetime, meanCount } = rates;
    if (!all) {
      const oldestThatMatters = Math.floor((time - start) / meanLifetime) - LIVING_BUCKETS;
      this.nextBucket = Math.max(this.nextBucket, oldestThatMatters);
    }
    for (; start + this.nextBucket * meanLifetime <= time; this.nextBucket++) {
      // Both give the same numbers. A sweep that steps its worlds would lose 15% to seedrandom's start.
      const uniform = stepped
        ? key.uniform('/births/', this.nextBucket)
        : { next: keyedUniform(`${key.name}/births/${this.nextBucket}`) };
      const number = (this.nextBucket + (settled ? LIVING_BUCKETS : 0)) % ID_BUCKETS;
      const firstId = (number + (number < 0 ? ID_BUCKETS : 0) + 1) * idStride;
      for (let n = 0, offset = 0; n < idStride; n++) {
        offset -= Math.log(uniform.next()) / meanCount;
        if (offset >= 1) break;
        this.addLife(firstId + n, (this.nextBucket + offset) * meanLifetime, uniform);
      }
    }
    return start + this.nextBucket * meanLifetime;
  }

  /**
   * Draws those who were born since the start and are alive at time 0, the oldest first. By eq. 19 to
   * eq. 22, the number younger than a is Poisson with the mean meanCount·(1 − exp(−a/meanLifetime)).
   */
  private drawSurvivors(): void {
    const { rates, idStride, settled } = this.rules;
    if (!rates) return;
    const { meanLifetime, meanCount } = rates;
    const uniform = this.key.uniform('/survivors');
    let younger = settled ? 1 : -Math.expm1(this.start / meanLifetime);
    for (let n = 0; n < idStride; n++) {
      younger += Math.log(uniform.next()) / meanCount;
      if (!(younger > 0)) break;
      const born = meanLifetime * Math.log1p(-younger);
      this.addLife(idStride + n, born - this.start, uniform, -this.start);
    }
  }

  /** Times count from the start. A member who is known to be alive at `aliveAt` has a whole lifetime left then. */
  private addLife(id: number, from: number, uniform: Uniform, aliveAt = from): void {
    const { rates, stepped } = this.rules;
    const means = Math.min(MAX_LIFETIMES, -Math.log(uniform.next()));
    const to = aliveAt + means * (rates?.meanLifetime ?? Infinity);
    const birth = this.start + (stepped ? Math.ceil(from) : from);
    const death = this.start + (stepped ? Math.ceil(to) : to);
    const first = uniform.next();
    const second = uniform.next();
    if (birth < death) this.known.push(id, birth, death, first, second);
  }
}

/** Makes an object for each of `lives`, but takes the survivors' from those that were made earlier. */
export function membersOf<T extends { readonly id: number }>(
  lives: Lives,
  earlier: readonly T[],
  make: (lives: Lives, at: number) => T,
): T[] {
  const members: T[] = [];
  // Both are in order of birth.
  for (let at = 0, old = 0; at < lives.length; at += LIFE) {
    while (old < earlier.length && earlier[old].id !== lives[at + ID]) old++;
    members.push(old < earlier.length ? earlier[old] : make(lives, at));
  }
  return members;
}
