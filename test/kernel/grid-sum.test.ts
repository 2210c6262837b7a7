import fc from 'fast-check';
import seedrandom from 'seedrandom';
import { expect, it } from 'vitest';
import { GridSum } from '../../src/kernel/grid-sum.js';
import { Block, Kernel } from '../../src/kernel/kernel.js';
import { range } from '../support/stats.js';

const [COLUMNS, WIDTH] = [5, 4];

it('gives the double sum of its rays while vertical ones fade, whatever it has kept', () => {
  const factor = fc.oneof({ weight: 4, arbitrary: fc.constant(1) }, fc.constantFrom(0, 0.01, 0.6));
  const sizes = fc.record({
    rows: fc.integer({ min: 1, max: 18 }),
    count: fc.integer({ min: 1, max: 30 }),
  });
  const runs = fc.array(fc.array(factor, { minLength: 30, maxLength: 30 }), {
    minLength: 2,
    maxLength: 4,
  });
  const property = fc.property(sizes, runs, ({ rows, count }, factorsOfRuns) => {
    const random = seedrandom('grid');
    const kernel = new Kernel();
    const put = (view, values) => {
      const at = kernel.allocate(8 * values.length + 64);
      kernel[view].set(values, at / kernel[view].BYTES_PER_ELEMENT);
      return at;
    };
    const direction = (points, stride, rates, factors) => {
      const quads = Math.ceil((Math.floor(points / 2) + 1) / 4);
      const table = kernel.allocate(32 * rates.length * quads);
      kernel.loops.steeringTable(table, put('f64', rates), rates.length, quads);
      return { points, stride, count: rates.length, table, quads, factors: put('f32', factors) };
    };
    const [across, up] = [WIDTH, count].map((length) => range(length).map(() => random() - 0.5));
    const terms = range(2 * count * WIDTH).map(() => Math.fround(random() - 0.5));
    const horizontal = direction(
      COLUMNS,
      8,
      across,
      across.flatMap(() => [1, 0]),
    );
    const vertical = direction(rows, 8 * COLUMNS, up, up);
    const out = kernel.allocate(8 * rows * COLUMNS);
    const job = {
      out,
      terms: put('f32', terms),
      weights: put('f32', [1, 0]),
      termCount: 1,
      scale: 1,
    };
    const sum = new GridSum(kernel, new Block(kernel), true);
    sum.record(horizontal, vertical, WIDTH, put('f32', Array(rows * COLUMNS).fill(1)), [job]);

    // Each set of factors comes twice, so that the second run uses what the first has kept.
    for (const factors of factorsOfRuns.flatMap((each) => [each, each])) {
      kernel.f32.set(factors.slice(0, count), vertical.factors / 4);
      kernel.f32.fill(0, out / 4, out / 4 + 2 * rows * COLUMNS);
      sum.add(1);
      let worst = 0;
      for (const point of range(rows * COLUMNS)) {
        const row = Math.floor(point / COLUMNS) - Math.floor(rows / 2);
        const column = (point % COLUMNS) - Math.floor(COLUMNS / 2);
        let [re, im] = kernel.f32.subarray(out / 4 + 2 * point);
        for (const ray of range(count * WIDTH)) {
          const v = Math.floor(ray / WIDTH);
          const angle = -2 * Math.PI * (up[v] * row + across[ray % WIDTH] * column);
          const [x, y] = terms.slice(2 * ray, 2 * ray + 2);
          re -= factors[v] * (x * Math.cos(angle) - y * Math.sin(angle));
          im -= factors[v] * (x * Math.sin(angle) + y * Math.cos(angle));
        }
        worst = Math.max(worst, Math.hypot(re, im));
      }
      expect(worst).toBeLessThan(1e-5);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
