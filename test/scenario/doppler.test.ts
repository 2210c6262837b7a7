import { describe, expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { aliasWarning, greatestDopplerHz, samplingWarning } from '../../src/scenario/doppler.js';
import { PRESETS } from '../../src/scenario/presets.js';
import { channelsOf, entriesOf, inSight, timesConjugate, worldsOf } from '../support/frames.js';
import { range } from '../support/stats.js';

const AT_28_GHZ = { carrierHz: 28e9 };
const APPROACHING = { ...AT_28_GHZ, 'lineOfSight.headingDeg': 180, 'array.elements': 2 };
const stepIn = (warning) => Number(/stepSeconds to (\S+) or less/.exec(warning)![1]);

/** The shift that the first entry of H seems to have, between the first two frames. */
function seenHz(scenario) {
  const [before, after] = channelsOf(scenario, [0, 1]).map(({ H }) => entriesOf(H)[0]);
  const [re, im] = timesConjugate(after, before);
  return Math.atan2(im, re) / (2 * Math.PI * scenario.evolution.stepSeconds);
}

describe('a step that nobody stated', () => {
  it('shows a shift as it is', () => {
    expect(seenHz(inSight([[20, 0]], APPROACHING))).toBeCloseTo(538.46, 1);
  });

  it.each([
    ['live', {}, 0.001],
    ['live', AT_28_GHZ, 0.0005],
    // 120 km/h gives 3,167 Hz.
    ['multipath', { ...AT_28_GHZ, 'users.speedMps': 120 / 3.6 }, 0.000125],
    ['wideband', {}, 0.005],
    ['wideband', AT_28_GHZ, 0.000625],
    [{ extends: 'wideband', ...AT_28_GHZ }, {}, 0.000625],
    ['live', { ...AT_28_GHZ, 'evolution.axis': 'array' }, 0.001],
    ['live', { ...AT_28_GHZ, evolution: { stepSeconds: 0.001 } }, 0.001],
    [{ ...AT_28_GHZ, evolution: { stepSeconds: 0.001 } }, { evolution: {} }, 0.0005],
  ])('of %j with %j is %d s', (source, set, step) => {
    expect(loadScenario(source, set).evolution.stepSeconds).toBe(step);
  });
});

it('the step that is named turns an aliased shift into the true one', () => {
  const scenario = inSight([[20, 0]], { ...APPROACHING, 'evolution.stepSeconds': 0.001 });
  expect(seenHz(scenario)).toBeCloseTo(538.46 - 1000, 1);
  expect(aliasWarning(scenario)).toBe(
    'Doppler shifts reach 592 Hz, or 0.592 cycles in a step of 0.001 s, and above 0.5 they alias from frame to frame; set evolution.stepSeconds to 0.00084 or less',
  );
  const step = { 'evolution.stepSeconds': stepIn(aliasWarning(scenario)) };
  expect(seenHz(inSight([[20, 0]], { ...APPROACHING, ...step }))).toBeCloseTo(538.46, 1);
});

describe('the greatest shift', () => {
  it('is what the fastest rays of a world come to', () => {
    const scenario = loadScenario({
      ...AT_28_GHZ,
      users: { count: 64 },
      clusters: { speedMps: 3 },
    });
    const [{ users, clusters }] = worldsOf(scenario, [0]);
    const fastest = (owners) =>
      Math.max(...owners.flatMap(({ scatterers }) => scatterers.map((each) => each.dopplerHz)));
    const share = (fastest(users) + fastest(clusters)) / greatestDopplerHz(scenario);
    expect(share).toBeLessThanOrEqual(1);
    expect(share).toBeGreaterThan(0.99);
  });

  // prettier-ignore
  it.each([
    [{}, 55],
    [{ routes: [[[9, 0]], [[9, 1], [9, 1, 2]]] }, 55],
    [{ routes: [[[9, 0]], [[9, 1], [9, 1]]] }, 5],
    [{ area: { xM: [9, 9], yM: [0, 0] } }, 5],
  ])('on the site %j is %d Hz', (site, hertz) => {
    expect(greatestDopplerHz(loadScenario({ site }))).toBeCloseTo(hertz, 2);
  });
});

it('the warning begins at half a cycle a step, and names a step just short of that', () => {
  const limit = 0.5;
  for (const power of range(40)) {
    const hertz = 10 ** (power / 8);
    const at = (stepSeconds) =>
      loadScenario({
        carrierHz: 299_792_458,
        users: { speedMps: 0.75 * hertz },
        clusters: { speedMps: 0.25 * hertz },
        evolution: { stepSeconds },
      });
    expect(aliasWarning(at(limit / hertz))).toBeUndefined();
    const step = stepIn(aliasWarning(at((1.001 * limit) / hertz)));
    expect(aliasWarning(at(step))).toBeUndefined();
    expect(step).toBeGreaterThanOrEqual((0.9 * limit) / hertz);
  }
});

it('names no step that a scenario would refuse', () => {
  const scenario = loadScenario({
    carrierHz: 1e15,
    users: { speedMps: 1e5 },
    clusters: { speedMps: 1e5 },
  });
  expect(loadScenario(scenario)).toEqual(scenario);
  expect(aliasWarning(scenario)).toMatch(/; lower carrierHz or the speeds$/);
});

it("goes by the caller's own sampling frequency", () => {
  const scenario = loadScenario(AT_28_GHZ);
  expect(samplingWarning(scenario, 1 / 1100)).toMatch(/sampling frequency of 1200 Hz or more$/);
  expect(samplingWarning(scenario, 1 / 1200)).toBeUndefined();
});

it.each(['array', 'independent'])('the %s axis has no step to warn of', (axis) => {
  const scenario = loadScenario(AT_28_GHZ, { 'evolution.axis': axis });
  expect(aliasWarning(scenario)).toBeUndefined();
});

it('no preset aliases', () => {
  expect([...PRESETS.keys()].filter((name) => aliasWarning(loadScenario(name)))).toEqual([]);
});
