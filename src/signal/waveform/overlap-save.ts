// The route in the frequency domain. It takes one transform for each port, and a product for each pair
// of ports that hear each other, however many paths join them. The blocks of a tile go through
// together, so that the responses are loaded once for all of them.
import { Fft } from '../../kernel/fft.js';
import { Block, type Kernel, type Pointer } from '../../kernel/kernel.js';
import { LANES, POINT_BYTES } from '../../kernel/spectrum-loops.js';
import { laneOf, quadsIn, ResponseSpectra } from './response-spectra.js';
import { renewed, type Route, rowBytesFor, type Stretch, type Tile } from './route.js';
import type { WaveformSettings } from './settings.js';

/** On the downlink, all users take so many bins in turn, while the array's spectra stay in the cache. */
const BINS_TOGETHER = 16;

/** The most blocks in a tile. */
export function blocksFor(size: number): number {
  return Math.min(20, Math.max(4, Math.floor(5120 / size)));
}

export class OverlapSave implements Route {
  private readonly fft: Fft;
  private knots: ResponseSpectra[] = [];
  private lead = 0;
  /** The output samples of one block. */
  private hop = 0;
  /** The spare points keep neighbours in different cache sets. */
  private readonly blockBytes: number;
  private readonly quadBytes: number;
  private readonly rowBytes: number;
  private readonly memory: Block;
  /** The spectra of all inputs, those of the outputs in work at each knot, and four rows of samples. */
  private readonly x: Pointer;
  private readonly y: Pointer[];
  private readonly rows: Pointer;

  constructor(
    private readonly kernel: Kernel,
    private readonly settings: WaveformSettings,
    private readonly inputBytes: number,
    readonly size: number,
  ) {
    const { inputs, outputs, downlink } = settings;
    this.fft = new Fft(kernel, size);
    this.blockBytes = POINT_BYTES * (size + 2);
    this.quadBytes = blocksFor(size) * this.blockBytes + 2 * POINT_BYTES;
    this.rowBytes = rowBytesFor(blocksFor(size) * size);
    const [xBytes, yBytes] = [inputs, downlink ? outputs : 1].map(
      (rows) => quadsIn(rows) * this.quadBytes,
    );
    this.memory = new Block(kernel);
    this.x = this.memory.reserve(xBytes + 2 * yBytes + LANES * this.rowBytes);
    this.y = [this.x + xBytes, this.x + xBytes + yBytes];
    this.rows = this.y[1] + yBytes;
  }

  load({ responses, lead, length }: Stretch): number {
    const { kernel, fft, settings, quadBytes } = this;
    this.knots = renewed(
      this.knots,
      responses,
      (response) => new ResponseSpectra(kernel, fft, settings, quadBytes, response),
    );
    this.lead = lead;
    this.hop = this.size - lead - settings.latency;
    // Tiles of about one size, since each costs a pass over the responses.
    const blocks = Math.ceil(length / this.hop);
    return this.hop * Math.ceil(blocks / Math.ceil(blocks / blocksFor(this.size)));
  }

  apply(tile: Tile, take: (output: number, samples: Pointer) => void): void {
    const { knots, x, y, size, blockBytes, quadBytes } = this;
    const { outputs, downlink } = this.settings;
    const blocks = Math.ceil(tile.count / this.hop);
    this.transformInputs(tile, blocks);
    for (let bin = 0; downlink && bin < size; bin += BINS_TOGETHER) {
      for (let user = 0; user < outputs; user++) {
        for (let i = 0; i < knots.length; i++)
          knots[i].sum(
            y[i] + laneOf(user, quadBytes),
            blockBytes,
            user,
            x,
            blocks,
            bin,
            BINS_TOGETHER,
          );
      }
    }
    for (let quad = 0; quad < quadsIn(outputs); quad++) {
      if (!downlink)
        knots.forEach((knot, i) => knot.sum(y[i], blockBytes, quad, x, blocks, 0, size));
      this.makeRows(downlink ? quad * quadBytes : 0, tile);
      for (let lane = 0; lane < Math.min(LANES, outputs - LANES * quad); lane++)
        take(LANES * quad + lane, this.rows + lane * this.rowBytes);
    }
  }

  release(): void {
    for (const part of [this.fft, this.memory, ...this.knots]) part.release();
  }

  private transformInputs({ present, count }: Tile, blocks: number): void {
    const { size, hop, lead, inputBytes } = this;
    const { loops } = this.kernel;
    const [points] = this.y;
    for (let quad = 0; quad < quadsIn(this.settings.inputs); quad++) {
      for (let block = 0; block < blocks; block++) {
        const oldest = present + LANES * quad * inputBytes + 8 * (block * hop - lead);
        // What lies past the tile's own input must not touch even the rounding.
        loops.rowsToPoints(
          points,
          size,
          oldest,
          inputBytes,
          size - Math.max(0, (block + 1) * hop - count),
        );
        this.fft.forward(points);
        loops.spacePoints(
          this.x + quad * this.quadBytes + POINT_BYTES * block,
          POINT_BYTES * blocks,
          points,
          size,
        );
      }
    }
  }

  /** Turns the quad at `offset` of both knots' spectra into samples, and fades from one to the other. */
  private makeRows(offset: number, { count, weights }: Tile): void {
    const { hop, y, rows, rowBytes } = this;
    const fades = this.knots.length > 1;
    for (let done = 0; done < count; done += hop, offset += this.blockBytes) {
      this.fft.inverse(y[0] + offset);
      if (fades) this.fft.inverse(y[1] + offset);
      const kept = offset + POINT_BYTES * this.lead;
      this.kernel.loops.pointsToRows(
        rows + 8 * done,
        rowBytes,
        y[0] + kept,
        y[Number(fades)] + kept,
        weights + 8 * done,
        Math.min(hop, count - done),
      );
    }
  }
}
