// What the page remembers of a stream. Every part of it is bounded.
import { ArrayGeometry } from '../../src/array/geometry.js';
import { arrayOf } from '../../src/scenario/derived.js';
import {
  applyEvents,
  type ChannelEvent,
  type DeliveredFrame,
  type StreamInfo,
  type WorldState,
} from '../typescript/index.js';

const MAX_SAMPLES = 600;
const MAX_LIVES = 8000;
const MAX_EVENTS = 60;
const MAX_FLASHES = 200;

export interface Sample extends Required<
  Pick<DeliveredFrame, 'time' | 'sinr' | 'se' | 'clusters'>
> {
  readonly scatterers: number;
}

export interface Life {
  readonly bornAt: number;
  diedAt: number;
  /** Its row in the timeline, which passes to a later cluster. */
  readonly lane: number;
}

/** A birth or a death, for as long as it is shown. */
export interface Flash {
  readonly cluster: WorldState['clusters'][number];
  readonly born: boolean;
  readonly shownAt: number;
}

export class History {
  frame: DeliveredFrame | undefined;
  world: WorldState | undefined;
  samples: Sample[] = [];
  readonly lives = new Map<number, Life>();
  flashes: Flash[] = [];
  /** The newest last; `major` leaves out those of scatterers and links. */
  events: Record<'all' | 'major', ChannelEvent[]> = { all: [], major: [] };
  /** For each lane, when it was last left. */
  private lanes: number[] = [];

  constructor(readonly info: StreamInfo) {}

  /** The array's positions, and the ports at each. One from elsewhere is taken to be a half-wave ULA. */
  get grid(): ArrayGeometry {
    const { scenario, antennas } = this.info;
    if (scenario) return arrayOf(scenario);
    return new ArrayGeometry({ type: 'ula', elements: antennas, spacingWavelengths: 0.5 }, NaN);
  }

  get span(): [from: number, to: number] {
    const from = this.samples[0]?.time ?? 0;
    return [from, Math.max(this.frame?.time ?? 0, from + this.info.stepSeconds)];
  }

  seenBy(user: number): Set<number> {
    return new Set(
      this.world?.links.filter(({ userId }) => userId === user).map(({ clusterId }) => clusterId),
    );
  }

  add(frame: DeliveredFrame): void {
    if (frame.discontinuity) this.forget();
    const before = this.world;
    const world = (this.world = frame.world ?? (before && applyEvents(before, frame)));
    const { time, sinr, se, clusters, events } = (this.frame = frame);
    const scatterers =
      world?.clusters.reduce(
        (sum, each) => sum + each.scatterers.length + each.verticalScatterers.length,
        0,
      ) ?? 0;
    if (sinr && se && this.samples.push({ time, sinr, se, clusters, scatterers }) > MAX_SAMPLES)
      this.samples.shift();
    const major = events.filter(({ type }) => /^(cluster|outage)/.test(type));
    this.events = {
      all: [...this.events.all, ...events.slice(-MAX_EVENTS)].slice(-MAX_EVENTS),
      major: [...this.events.major, ...major].slice(-MAX_EVENTS),
    };
    if (!this.info.evolving) return;
    if (before) for (const event of major) this.noteEvent(event, before);
    else for (const { id, bornAt } of world?.clusters ?? []) this.begin(id, bornAt);
    this.flashes = this.flashes.slice(-MAX_FLASHES);
    const [from] = this.span;
    for (const [id, { diedAt }] of this.lives) {
      if (diedAt < from || (diedAt < Infinity && this.lives.size > MAX_LIVES))
        this.lives.delete(id);
    }
  }

  private noteEvent(event: ChannelEvent, before: WorldState): void {
    const shownAt = performance.now();
    if (event.type === 'cluster-born') {
      this.begin(event.cluster.id, event.time);
      this.flashes.push({ cluster: event.cluster, born: true, shownAt });
    } else if (event.type === 'cluster-died') {
      const life = this.lives.get(event.clusterId);
      if (life) this.lanes[life.lane] = life.diedAt = event.time;
      const cluster = before.clusters.find(({ id }) => id === event.clusterId);
      if (cluster) this.flashes.push({ cluster, born: false, shownAt });
    }
  }

  private begin(id: number, bornAt: number): void {
    // A lane rests a little, so that two lives do not read as one.
    const [from, to] = this.span;
    const free = this.lanes.findIndex((leftAt) => leftAt + 0.02 * (to - from) < bornAt);
    const lane = free < 0 ? this.lanes.length : free;
    this.lanes[lane] = Infinity;
    this.lives.set(id, { bornAt, diedAt: Infinity, lane });
  }

  private forget(): void {
    this.world = undefined;
    this.samples = [];
    this.flashes = [];
    this.lanes = [];
    this.events = { all: [], major: [] };
    this.lives.clear();
  }
}
