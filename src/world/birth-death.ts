import type { Turnover } from '../scenario/derived.js';
import { keyed } from './random.js';

/** Lifetimes are capped at this many means, which bounds how far back a seek must look. */
const LONGEST_LIFE = 30;
/** Ids wrap after this many buckets, so that they stay exact in a float64. */
const ID_BUCKETS = 1e9;

/** One member's birth and death, on the scenario's clock. */
export interface Life {
  readonly id: number;
  readonly birth: number;
  readonly death: number;
  /** One of those that the population started with; their ids count up from 0. */
  readonly founder: boolean;
  /** Two uniform numbers of its own, for whatever it keeps for life. */
  readonly marks: readonly [number, number];
}

export interface PopulationSpec {
  readonly key: string;
  readonly start: number;
  readonly founders: number;
  readonly turnover: Turnover | undefined;
  /** Births and deaths wait for the next whole step, and a life within one step never happens. */
  readonly stepped: boolean;
  /** Whether its members use their marks. If not, a fixed population needs no draws at all. */
  readonly marked: boolean;
}

/** Told of each birth and death passed, births first. */
export type Witness<T> = (member: T, life: Life, born: boolean) => void;

/**
 * Poisson births and exponential lifetimes, of which eqs. 19 to 22 are the one-step law. Births are
 * drawn per bucket of one mean lifetime, so who is alive is a pure function of the key and the time.
 */
export class Population<T> {
  /** In order of birth. It is a new array only when its members change. */
  alive: readonly T[] = [];
  /** Before this time `advance` has nothing to do. */
  nextChange = -Infinity;
  /** Drawn and not yet dead; a member is made when first needed. */
  private known: { life: Life; member?: T }[] = [];
  private now = -Infinity;
  private nextBucket = 0;
  /** An id is (bucket + 1)·idStride + the number of the birth in its bucket. */
  private readonly idStride: number;

  constructor(
    private readonly spec: PopulationSpec,
    private readonly make: (life: Life) => T,
  ) {
    const { key, founders, turnover } = spec;
    const mean = turnover?.meanCount ?? 0;
    this.idStride =
      10 ** String(Math.ceil(Math.max(founders, mean + 10 * Math.sqrt(mean) + 20))).length;
    const uniform = turnover || spec.marked ? keyed(`${key}/founders`) : () => 0.5;
    for (let id = 0; id < founders; id++) this.addLife(id, 0, true, uniform);
    this.advance(spec.start);
  }

  /** Moves forward to `time`. Without a witness, a jump of any length takes a bounded time. */
  advance(time: number, witness?: Witness<T>): void {
    if (time < this.nextChange) return;
    const before = this.now;
    this.now = time;
    this.nextChange = this.drawBuckets(time, witness !== undefined);
    const alive: T[] = [];
    this.known = this.known.filter((entry) => {
      const { life } = entry;
      const born = life.birth <= time;
      const dead = life.death <= time;
      if (!dead) this.nextChange = Math.min(this.nextChange, born ? life.death : life.birth);
      if (born && (witness || !dead)) {
        const member = (entry.member ??= this.make(life));
        if (life.birth > before) witness?.(member, life, true);
        if (dead) witness?.(member, life, false);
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
    const { key, start, turnover } = this.spec;
    if (!turnover) return Infinity;
    const { meanLifetime, meanCount } = turnover;
    if (!all) {
      const oldestThatMatters = Math.floor((time - start) / meanLifetime) - LONGEST_LIFE - 2;
      this.nextBucket = Math.max(this.nextBucket, oldestThatMatters);
    }
    for (; start + this.nextBucket * meanLifetime <= time; this.nextBucket++) {
      const uniform = keyed(`${key}/births/${this.nextBucket}`);
      const firstId = ((this.nextBucket % ID_BUCKETS) + 1) * this.idStride;
      for (let n = 0, offset = 0; n < this.idStride; n++) {
        offset -= Math.log(uniform()) / meanCount;
        if (offset >= 1) break;
        this.addLife(firstId + n, (this.nextBucket + offset) * meanLifetime, false, uniform);
      }
    }
    return start + this.nextBucket * meanLifetime;
  }

  private addLife(id: number, from: number, founder: boolean, uniform: () => number): void {
    const { start, turnover, stepped } = this.spec;
    const means = Math.min(LONGEST_LIFE, -Math.log(uniform()));
    const to = from + means * (turnover?.meanLifetime ?? Infinity);
    const birth = start + (stepped ? Math.ceil(from) : from);
    const death = start + (stepped ? Math.ceil(to) : to);
    const marks = [uniform(), uniform()] as const;
    if (birth < death) this.known.push({ life: { id, birth, death, founder, marks } });
  }
}
