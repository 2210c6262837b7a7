import type { Path } from '../../models/paths.js';
import { placesOf } from '../../scenario/derived.js';
import { COMBINERS } from '../../receiver/types.js';
import { LIMITS } from '../../scenario/limits.js';
import { channelBytes, type Frame } from '../../stream/types.js';
import { frameFromWire } from '../../wire/frame.js';
import { pathsFit, pathsFromWire } from '../../wire/paths.js';
import { pb } from '../../wire/schema.js';
import { eventsFromWire, worldFromWire } from '../../wire/world.js';
import { applyEvents } from '../../models/apply-events.js';
import type { ChannelEvent, WorldState } from '../../models/world.js';
import type { FrameRange } from '../frame-ranges.js';
import type { Message } from './chunks.js';
import type { Kind } from './format.js';
import type { Header } from './header.js';

/** The consecutive frames of one place, with all that is needed for the world at each of them. */
export class ChunkFrames implements FrameRange {
  readonly first: number;
  readonly end: number;
  private readonly frames: pb.Frame[] = [];
  private readonly events: ChannelEvent[][];
  /** The encoded world state or link weights that come before each frame. */
  private readonly extras: Partial<Record<Kind, Uint8Array>>[] = [];

  /** Throws unless the messages hold frames that fit the header. */
  constructor(
    messages: readonly Message[],
    kinds: ReadonlyMap<number, Kind>,
    private readonly header: Pick<Header, 'info' | 'paths'>,
  ) {
    for (const { channelId, data } of messages) {
      const kind = kinds.get(channelId);
      if (kind === 'frame') this.frames.push(pb.Frame.decode(data));
      else if (kind) (this.extras[this.frames.length] ??= {})[kind] = data;
    }
    this.first = Number(this.frames[0]?.index);
    this.end = this.first + this.frames.length;
    if (
      !(this.first <= LIMITS.frameIndex) ||
      !this.frames.every((frame, i) => this.fits(frame, this.first + i))
    ) {
      throw new RangeError('the chunk does not hold frames of this trace');
    }
    this.events = this.frames.map(({ events }) => eventsFromWire(events));
  }

  frame(index: number): Frame {
    const { noiseVariance, pilotFraction } = this.header.info;
    return Object.assign(frameFromWire(this.frames[index - this.first]), {
      noiseVariance,
      pilotFraction,
      ...(this.header.paths && { paths: this.paths(index) }),
    }) as Frame;
  }

  /** Only for a trace that holds paths. */
  paths(index: number): Path[] {
    return pathsFromWire(this.frames[index - this.first].paths as pb.Paths);
  }

  /** `known` saves work if it is a state of this place from not long before. */
  world(index: number, known?: WorldState): WorldState | undefined {
    let state = known && known.index >= this.first && known.index <= index ? known : undefined;
    let position = index - this.first;
    while (position > 0 && !this.extras[position]?.world && this.first + position !== state?.index)
      position--;
    if (this.first + position !== state?.index) {
      const stored = this.extras[position]?.world;
      if (!stored) return undefined;
      state = worldFromWire(pb.WorldState.decode(stored));
    }
    while (this.first + position < index) state = this.advance(state!, ++position);
    return state;
  }

  private advance(before: WorldState, position: number): WorldState {
    const state = applyEvents(before, {
      index: this.first + position,
      time: this.frames[position].time,
      events: this.events[position],
    });
    const stored = this.extras[position]?.weights;
    if (!stored) return state;
    const { weights } = pb.LinkWeights.decode(stored);
    return { ...state, links: state.links.map((link, i) => ({ ...link, weight: weights[i] })) };
  }

  private fits(frame: pb.Frame, index: number): boolean {
    const { info, paths } = this.header;
    const { antennas, users, subcarriers } = info;
    return (
      Number(frame.index) === index &&
      frame.antennas === antennas &&
      frame.users === users &&
      frame.subcarriers === subcarriers &&
      frame.userPositions.length === (info.scenario && placesOf(info.scenario) ? 3 * users : 0) &&
      frame.userGains.length === (info.unequalUsers ? users : 0) &&
      frame.channel.length === channelBytes(info) &&
      frame.estimate.length === (info.estimated ? channelBytes(info) : 0) &&
      (!paths || (!!frame.paths && pathsFit(frame.paths as pb.Paths, antennas, users))) &&
      COMBINERS.every((combiner) => frame.metrics?.[combiner]?.sinr.length === subcarriers * users)
    );
  }
}
