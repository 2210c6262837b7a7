import { expect, it } from 'vitest';
import { compare, MAX_SIGMAS, ROWS } from './reference.js';

// One row for each array, taper and kind of population; run.js does them all, on threads.
it.each([ROWS[0], ROWS[4], ROWS[7], ROWS[10]])(
  'agrees with the NumPy reference: $name, $users users',
  async (row) => {
    for (const { sigmas } of await compare(row, 500, 1))
      expect(sigmas).toBeLessThanOrEqual(MAX_SIGMAS);
  },
);
