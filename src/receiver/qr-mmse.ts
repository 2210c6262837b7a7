// MMSE for more users than antennas where H·Hᴴ loses digits, from [Hᴴ; σI] = Q·R by Householder
// reflections. With the rows sorted by norm and the columns pivoted, rounding moves each user's
// channel only in proportion to its own norm, however unequal the users are.
import type { ComplexRows } from '../kernel/product.js';
import type { Channel, Solution } from './types.js';

/** Above this, 1 − ‖a row of Q‖² is summed from its own terms. Few rows are, as they add up to M. */
const NEARLY_ONE = 0.99;

interface Factors {
  /** By columns. R is above the diagonal, and from there down is the unit normal of a reflection. */
  readonly columns: Float64Array[];
  /** R's diagonal. */
  readonly diagonal: Float64Array;
  /** Where each column was before pivoting. */
  readonly origins: number[];
}

export function mmseByReflections(channel: Channel, powers: Float64Array): Solution {
  const { H, antennas, users, noiseVariance } = channel;
  const strength = (row: number): number => (row < users ? powers[row] : noiseVariance);
  const order = [...Array(users + antennas).keys()].sort((a, b) => strength(b) - strength(a));
  const factors = factor(
    Array.from({ length: antennas }, (_, antenna) => {
      const column = new Float64Array(2 * order.length);
      order.forEach((row, place) => {
        if (row < users) {
          column[2 * place] = H[2 * (antenna * users + row)];
          column[2 * place + 1] = -H[2 * (antenna * users + row) + 1];
        } else if (row - users === antenna) column[2 * place] = Math.sqrt(noiseVariance);
      });
      return column;
    }),
  );
  const { columns } = factors;
  const unit = (place: number): Float64Array => {
    const vector = new Float64Array(2 * order.length);
    vector[2 * place] = 1;
    return vector;
  };
  const Q = columns.map((_, i) => {
    const column = unit(i);
    for (let j = i; j >= 0; j--) reflect(column, columns[j], j);
    return column;
  });

  // A user's row of Q has the squared norm SINR/(1 + SINR).
  const sinr = new Float64Array(users);
  order.forEach((user, place) => {
    if (user >= users) return;
    let inside = 0;
    for (const column of Q) inside += column[2 * place] ** 2 + column[2 * place + 1] ** 2;
    let outside = 1 - inside;
    if (inside > NEARLY_ONE) {
      const row = unit(place);
      columns.forEach((normal, j) => reflect(row, normal, j));
      outside = powerFrom(row, antennas);
    }
    sinr[user] = inside / outside;
  });
  return { sinr, weights: () => weightsOf(factors, Q, order, users) };
}

/** Works in place. The columns must be independent. */
function factor(columns: Float64Array[]): Factors {
  const origins = [...columns.keys()];
  const diagonal = new Float64Array(2 * columns.length);
  for (let i = 0; i < columns.length; i++) {
    const left = columns.map((column, j) => (j < i ? -1 : powerFrom(column, i)));
    const pivot = left.indexOf(Math.max(...left));
    [columns[i], columns[pivot]] = [columns[pivot], columns[i]];
    [origins[i], origins[pivot]] = [origins[pivot], origins[i]];

    const normal = columns[i];
    const length = Math.sqrt(left[pivot]);
    const first = Math.hypot(normal[2 * i], normal[2 * i + 1]);
    diagonal[2 * i] = first > 0 ? -length * (normal[2 * i] / first) : -length;
    diagonal[2 * i + 1] = first > 0 ? -length * (normal[2 * i + 1] / first) : 0;
    normal[2 * i] -= diagonal[2 * i];
    normal[2 * i + 1] -= diagonal[2 * i + 1];
    const scale = 1 / Math.sqrt(2 * length * (length + first));
    for (let at = 2 * i; at < normal.length; at++) normal[at] *= scale;
    for (let j = i + 1; j < columns.length; j++) reflect(columns[j], normal, i);
  }
  return { columns, diagonal, origins };
}

/** (H·Hᴴ + σ²I)⁻¹·H, which is R⁻¹·Qᴴ with the sorting and the pivoting undone. */
function weightsOf(
  { columns, diagonal, origins }: Factors,
  Q: Float64Array[],
  order: number[],
  users: number,
): ComplexRows {
  const values = new Float64Array(2 * columns.length * users);
  const x = new Float64Array(2 * columns.length);
  order.forEach((user, place) => {
    if (user >= users) return;
    Q.forEach((column, i) => {
      x[2 * i] = column[2 * place];
      x[2 * i + 1] = -column[2 * place + 1];
    });
    for (let i = columns.length - 1; i >= 0; i--) {
      const power = diagonal[2 * i] ** 2 + diagonal[2 * i + 1] ** 2;
      const re = (x[2 * i] * diagonal[2 * i] + x[2 * i + 1] * diagonal[2 * i + 1]) / power;
      const im = (x[2 * i + 1] * diagonal[2 * i] - x[2 * i] * diagonal[2 * i + 1]) / power;
      values[2 * (origins[i] * users + user)] = re;
      values[2 * (origins[i] * users + user) + 1] = im;
      subtract(x, columns[i], re, im, 0, i);
    }
  });
  return { values, rows: columns.length, columns: users };
}

/** x − 2·n·nᴴ·x, on the entries from `first` on. */
function reflect(x: Float64Array, normal: Float64Array, first: number): void {
  let re = 0;
  let im = 0;
  for (let at = 2 * first; at < x.length; at += 2) {
    re += normal[at] * x[at] + normal[at + 1] * x[at + 1];
    im += normal[at] * x[at + 1] - normal[at + 1] * x[at];
  }
  subtract(x, normal, 2 * re, 2 * im, first, x.length / 2);
}

/** x − (re + j·im)·y, on the entries from `first` to before `end`. */
function subtract(
  x: Float64Array,
  y: Float64Array,
  re: number,
  im: number,
  first: number,
  end: number,
): void {
  for (let at = 2 * first; at < 2 * end; at += 2) {
    const yRe = y[at];
    const yIm = y[at + 1];
    x[at] -= re * yRe - im * yIm;
    x[at + 1] -= re * yIm + im * yRe;
  }
}

function powerFrom(x: Float64Array, first: number): number {
  let power = 0;
  for (let at = 2 * first; at < x.length; at++) power += x[at] * x[at];
  return power;
}
