import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bestBuild } from '../../src/kernel/builds.js';
import { GramMatrix } from '../../src/kernel/gram-matrix.js';
import { Kernel } from '../../src/kernel/kernel.js';
import { expectMean, normals, range, sum } from '../support/stats.js';

function gaussians(key0, key1, counters, counter1) {
  const kernel = new Kernel();
  const list = kernel.allocate(12 * counters.length);
  const out = list + 4 * counters.length;
  kernel.u32.set(counters, list / 4);
  kernel.loops.gaussians(out, key0, key1, list, counter1, counters.length);
  return [...kernel.f32.subarray(out / 4, out / 4 + 2 * counters.length)];
}

it.each([
  // Known answers of Threefry-2x32-20, from the Random123 library.
  [0, 0, 0, 0, 0x6b200159, 0x99ba4efe],
  [0x13198a2e, 0x03707344, 0x243f6a88, 0x85a308d3, 0xc4923a9c, 0x483df7a0],
])('draws gains by Threefry and Box-Muller', (key0, key1, counter0, counter1, x, y) => {
  const [re, im] = gaussians(key0, key1, [counter0, 0, 0, 0], counter1);
  const modulus = Math.sqrt(-Math.log(x / 2 ** 32));
  expect(re).toBeCloseTo(modulus * Math.cos((2 * Math.PI * y) / 2 ** 32), 6);
  expect(im).toBeCloseTo(modulus * Math.sin((2 * Math.PI * y) / 2 ** 32), 6);
});

it('draws independent gains of unit power under neighbouring keys', () => {
  const [a, b] = [gaussians(6, 0, range(20_000), 0), gaussians(7, 0, range(20_000), 0)];
  expectMean(
    a.map((value) => value ** 2),
    0.5,
  );
  expectMean(
    a.map((value) => value ** 4),
    0.75,
  );
  expectMean(
    a.map((value, i) => value * b[i]),
    0,
  );
});

it('keeps phasors exact to float32 a year in', () => {
  const kernel = new Kernel();
  const rates = range(400).map((i) => i / 7.3 - 25);
  const at = kernel.allocate(20 * 400);
  kernel.f64.set(rates, at / 8);
  kernel.f32.fill(1, at / 4 + 800, at / 4 + 1200);
  kernel.loops.phasors(at + 4800, at, at + 3200, 400, 3.15e7);
  rates.forEach((rate, i) => {
    const angle = 2 * Math.PI * ((rate * 3.15e7) % 1);
    expect(kernel.f32[at / 4 + 1200 + 2 * i]).toBeCloseTo(Math.cos(angle), 6);
    expect(kernel.f32[at / 4 + 1201 + 2 * i]).toBeCloseTo(Math.sin(angle), 6);
  });
});

it.each([
  [1, 1],
  [31, 7],
  [33, 16],
  [70, 17],
  [5, 2049],
])('tabulates %i waves over %i quads of antennas to float32 rounding', (count, quads) => {
  const kernel = new Kernel();
  const rates = range(count).map(normals('rates'));
  const [list, table] = [kernel.allocate(8 * count), kernel.allocate(32 * count * quads)];
  kernel.f64.set(rates, list / 8);
  kernel.loops.steeringTable(table, list, count, quads);
  let [at, worst] = [table / 4, 0];
  for (let first = 0; first < quads; first += 2) {
    for (const rate of rates) {
      for (let quad = first; quad < Math.min(first + 2, quads); quad++, at += 8) {
        for (const lane of range(4)) {
          const angle = 2 * Math.PI * rate * (4 * quad + lane);
          const [cos, sin] = [kernel.f32[at + lane], kernel.f32[at + 4 + lane]];
          worst = Math.max(worst, Math.hypot(cos - Math.cos(angle), sin - Math.sin(angle)));
        }
      }
    }
  }
  expect(worst).toBeLessThan(5e-7);
});

it('makes the Gram matrix of any shape and pattern of zeros, in the same bits with either build', () => {
  const builds = [new GramMatrix(new Kernel('plain')), new GramMatrix(new Kernel(bestBuild()))];
  const stretch = fc.tuple(fc.nat(100), fc.nat(100));
  const columnsOf = fc.array(fc.array(stretch, { maxLength: 3 }), { minLength: 1, maxLength: 11 });
  const normal = normals('gram');
  const property = fc.property(fc.integer({ min: 1, max: 100 }), columnsOf, (rows, columns) => {
    const count = columns.length;
    const used = (row, column) =>
      columns[column].some(([first, length]) => row >= first && row <= first + length);
    const matrix = Float32Array.from(range(2 * rows * count), (i) =>
      used(Math.floor(i / 2 / count), (i >> 1) % count) ? normal() : 0,
    );
    const part = (i, p, j, q) =>
      sum(
        range(rows).map(
          (row) => matrix[2 * (row * count + i) + p] * matrix[2 * (row * count + j) + q],
        ),
      );
    const square = (i, j) =>
      (part(i, 0, j, 0) + part(i, 1, j, 1)) ** 2 + (part(i, 1, j, 0) - part(i, 0, j, 1)) ** 2;
    const [plain, best] = builds.map((gram) => {
      gram.load(matrix, rows, count);
      return range(count).map((i) => [gram.power(i), gram.crossPower(i)]);
    });
    expect(best).toEqual(plain);
    plain.forEach(([power, cross], i) => {
      expect(power).toBeCloseTo(Math.sqrt(square(i, i)), 9);
      expect(cross).toBeCloseTo(sum(range(count).map((j) => (j === i ? 0 : square(i, j)))), 7);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

it('takes quadratic forms in the columns of a matrix, in the same bits with either build', () => {
  const builds = [new GramMatrix(new Kernel('plain')), new GramMatrix(new Kernel(bestBuild()))];
  const normal = normals('forms');
  const identity = (i, j, part) => (i === j && part === 0 ? 1 : 0);
  const sizes = [fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 70 })];
  const property = fc.property(...sizes, (rows, columns) => {
    const matrix = Float32Array.from(range(2 * rows * columns), () => Math.max(normal(), 0));
    const [plain, best] = builds.map((gram) => [
      gram.loadTransposed(matrix, rows, columns),
      ...gram.quadraticForms(gram.entry, identity),
    ]);
    expect(best).toEqual(plain);
    const [gram] = builds;
    gram.load(matrix, rows, columns);
    for (const k of range(columns)) {
      const power = gram.power(k);
      [power, power ** 2 + gram.crossPower(k), power].forEach((value, i) =>
        expect(plain[i][k]).toBeCloseTo(value, 9),
      );
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

it('takes sines of any number of half turns, to float64 rounding', () => {
  const kernel = new Kernel();
  const values = [...range(401).map((n) => (n - 200) / 40), 0.123456789, -2.718281828];
  const at = kernel.allocate(8 * (values.length + 1)) / 8;
  kernel.f64.set(values, at);
  kernel.loops.sines(8 * at, values.length, 0.5);
  values.forEach((x, i) => expect(kernel.f64[at + i]).toBeCloseTo(Math.sin(Math.PI * x) / 2, 14));
});
