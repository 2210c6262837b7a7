// Every draw comes from a generator keyed by what it belongs to, so no draw depends on which others
// were made before it. Changing a key or the order of draws under it changes users' channels.

/** seedrandom stirs this many times after a key's last character. */
const STIRS = 20;
/** The ids whose digits are found without making a string. */
const SMALL_IDS = 2 ** 23 - 1;
const ZERO = '0'.charCodeAt(0);

/**
 * A name such as "7/cluster/3/shape", kept as the state of Tyche-i (Neves and Araujo, 2011) after it has
 * taken in the name's characters. A longer name goes on from that state, so no string is built and no
 * beginning is read twice. The numbers are those of seedrandom's `tychei` for the whole name.
 */
export class RandomKey {
  private constructor(
    private a: number,
    private b: number,
    private c: number,
    private d: number,
    /** The name is that of `parent`, and then these. */
    private readonly parent?: RandomKey,
    private readonly text = '',
    private readonly id?: number,
  ) {}

  static of(name: string | number): RandomKey {
    return new RandomKey(0, 0, 2654435769 | 0, 1367130551).and(`${name}`);
  }

  get name(): string {
    return `${this.parent?.name ?? ''}${this.text}${this.id ?? ''}`;
  }

  /** The key whose name goes on with `text`, and then with the digits of `id`. */
  and(text: string, id?: number): RandomKey {
    const key = new RandomKey(this.a, this.b, this.c, this.d, this, text, id);
    for (let i = 0; i < text.length; i++) key.stir(text.charCodeAt(i), 1);
    if (id === undefined) return key;
    if (id !== (id & SMALL_IDS)) return this.and(`${text}${id}`);
    // Its digits are stacked in four bits each above a 1, so that the first comes off first.
    let digits = 1;
    for (let rest = id | 0; rest > 0 || digits === 1; rest = (rest / 10) | 0)
      digits = (digits << 4) | (rest % 10);
    for (; digits > 1; digits >>= 4) key.stir(ZERO + (digits & 15), 1);
    return key;
  }

  /** The generator of the name that goes on in that way. */
  uniform(text: string, id?: number): Uniform {
    const generator = this.and(text, id);
    generator.stir(0, STIRS);
    return generator;
  }

  /** The first two words of that generator, which choose a stream of the kernels' Gaussian numbers. */
  words(text: string): [number, number] {
    const generator = this.and(text);
    return [generator.stir(0, STIRS + 1), generator.stir(0, 1)];
  }

  /** Only for the generators that `uniform` gives, since it changes the state. */
  next(): number {
    return (this.stir(0, 1) >>> 0) * 2 ** -32 + 2 ** -33;
  }

  /** Takes in a character, unless its code is 0, and goes through some rounds. */
  private stir(code: number, rounds: number): number {
    let { a, b, c, d } = this;
    b ^= code;
    for (; rounds > 0; rounds--) {
      b = (b << 25) ^ (b >>> 7) ^ c;
      c = (c - d) | 0;
      d = (d << 24) ^ (d >>> 8) ^ a;
      a = (a - b) | 0;
      b = (b << 20) ^ (b >>> 12) ^ c;
      c = (c - d) | 0;
      d = (d << 16) ^ (c >>> 16) ^ a;
      a = (a - b) | 0;
    }
    this.b = b;
    this.c = c;
    this.d = d;
    return (this.a = a);
  }
}

export interface Uniform {
  /** A number that is uniform on (0, 1). */
  next(): number;
}
