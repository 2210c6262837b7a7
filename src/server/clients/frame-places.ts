/** A frame's place rises with its index, and goes on rising where a seek or a loop takes that back. */
export interface Position {
  readonly index: number;
  readonly place: number;
}

/** How far the stream, one client and that client's samples have come. Each is the place after the last. */
export class FramePlaces {
  /** The frames that the stream has given, and that the client has acknowledged. */
  offered = 0;
  done = 0;
  /** The frames that the samples have left behind, and that they have reached. */
  passed = 0;
  reached = 0;
  private shift = 0;

  /** Notes that the stream's next frame has this index, and gives its place. */
  next(index: number): number {
    this.offered = Math.max(this.offered, index + this.shift);
    this.shift = this.offered - index;
    return this.offered;
  }

  /** After a seek, the samples so far have no bearing on the frames to come. */
  forgetSamples(): void {
    [this.passed, this.reached] = [0, this.offered];
  }
}
