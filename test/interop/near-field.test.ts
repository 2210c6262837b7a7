import { expect, it } from 'vitest';
import { emulate, loadScenario } from '../../src/index.js';
import { columnOf, framesOf, timesConjugate } from '../support/frames.js';
import { python } from '../support/interop.js';

const ARRAYS = [
  ['a ULA', { elements: 256 }, 128],
  ['a UPA', { type: 'upa', columns: 24, rows: 9, rowSpacingWavelengths: 0.7 }, 4 * 24 + 12],
];

/** Our coefficient times the conjugate of theirs, at each antenna. */
async function ratios(scenario, frame, source, direct) {
  const antennas = [...emulate(scenario).info.positions];
  const theirs = await python(
    'spherical.py',
    JSON.stringify({ antennas, source, direct, carrierHz: scenario.carrierHz }),
  );
  return columnOf(frame, 0).map((ours, m) => timesConjugate(ours, theirs[m]));
}

const worst = (values) => Math.max(...values.map(([re, im]) => Math.abs(Math.atan2(im, re))));

it.each(ARRAYS)("a scatterer's phases on %s are quadriga-lib's", async (name, array, centre) => {
  const clusters = {
    count: 1,
    scatterers: 1,
    azimuthDeg: 35,
    elevationDeg: -20,
    rangeM: 4,
    region: { antennas: 'all' },
    taper: { slope: 0 },
  };
  const scenario = loadScenario({ array, clusters, users: { count: 1 } });
  const [azimuth, elevation] = [35, name === 'a UPA' ? -20 : 0].map(
    (degrees) => (degrees * Math.PI) / 180,
  );
  const towards = [
    Math.cos(elevation) * Math.cos(azimuth),
    -Math.cos(elevation) * Math.sin(azimuth),
    -Math.sin(elevation),
  ];
  const source = towards.map(
    (part, axis) => emulate(scenario).info.positions[3 * centre + axis] + 4 * part,
  );
  const found = await ratios(scenario, framesOf(scenario, [7])[0], source, false);
  // The ray's own random gain is the same at every antenna.
  expect(worst(found.map((ratio) => timesConjugate(ratio, found[centre])))).toBeLessThan(1e-3);
});

it.each(ARRAYS)("a moving user's direct ray on %s is quadriga-lib's", async (_, array) => {
  const scenario = loadScenario({
    array,
    lineOfSight: { kFactorDb: 200, positions: [[6, 2, 1.5]] },
  });
  const [frame] = framesOf(scenario, [1234]);
  expect(worst(await ratios(scenario, frame, [...frame.userPositions], true))).toBeLessThan(1e-3);
});
