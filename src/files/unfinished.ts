// What this thread has begun on disk, for whoever must end it in the middle of its work.

export interface Recording {
  /** Some of its frames are still on their way to the disk. */
  readonly behind: boolean;
  /** Ends the file with the frames that it has, and needs no turn of the event loop. */
  salvage(): void;
}

export interface Unfinished {
  /** To be removed once the thread has ended, which closes them. */
  readonly temporaries: readonly string[];
  readonly recording: boolean;
}

const temporaries = new Set<string>();
const recordings = new Set<Recording>();
let listener: ((unfinished: Unfinished) => void) | undefined;
let depth = 0;

export function onUnfinished(hear: (unfinished: Unfinished) => void): void {
  listener = hear;
}

function note<T>(set: Set<T>, item: T): () => void {
  const tell = (): void =>
    listener?.({ temporaries: [...temporaries], recording: recordings.size > 0 });
  set.add(item);
  tell();
  return () => void (set.delete(item) && tell());
}

/** For a file that is opened only if it is new. Loading `node:crypto` would slow the start. */
export function randomName(): string {
  return Math.random().toString(36).slice(2);
}

/** Call it before making the file, and call its result once that name is gone. */
export function noteTemporary(path: string): () => void {
  return note(temporaries, path);
}

/** Call its result once the recording has ended. */
export function noteRecording(recording: Recording): () => void {
  return note(recordings, recording);
}

/** For a short step that would leave a file in disorder if it were cut. */
export function inOnePiece<T>(step: () => T): T {
  depth++;
  try {
    return step();
  } finally {
    depth--;
  }
}

export function isMidStep(): boolean {
  return depth > 0;
}

export function openRecordings(): Recording[] {
  return [...recordings];
}
