import { InputError } from '../../errors.js';
import { checkedEnergy, lengthOf, type SampleBlock } from './types.js';

/** The samples of a waveform's input that are still needed. It is zero before its start and past its end. */
export class InputHistory {
  /** How many samples have come. */
  end = 0;
  /** The number of the first sample in `rows`, and of the first one that is still needed. */
  private start = 0;
  private needed = 0;
  private capacity = 0;
  private rows = new Float32Array();

  constructor(
    private readonly ports: number,
    private readonly name = 'the input',
  ) {}

  /** A block that is refused changes nothing. */
  append(block: SampleBlock): void {
    const { ports } = this;
    if (block.ports !== ports)
      throw new InputError(`the number of rows was ${ports}, and this block has ${block.ports}`);
    const length = lengthOf(block);
    const rowOf = (port: number): Float32Array =>
      block.samples.subarray(2 * port * length, 2 * (port + 1) * length);
    for (let port = 0; port < ports; port++) checkedEnergy(rowOf(port), port, this.end, this.name);
    if (this.end + length - this.start > this.capacity) this.makeRoom(length);
    for (let port = 0; port < ports; port++) {
      this.rows.set(rowOf(port), 2 * (port * this.capacity + this.end - this.start));
    }
    this.end += length;
  }

  /** Ports × length, from sample `first` on. */
  read(first: number, length: number): Float32Array {
    const out = new Float32Array(2 * this.ports * length);
    const [low, high] = [Math.max(first, 0), Math.min(first + length, this.end)];
    for (let port = 0; port < this.ports && low < high; port++)
      out.set(this.stretch(port, low, high), 2 * (port * length + low - first));
    return out;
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
