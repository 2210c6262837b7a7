import { performance } from 'node:perf_hooks';
import { InputError } from '../../errors.js';
import type { Link, WorldState } from '../../models/world.js';
import type { Frame, WorldReader } from '../../stream/types.js';
import { version } from '../../version.js';
import { frameToWire } from '../../wire/frame.js';
import { descriptors } from '../../wire/generated/descriptors.js';
import { infoToWire } from '../../wire/info.js';
import { pb } from '../../wire/schema.js';
import { worldToWire } from '../../wire/world.js';
import { FrameRanges } from '../frame-ranges.js';
import type { OutputFile } from '../output-file.js';
import type { ExportContents, FrameWriter } from '../types.js';
import { loadZstd } from './compression.js';
import { Container } from './container.js';
import {
  channelId,
  CHANNELS,
  CHUNK_BYTES,
  CHUNK_FRAMES,
  FORMAT_VERSION,
  type Kind,
  stepNanoseconds,
} from './format.js';

export interface RecordingOptions {
  /** The file gets its name early, and frames reach it within a second of being made. */
  readonly recording?: boolean;
  /** The chunks of frames are compressed with zstd. */
  readonly compress?: boolean;
  readonly log?: (line: string) => void;
}

/** A chunk also ends at these. Its limits bound what a seek reads, and what a cut loses. */
const CHUNK_STREAM_SECONDS = 0.5;
const CHUNK_WALL_MS = 250;

/** The disk counts as slow once frames have waited this long for it within one period. */
const SLOW_MS = 500;
const SLOW_PERIOD_MS = 2000;
const SLOW_NOTICE_MS = 30_000;

export function traceWriter(
  [file]: OutputFile[],
  contents: ExportContents,
  options: RecordingOptions,
): FrameWriter {
  return new TraceWriter(file, contents, options);
}

/** Writes each frame once, whatever the order in which a server's seeks bring them. */
class TraceWriter implements FrameWriter {
  private readonly container: Container;
  private readonly readWorld: WorldReader;
  private readonly step: bigint;
  private readonly recorded = new FrameRanges<{ first: number; end: number }>();
  private chunkFrames = 0;
  private lastIndex = NaN;
  private links: readonly Link[] = [];
  private position = 0;
  /** All the writes so far, and all but the last, which may go on while the next chunk is built. */
  private writing = Promise.resolve();
  private backlog = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;
  private waited = { since: performance.now(), ms: 0, noticed: -Infinity };

  constructor(
    private readonly file: OutputFile,
    private readonly contents: ExportContents,
    private readonly options: RecordingOptions,
  ) {
    const { info, condition, paths } = contents;
    const writer = `xlchan ${version}`;
    const data = Buffer.from(descriptors, 'base64');
    this.container = new Container(
      writer,
      CHANNELS.map(({ type }, i) => ({ id: i + 1, name: type, encoding: 'protobuf', data })),
      CHANNELS.map(({ topic }, i) => ({
        id: i + 1,
        schemaId: i + 1,
        topic,
        messageEncoding: 'protobuf',
        metadata: new Map(),
      })),
    );
    this.readWorld = contents.worldReader();
    this.step = stepNanoseconds(info.stepSeconds);
    const header = pb.TraceHeader.encode({
      formatVersion: FORMAT_VERSION,
      writer,
      info: infoToWire(info),
      condition,
      paths,
    }).finish();
    for (let copy = 0; copy < 2; copy++) {
      this.container.declare();
      this.add('header', contents.from, header);
      const bytes = this.container.endChunk();
      file.writeAt(this.position, bytes);
      this.position += bytes.length;
    }
    if (options.recording && !file.replacing) file.publishEarly();
  }

  async write(frame: Frame): Promise<void> {
    const { index } = frame;
    if (!this.claim(index)) return;
    if (this.options.compress) await loadZstd();
    const world = await this.readWorld(index);
    if (index !== this.lastIndex + 1) this.endChunk();
    this.lastIndex = index;
    const bytes = pb.Frame.encode(frameToWire(frame)).finish();
    if (world) this.addWorld(world);
    this.add('frame', index, bytes);
    this.chunkFrames++;
    const seconds = this.chunkFrames * this.contents.info.stepSeconds;
    const full = this.container.chunkBytes >= CHUNK_BYTES || this.chunkFrames === CHUNK_FRAMES;
    if (full || seconds >= CHUNK_STREAM_SECONDS) this.endChunk();
    else if (this.chunkFrames === 1 && this.options.recording)
      this.timer = setTimeout(() => this.endChunk(), CHUNK_WALL_MS);
    await this.waitFor(this.backlog);
  }

  async finish(): Promise<void> {
    this.endChunk();
    this.enqueue(this.container.end());
    await this.writing;
  }

  async abandon(): Promise<void> {
    clearTimeout(this.timer);
    await this.writing.catch(() => undefined);
  }

  /** Notes a frame as recorded, unless it already is. */
  private claim(index: number): boolean {
    if (this.recorded.holding(index)) return false;
    const before = this.recorded.holding(index - 1);
    if (before) before.end++;
    else this.recorded.add({ first: index, end: index + 1 });
    return true;
  }

  private addWorld(world: WorldState): void {
    const { index, links } = world;
    if (this.chunkFrames === 0 || !this.contents.info.evolving) {
      this.add('world', index, pb.WorldState.encode(worldToWire(world)).finish());
    } else if (links !== this.links) {
      this.add(
        'weights',
        index,
        pb.LinkWeights.encode({ index, weights: links.map(({ weight }) => weight) }).finish(),
      );
    }
    this.links = links;
  }

  private add(kind: Kind, index: number, data: Uint8Array): void {
    const time = BigInt(index) * this.step;
    if (time >= 2n ** 64n)
      throw new InputError(`frame ${index} is past 584 years, the most that a trace can hold`);
    this.container.add(channelId(kind), time, data);
  }

  private endChunk(): void {
    clearTimeout(this.timer);
    if (this.chunkFrames === 0) return;
    this.chunkFrames = 0;
    this.enqueue(this.container.endChunk(this.options.compress), this.options.recording);
  }

  private enqueue(bytes: Uint8Array, publish = false): void {
    const { file, position } = this;
    this.position += bytes.length;
    this.backlog = this.writing;
    this.writing = this.writing.then(async () => {
      await file.writeInBackground(position, bytes);
      if (publish) file.publishEarly();
    });
    // The next frame, or the finish, reports it.
    this.writing.catch(() => undefined);
  }

  private async waitFor(writes: Promise<void>): Promise<void> {
    const started = performance.now();
    const idleBefore = performance.nodeTiming.idleTime;
    await writes;
    const now = performance.now();
    const { waited } = this;
    if (started - waited.since > SLOW_PERIOD_MS) Object.assign(waited, { since: started, ms: 0 });
    // While the thread has other work, the news of a finished write waits for it, not for the disk.
    waited.ms += performance.nodeTiming.idleTime - idleBefore;
    if (waited.ms < SLOW_MS || now - waited.noticed < SLOW_NOTICE_MS) return;
    waited.noticed = now;
    this.options.log?.(
      `the disk is slowing the run down; every frame still goes to ${this.file.path}`,
    );
  }
}
