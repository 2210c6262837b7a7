import { Block, type Kernel, type Pointer, roundUp } from './kernel.js';

const HEADER_WORDS = 16;
const JOB_WORDS = 6;
const SCALE_WORD = 4;

/** One direction of the grid: `count` rays, summed at each of `points` points. */
export interface Rays {
  readonly points: number;
  /** Bytes from one point to the next in the output. */
  readonly stride: number;
  readonly count: number;
  /** The rays' `steeringTable`, with n counted from point ⌊points/2⌋. */
  readonly table: Pointer;
  /** With none, the direction has one point and one ray. */
  readonly quads: number;
  /** A factor for each ray: complex64 if horizontal, float32 if vertical. */
  readonly factors: Pointer;
}

export interface GridSumJob {
  /** The first point of its rectangle. */
  readonly out: Pointer;
  /** Complex64, termCount × vertical rays × `width`. */
  readonly terms: Pointer;
  /** Complex64, one for each term. */
  readonly weights: Pointer;
  readonly termCount: number;
  readonly scale: number;
}

/** Returns the word after them. */
function writeRays(words: Uint32Array, at: number, rays: Rays): number {
  words[at++] = rays.points;
  words[at++] = rays.stride;
  words[at++] = rays.count;
  words[at++] = rays.table;
  words[at++] = rays.quads;
  words[at++] = rays.factors;
  return at;
}

/**
 * Two-dimensional sums of rays, recorded once and run many times, in one call. Each job adds
 *
 *     scale · window[r][c] · Σ_t weights[t] Σ_v Σ_u terms[t][v][u] · vertical_v(r) · horizontal_u(c)
 *
 * to point (r, c) of its rectangle, in complex64, where a ray is its factor times
 * exp(−j2π·rate·n). Subnormal results become zero.
 *
 * On the time axis, all but a few vertical factors are 1 from run to run. A job with one term then keeps
 * its sum over those rays, and adds the others to it. The result does not depend on earlier runs.
 */
export class GridSum {
  private readonly memory: Block;
  /** A mark for each vertical ray that is in the kept sums, and then those sums. */
  private readonly kept: Block;
  private jobs = 0;
  private scratchBytes = 0;

  /** `lasting` says that a record is run more than once, with the same terms. */
  constructor(
    private readonly kernel: Kernel,
    private readonly scratch: Block,
    private readonly lasting: boolean,
  ) {
    this.memory = new Block(kernel);
    this.kept = new Block(kernel);
  }

  /**
   * `width` is the count of horizontal rays, padded to an even number. `window` is float32. A `joint`
   * table takes the place of the two directions' own: it has the phase of each pair of rays, vertical ×
   * `width`, at each point, row by row.
   */
  record(
    horizontal: Rays,
    vertical: Rays,
    width: number,
    window: Pointer,
    jobs: readonly GridSumJob[],
    joint: Pointer = 0,
  ): void {
    const { count, quads } = vertical;
    // They are kept only where they are smaller than the terms.
    const keeps = this.lasting && !joint && quads > 0 && 8 * quads < count;
    const sumBytes = 64 * quads * horizontal.count;
    const lone = keeps ? jobs.filter(({ termCount }) => termCount === 1).length : 0;
    const markBytes = 4 * roundUp(count, 4);
    const marks = lone && this.kept.reserve(markBytes + lone * sumBytes);
    let at = this.memory.reserve(4 * (HEADER_WORDS + JOB_WORDS * jobs.length)) >>> 2;
    const { u32, f32 } = this.kernel;
    at = writeRays(u32, writeRays(u32, at, horizontal), vertical);
    u32[at++] = width;
    u32[at++] = window;
    u32[at++] = joint;
    u32[at++] = marks;
    let kept = marks + markBytes;
    if (marks) f32.fill(NaN, marks >>> 2, kept >>> 2);
    for (const job of jobs) {
      u32[at++] = job.out;
      u32[at++] = job.terms;
      u32[at++] = job.weights;
      u32[at++] = job.termCount;
      f32[at++] = job.scale;
      u32[at] = keeps && job.termCount === 1 ? kept : 0;
      if (u32[at++]) kept += sumBytes;
    }
    this.jobs = jobs.length;
    this.scratchBytes =
      vertical.count * (8 * width + 96 * vertical.quads + 4) +
      64 * (vertical.points * horizontal.quads + horizontal.count * vertical.quads) +
      (joint && 16 * horizontal.points * vertical.points + 64);
  }

  rescale(job: number, scale: number): void {
    this.kernel.f32[(this.memory.pointer >>> 2) + HEADER_WORDS + JOB_WORDS * job + SCALE_WORD] =
      scale;
  }

  /** Runs the jobs on what their pointers hold now, with a further `scale`. */
  add(scale: number): void {
    const scratch = this.scratch.reserve(this.scratchBytes);
    this.kernel.loops.addGridSum(this.memory.pointer, this.jobs, scale, scratch);
  }

  /** It must then be recorded again. */
  trim(): void {
    this.kept.releaseIfLarge();
  }

  release(): void {
    this.memory.release();
    this.kept.release();
  }
}
