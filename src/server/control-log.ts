import type { pb } from '../wire/schema.js';

const BURST_LINES = 20;

/** What a request does to the timeline, in words; undefined for any other request. */
export function describeControl(request: pb.ClientMessage, nextIndex: number): string | undefined {
  switch (request.kind) {
    case 'pause':
      return `paused before frame ${nextIndex}`;
    case 'resume':
      return `resumed at frame ${nextIndex}`;
    case 'step':
      return `stepped by ${request.step!.frames || 1} from frame ${nextIndex}`;
    case 'seek':
      return `sought from frame ${nextIndex} to frame ${Number(request.seek!.index)}`;
    case 'setSpeed':
      return `set the speed to ${request.setSpeed!.speed}`;
    default:
      return undefined;
  }
}

/** Logs who steered the timeline. After a burst it only counts, and sums up once a second. */
export class ControlLog {
  private linesLeft = BURST_LINES;
  private held = 0;
  private last = '';
  private lastTickMs = -Infinity;

  constructor(private readonly log: (line: string) => void) {}

  note(line: string): void {
    if (this.linesLeft > 0 && this.held === 0) {
      this.linesLeft--;
      return this.log(line);
    }
    this.held++;
    this.last = line;
  }

  tick(nowMs: number): void {
    if (nowMs - this.lastTickMs < 1000) return;
    this.lastTickMs = nowMs;
    if (this.held > 0) this.flush();
    else this.linesLeft = Math.min(BURST_LINES, this.linesLeft + 1);
  }

  flush(): void {
    const { held, last } = this;
    if (held > 0) this.log(held > 1 ? `${last}, after ${held - 1} more that are not listed` : last);
    this.held = 0;
  }
}
