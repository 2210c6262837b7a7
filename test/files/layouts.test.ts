// Gains and delays in every documented form, with lengths that often coincide.
import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { scratch } from '../support/cli.js';
import { fileOf, npy, npz, read } from '../support/files.js';
import { range } from '../support/stats.js';

// A letter stands for each axis: the batch, the stations and their antennas, the terminals and
// their antennas (v), the paths, and the time steps.
const NAMES = {
  b: 'frame',
  s: 'antenna',
  a: 'antenna',
  u: 'user',
  v: 'user',
  p: 'path',
  t: 'frame',
};
const LETTERS = Object.keys(NAMES);

const FORMS = [
  ...['bsup', 'bsauvp'].map((delays) => ['sionna', 'rx', 'bsauvpt', delays]),
  ...['busp', 'buvsap'].map((delays) => ['sionna', 'tx', 'buvsapt', delays]),
  ...['sup', 'sauvp'].map((delays) => ['sionna-rt', 'rx', 'sauvpt', delays]),
  ...['usp', 'uvsap'].map((delays) => ['sionna-rt', 'tx', 'uvsapt', delays]),
  ...['pt', 'avpt'].map((delays) => ['quadriga', 'rx', 'avpt', delays]),
  ...['pt', 'vapt'].map((delays) => ['quadriga', 'tx', 'vapt', delays]),
  ...['p', 'up', 'tup', 'aup', 'taup', 'ap', 'tp'].map((delays) => [
    undefined,
    undefined,
    'taup',
    delays,
  ]),
  ...['p', 'up', 'tup', 'pt', 'upt'].map((delays) => [undefined, undefined, 'aupt', delays]),
];

/** Every combination of indices, with the last letter fastest. */
const placesOf = (letters, sizes) =>
  [...letters].reduce(
    (places, letter) =>
      places.flatMap((place) => range(sizes[letter]).map((i) => ({ ...place, [letter]: i }))),
    [{}],
  );
const codeOf = (place, letters) =>
  LETTERS.reduce(
    (code, letter, i) => code + (letters.includes(letter) ? place[letter] * 4 ** i : 0),
    1,
  );

/** For each frame, antenna and user: each path's gain and its delay in nanoseconds. */
function responses({ frames }) {
  return frames.flatMap(({ paths, antennas, users }) =>
    range(antennas * users).map((entry) => {
      const [antenna, user] = [Math.floor(entry / users), entry % users];
      return paths
        .filter(
          (path) =>
            path.userId === user &&
            antenna >= path.firstAntenna &&
            antenna < path.firstAntenna + path.columns,
        )
        .map((path) => [
          path.gains[2 * (antenna - path.firstAntenna)],
          Math.round(path.delaySeconds * 1e9),
        ]);
    }),
  );
}

it('gives the right impulse response or a refusal whose offers have it, and with a layout always the first', async () => {
  const path = scratch()('a.npz');
  const outcomes = { read: 0, refused: 0 };
  const lengths = fc.array(fc.constantFrom(1, 2, 2, 3), { minLength: 7, maxLength: 7 });
  const property = fc.asyncProperty(
    fc.constantFrom(...FORMS),
    lengths,
    fc.boolean(),
    async ([layout, side, gains, delays], list, fortran) => {
      const sizes = Object.fromEntries(
        LETTERS.map((letter, i) => [letter, gains.includes(letter) ? list[i] : 1]),
      );
      const arrayOf = (letters, unit) => {
        const values = placesOf(fortran ? [...letters].reverse() : letters, sizes).map(
          (place) => unit * codeOf(place, letters),
        );
        return npy(
          [...letters].map((letter) => sizes[letter]),
          values,
          fortran,
        );
      };
      const [variable, delayName] = layout === 'quadriga' ? ['coeff', 'delay'] : ['a', 'tau'];
      writeFileSync(
        path,
        npz({ [variable]: arrayOf(gains, 1), [delayName]: arrayOf(delays, 1e-9) }),
      );
      const wanted = placesOf('btsauv', sizes).map((place) =>
        range(sizes.p).map((p) =>
          [gains, delays].map((letters) => codeOf({ ...place, p }, letters)),
        ),
      );
      const found = async (options) => responses(await read(path, { ...options, paths: true }));

      if (layout) {
        const array = sizes.a > sizes.v ? undefined : side;
        expect(await found({ layout, array })).toEqual(wanted);
        if (sizes.a === sizes.v)
          await expect(found({ layout })).rejects.toThrow('say which is the array');
      }
      const flags = {
        variable,
        delays: delayName,
        axes: [...gains].map((letter) => NAMES[letter]).join(),
      };
      const result = await found(flags).catch((error) => error);
      outcomes[result instanceof Error ? 'refused' : 'read']++;
      if (!(result instanceof Error)) return void expect(result).toEqual(wanted);
      const count = Number(/in (\d+) ways/.exec(result.message)[1]);
      const offers = [...result.message.matchAll(/delayAxes: "(.*?)"/g)].map(([, delayAxes]) =>
        found({ ...flags, delayAxes }),
      );
      const offered = await Promise.all(offers);
      if (offered.length === count) expect(offered).toContainEqual(wanted);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 400 });
  expect(Math.min(...Object.values(outcomes))).toBeGreaterThan(50);
});

const twoPaths = (tau) =>
  fileOf(
    npz({
      a: npy([1, 2, 1, 1, 2, 1], [1, 2, 3, 0]),
      odd: npy([3], [0, 0, 0]),
      tau: npy([1, 2, 1, 1, 2], tau),
    }),
  );

it('makes all delays later by one constant if some are negative, and says so', async () => {
  const found = await read(twoPaths([-2e-9, 5e-9, 1e-9, -1]), { layout: 'sionna-rt', paths: true });
  expect(responses(found)).toEqual([
    [
      [1, 0],
      [2, 7],
    ],
    [
      [3, 3],
      [0, 7],
    ],
  ]);
  expect(found.warnings).toContainEqual(expect.stringContaining('later by 2e-9 s'));
  await expect(read(twoPaths([-1, 0, 0, 0]), { layout: 'sionna-rt' })).rejects.toThrow(
    'tau holds -1',
  );
});

it.each([
  [{ layout: 'sionna' }, 'a is 1 × 2 × 1 × 1 × 2 × 1, but `layout: "sionna"` has the 7 axes'],
  [{ layout: 'quadriga' }, 'needs one array called coeff'],
  [{ layout: 'sionna-rt', axes: 'antenna' }, '`layout` sets the axes'],
  [
    { layout: 'sionna-rt', delays: 'odd' },
    'but those of a would be 1 × 1 × 2 or 1 × 2 × 1 × 1 × 2',
  ],
  [{ layout: 'matlab' }, 'sionna or sionna-rt or quadriga'],
  [{ array: 'rx' }, '`array` needs `layout`'],
  [{ delayAxes: 'path' }, '`delayAxes` needs `delays`'],
  [{ delays: 'tau', axes: '_,antenna,_,_,path,frame', delayAxes: 'path' }, 'names 1 axes'],
  [
    { delays: 'tau', axes: '_,antenna,_,_,path,frame', delayAxes: '_,user,_,_,path' },
    'does not fit `delayAxes',
  ],
])('refuses %j', async (options, message) => {
  await expect(read(twoPaths([0, 0, 0, 0]), options)).rejects.toThrow(message);
});
