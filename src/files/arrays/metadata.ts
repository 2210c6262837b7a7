// What a file says about its H in other variables, under the names of our own exports.
import { LIMITS } from '../../scenario/limits.js';
import { storedScenario } from '../../scenario/load.js';
import type { Scenario } from '../../scenario/types.js';
import { type FrameRange, FrameRanges } from '../frame-ranges.js';
import type { InputFile } from '../input-file.js';
import { entriesOf, type Plane, readNumbers, type Variable } from './variable.js';

/** Frames whose indices run on from `first`, and the first one's position in the array. */
export interface StoredRange extends FrameRange {
  readonly position: number;
}

const MAX_STRETCHES = 100_000;
const PIECE = 65_536;

export class Metadata {
  constructor(
    private readonly file: InputFile,
    private readonly variables: readonly Variable[],
  ) {}

  /** A real array of just this many numbers. */
  async plane(name: string, entries: number): Promise<Plane | undefined> {
    const variable = this.find(name, 'numbers');
    const planes = variable && entriesOf(variable) === entries ? await variable.open() : [];
    return planes.length === 1 && planes[0].parts === 1 ? planes[0] : undefined;
  }

  entries(name: string): number | undefined {
    const variable = this.find(name, 'numbers');
    return variable && entriesOf(variable);
  }

  async scalar(name: string): Promise<number | undefined> {
    const lost = this.find(name, 'unreadable');
    if (lost) throw this.file.error(lost.description);
    const plane = await this.plane(name, 1);
    return plane && readNumbers(plane, 0, 1)[0];
  }

  async positions(antennas: number): Promise<Float64Array> {
    const variable = this.find('positions', 'numbers');
    const plane =
      variable?.shape[0] === antennas
        ? await this.plane('positions', 3 * antennas).catch(() => undefined)
        : undefined;
    if (!plane) return new Float64Array();
    const stored = readNumbers(plane, 0, 3 * antennas);
    const transposed = (i: number): number => (i % 3) * antennas + Math.floor(i / 3);
    return Float64Array.from(stored, (value, i) =>
      variable!.firstAxisFastest ? stored[transposed(i)] : value,
    );
  }

  /** Null if we exported a channel from elsewhere, and undefined if the file is not our export. */
  async scenario(): Promise<Scenario | null | undefined> {
    const variable = this.find('scenario', 'text');
    if (!variable || entriesOf(variable) > LIMITS.scenarioFileBytes) return undefined;
    try {
      const codes = readNumbers((await variable.open())[0], 0, entriesOf(variable));
      const document: unknown = JSON.parse(
        Array.from(codes, (code) => String.fromCharCode(code)).join(''),
      );
      if (document === null) return null;
      return typeof document === 'object' && 'evolution' in document
        ? storedScenario(document as Scenario)
        : undefined;
    } catch {
      return undefined;
    }
  }

  /** The frames' own indices, if they are stored and rise. */
  async ranges(frames: number): Promise<FrameRanges<StoredRange> | undefined> {
    const plane = await this.plane('index', frames);
    if (!plane) return undefined;
    const ranges = new FrameRanges<StoredRange & { end: number }>();
    for (let from = 0; from < frames; from += PIECE) {
      const indices = readNumbers(plane, from, Math.min(PIECE, frames - from));
      for (let i = 0; i < indices.length; i++) {
        const index = indices[i];
        const last = ranges.all.at(-1);
        const valid =
          Number.isInteger(index) && index >= (last?.end ?? 0) && index <= LIMITS.frameIndex;
        if (!valid || ranges.all.length > MAX_STRETCHES) return undefined;
        if (index === last?.end) last.end++;
        else ranges.add({ first: index, end: index + 1, position: from + i });
      }
    }
    return ranges;
  }

  private find(name: string, kind: Variable['kind']): Variable | undefined {
    return this.variables.findLast((variable) => variable.name === name && variable.kind === kind);
  }
}
