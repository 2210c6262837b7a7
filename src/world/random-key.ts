// Every draw comes from a generator keyed by what it belongs to, so no draw depends on which others
// were made before it. Changing a key or the order of draws under it changes users' channels.

/** seedrandom stirs this many times after a key's last character. */
const STIRS = 20;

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
  ) {}

  static of(name: string | number): RandomKey {
    return new RandomKey(0, 0, 2654435769 | 0, 1367130551).and(`${name}`);
  }

  /** The key whose name goes on with `text`, and then with the digits of `id`. */
  and(text: string, id?: number): RandomKey {
    const key = new RandomKey(this.a, this.b, this.c, this.d);
    key.stir(text, text.length);
    if (id !== undefined) key.stir(`${id}`, `${id}`.length);
    return key;
  }

  /** The generator of the name that goes on in that way. */
  uniform(text: string, id?: number): Uniform {
    const generator = this.and(text, id);
    generator.stir('', STIRS);
    return generator;
  }

  /** The first two words of that generator, which choose a stream of the kernels' Gaussian numbers. */
  words(text: string): [number, number] {
    const generator = this.uniform(text) as RandomKey;
    return [generator.stir('', 1), generator.stir('', 1)];
  }

  /** Only for the generators that `uniform` gives, since it changes the state. */
  next(): number {
    return (this.stir('', 1) >>> 0) * 2 ** -32 + 2 ** -33;
  }

  private stir(text: string, rounds: number): number {
    let { a, b, c, d } = this;
    for (let i = 0; i < rounds; i++) {
      if (i < text.length) b ^= text.charCodeAt(i);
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
