import { InputError } from '../errors.js';
import { Export, type ExportOptions, isTracePath } from '../files/export.js';
import { exportContents, type ExportContents } from '../files/types.js';
import { channelBytes, type Frame, type FrameSource } from '../stream/types.js';

const QUEUE_BYTES = 2 ** 23;
const QUEUE_FRAMES = 256;

/** Paths and mean powers are made again from a trace's scenario, so one that does not give the frames is left out. */
function asFromElsewhere(contents: ExportContents): ExportContents {
  const info = { ...contents.info, scenario: undefined, evolving: false, unequalUsers: false };
  return { ...contents, info, worldReader: () => async () => undefined };
}

/** Passes every frame of a server to a trace. When its queue is full, the timeline waits. */
export class Recorder {
  private readonly queue: Frame[] = [];
  private readonly capacity: number;
  private file!: Export;
  private draining: Promise<void> | undefined;
  private failure: { error: unknown } | undefined;
  private onRoom!: () => void;
  private onError!: (error: unknown) => void;

  constructor(
    private readonly source: FrameSource,
    private readonly log: (line: string) => void,
  ) {
    this.capacity = Math.max(
      source.lookahead,
      Math.min(QUEUE_FRAMES, Math.ceil(QUEUE_BYTES / channelBytes(source.info))),
    );
  }

  get credit(): number {
    return this.capacity - this.queue.length;
  }

  async open(path: string, { force, compress }: ExportOptions, from: number): Promise<void> {
    if (!isTracePath(path))
      throw new InputError(
        `${path}: a recording's name must end in .mcap; "xlchan convert" makes the other formats`,
      );
    const contents = exportContents(this.source, from, Infinity);
    this.file = await Export.open(path, this.source.staged ? asFromElsewhere(contents) : contents, {
      force,
      compress,
      recording: true,
      log: this.log,
    });
  }

  start(onRoom: () => void, onError: (error: unknown) => void): void {
    this.onRoom = onRoom;
    this.onError = onError;
  }

  offer(frame: Frame): void {
    const bare = { events: [], userPositions: undefined, userGains: undefined };
    this.queue.push(this.source.staged ? { ...frame, ...bare } : frame);
    this.draining ??= this.drain();
  }

  /** Writes what is queued, and ends the file. */
  async finish(): Promise<void> {
    try {
      await this.draining;
      if (this.failure) throw this.failure.error;
      await this.file.finish();
    } finally {
      await this.file.close();
    }
  }

  private async drain(): Promise<void> {
    try {
      while (this.queue.length > 0) {
        await this.file.write(this.queue[0]);
        this.queue.shift();
        this.onRoom();
      }
      this.draining = undefined;
    } catch (error) {
      this.failure = { error };
      this.onError(error);
    }
  }
}
