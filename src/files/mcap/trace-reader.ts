import { map } from 'rxjs';
import type { WorldState } from '../../models/world.js';
import { Recent } from '../../recent.js';
import { DEFAULTS } from '../../scenario/keys.js';
import type {
  PathReader,
  ScenarioCheck,
  StreamInfo,
  Tick,
  WorldReader,
} from '../../stream/types.js';
import { describeRanges, type FrameRanges } from '../frame-ranges.js';
import type { InputFile } from '../input-file.js';
import {
  matrixPathReader,
  regeneratedPathReader,
  scenarioCheck,
  type ScenarioFrames,
  storedPathReader,
} from '../stored-paths.js';
import type { StoredSource } from '../types.js';
import { ChunkFrames } from './chunk-frames.js';
import { loadZstd } from './compression.js';
import { type Kind, stepNanoseconds } from './format.js';
import { type Header, readHeader } from './header.js';
import { indexedLayout, type Layout, type Place } from './layout.js';
import { ScannedLayout } from './scanned-layout.js';
import { readSummary, type Summary } from './summary.js';

/** Enough for the timeline, and for clients that are a little behind it and want a world. */
const CACHED_PLACES = 3;

export async function openTrace(
  file: InputFile,
  warn: (line: string) => void,
): Promise<StoredSource> {
  const summary = await readSummary(file);
  const chunks = summary?.chunks ?? [];
  if (chunks.length === 0 || chunks.some(({ compression }) => compression === 'zstd'))
    await loadZstd();
  return new TraceReader(file, summary, warn);
}

/** A trace that xlchan finished opens from its summary, and any other by reading it through. */
class TraceReader implements StoredSource {
  readonly info: StreamInfo;
  readonly condition: boolean;
  readonly paths: boolean;
  readonly notes: string[];
  readonly range: [number, number];
  readonly lookahead = 1;
  readonly ranges: FrameRanges<Place>;
  readonly frames = map(({ index }: Tick) => this.chunkAt(index)?.frame(index));
  /** As it was recorded, whatever the reader's options make of `info` and `paths`. */
  private readonly header: Header;
  private readonly kinds: Map<number, Kind>;
  private readonly layout: Layout;
  private readonly cache = new Recent<Place, ChunkFrames>(CACHED_PLACES);
  private damaged = false;

  constructor(
    private readonly file: InputFile,
    private readonly summary: Summary | undefined,
    private readonly warn: (line: string) => void,
  ) {
    this.kinds = new Map(summary?.kinds);
    this.header = readHeader(file, this.kinds);
    const { info, condition, paths, formatVersion, writer } = this.header;
    this.info = info;
    this.condition = condition;
    this.paths = paths;
    this.notes = [`a trace in format version ${formatVersion}, written by ${writer}`];
    this.layout =
      (summary && indexedLayout(file, summary, stepNanoseconds(info.stepSeconds))) ??
      new ScannedLayout(file, summary, this.kinds, info, (line) => this.reportDamage(line));
    this.ranges = this.layout.places;
    if (this.ranges.all.length === 0) throw file.error('the trace holds no whole frame');
    this.range = this.ranges.range;
  }

  nextFrom(index: number): number {
    return this.ranges.next(index, this.range[1]);
  }

  worldReader(): WorldReader {
    let last: WorldState | undefined;
    return async (index) => {
      const frames = this.chunkAt(index);
      try {
        return (last = frames?.world(index, last));
      } catch {
        throw this.file.error(`the world state of frame ${index} is damaged`);
      }
    };
  }

  pathReader(userIds?: readonly number[]): PathReader {
    const { file, info } = this;
    if (this.header.paths)
      return storedPathReader(file, info, (index) => this.chunkAt(index)?.paths(index), userIds);
    const frames = this.scenarioFrames();
    const emulated = info.scenario && (frames.recorded || info.scenario.model !== DEFAULTS.model);
    return emulated
      ? regeneratedPathReader(file, frames, userIds)
      : matrixPathReader(file, info, frames.read, userIds);
  }

  scenarioCheck(userIds: readonly number[]): ScenarioCheck {
    return scenarioCheck(
      this.scenarioFrames(),
      userIds,
      this.header.paths ? this.pathReader(userIds) : undefined,
    );
  }

  private scenarioFrames(): ScenarioFrames {
    // A trace that was converted from an array may name a scenario, but holds no world.
    const first = [...this.ranges.all].find(({ first }) => this.chunkAt(first))?.first;
    const recorded = first !== undefined && Boolean(this.chunkAt(first)!.world(first));
    return { info: this.info, read: (index) => this.chunkAt(index)?.frame(index), recorded };
  }

  check(): boolean {
    for (const { first } of [...this.ranges.all]) this.chunkAt(first);
    if (this.ranges.all.length === 0) throw this.file.error('the trace holds no whole frame');
    if (!this.damaged && !this.summary?.dataIsIntact())
      this.reportDamage('it is damaged, but no frame is lost');
    return !this.damaged;
  }

  close(): void {
    this.file.close();
  }

  private decode(place: Place): ChunkFrames | undefined {
    const messages = this.layout.messages(place);
    try {
      const frames = messages && new ChunkFrames(messages, this.kinds, this.header);
      return frames?.first === place.first && frames.end === place.end ? frames : undefined;
    } catch {
      return undefined;
    }
  }

  private chunkAt(index: number): ChunkFrames | undefined {
    const place = this.ranges.holding(index);
    if (!place) return undefined;
    const frames = this.cache.get(place, () => this.decode(place));
    if (!frames) {
      this.ranges.remove(place);
      this.reportDamage(
        `the chunk at byte ${place.offset} is damaged; frames ${describeRanges([place])} are missing`,
      );
    }
    return frames;
  }

  private reportDamage(line: string): void {
    this.damaged = true;
    this.warn(line);
  }
}
