import { InputError } from '../../errors.js';
import { checkedEnergy, lengthOf, type SampleBlock } from './types.js';

/** The samples of a waveform's input that are still needed. It is zero before its start and past its end. */
export class InputHistory {
  /** How many samples have come. */
  end = 0;
  /** The number of the first sample in `rows`, and of the first one that is still needed. */
  private start: number;
  private needed: number;
  private capacity: number;
  private rows: Float32Array;

  /** Nothing more than `history` samples before the start is read. */
  constructor(
    private readonly ports: number,
    history: number,
    private readonly name = 'the input',
  ) {
    this.start = this.needed = -history;
    this.capacity = history;
    this.rows = new Float32Array(2 * ports * history);
  }

  /** A block that is refused changes nothing. One whose power has been `measured` is known to be sound. */
  append(block: SampleBlock, measured = false): void {
    const { ports } = this;
    if (block.ports !== ports)
      throw new InputError(`the number of rows was ${ports}, and this block has ${block.ports}`);
    const length = lengthOf(block);
    const rowOf = (port: number): Float32Array =>
      block.samples.subarray(2 * port * length, 2 * (port + 1) * length);
    for (let port = 0; port < ports && !measured; port++)
      checkedEnergy(rowOf(port), port, this.end, this.name);
    if (this.end + length - this.start > this.capacity) this.makeRoom(length);
    for (let port = 0; port < ports; port++) {
      this.rows.set(rowOf(port), 2 * (port * this.capacity + this.end - this.start));
    }
    this.end += length;
  }

  /** Each row from sample `first` on. They hold only until the next block comes. */
  read(first: number, length: number): Float32Array[] {
    const end = Math.min(first + length, this.end);
    return Array.from({ length: this.ports }, (_, port) => {
      const known = this.stretch(port, first, Math.max(first, end));
      if (end === first + length) return known;
      const padded = new Float32Array(2 * length);
      padded.set(known);
      return padded;
    });
  }

  forgetBefore(sample: number): void {
    this.needed = Math.max(this.needed, sample);
  }

  private stretch(port: number, low: number, high: number): Float32Array {
    const zero = port * this.capacity - this.start;
    return this.rows.subarray(2 * (zero + low), 2 * (zero + high));
  }

  private makeRoom(length: number): void {
    const { ports, needed, end } = this;
    // Spare room for as much again as is kept, so that small blocks seldom move it.
    const capacity = Math.max(this.capacity, 2 * (end - needed) + length);
    const rows = capacity > this.capacity ? new Float32Array(2 * ports * capacity) : this.rows;
    for (let port = 0; port < ports; port++)
      rows.set(this.stretch(port, needed, end), 2 * port * capacity);
    [this.rows, this.capacity, this.start] = [rows, capacity, needed];
  }
}
