import { describe, expect, it } from 'vitest';
import { emulate, loadScenario, sweep } from '../../src/index.js';
import { effectiveKeys } from '../../src/scenario/effects.js';
import { PRESETS } from '../../src/scenario/presets.js';
import { runBatch } from '../../src/study/trials.js';
import { scratch, xlchan } from '../support/cli.js';
import { fileOf } from '../support/files.js';
import { framesOf } from '../support/frames.js';

const rates = (coherenceM) => ({ birthRate: 12, deathRate: 3, coherenceM });
const SMALL = {
  array: { elements: 12 },
  users: { count: 3, visibleClusters: 2 },
  clusters: { count: 5, scatterers: 4, region: { antennas: 8 }, taper: { slope: 0.2 } },
};
const BOTH = { birthDeath: { clusters: rates(0.5), scatterers: rates(3) } };
const SITE = { site: { footprintM: 40, shadowingDb: 3 } };
const AGED = { csi: { ageSeconds: 0.01, pilotSnrDb: 'perfect' } };
const PLACES = [[9, 1], [20, -3], [30, 7]]; // prettier-ignore
const ROUTES = PLACES.map((place) => [place, [12, 12]]);

const BASES = Object.entries({
  plain: {},
  'dB/m': { 'clusters.taper.unit': 'db-per-metre' },
  'no taper': { 'clusters.taper.slope': 0 },
  'a UPA': { array: { type: 'upa', columns: 4, rows: 3 } },
  'one cluster each': { 'users.visibleClusters': 1 },
  'one shared cluster each': { 'users.visibleClusters': 1, 'clusters.gains': 'shared' },
  'named clusters': { 'users.sees': [[0, 1], [1, 2], [3]] }, // prettier-ignore
  'listed clusters': { 'clusters.count': 2, 'clusters.list': [{ azimuthDeg: 9, slope: 1 }, { azimuthDeg: 50 }] }, // prettier-ignore
  settled: BOTH,
  'settled clusters': { 'birthDeath.clusters': rates(0.5) },
  'settled scatterers': { 'birthDeath.scatterers': rates(3) },
  'regions by birth and death': { 'birthDeath.clusters': rates(0.5), 'clusters.region.antennas': 'birth-death' }, // prettier-ignore
  'warmed up': { ...BOTH, 'evolution.start': 'initial', 'evolution.warmupSteps': 3 },
  frozen: { ...BOTH, 'evolution.start': 'initial' },
  'a line of sight': { lineOfSight: {} },
  'positions in sight': { lineOfSight: { positions: PLACES } },
  'a site': SITE,
  'a settled site': { ...SITE, ...BOTH },
  routes: { ...SITE, 'site.routes': ROUTES },
  'a crossed site': { ...SITE, 'array.polarization': 'cross', lineOfSight: {} },
  'an aged estimate': AGED,
  'an aged estimate on a site': { ...SITE, ...AGED },
  subcarriers: { wideband: { subcarriers: 3, spacingHz: 1e6, clusterPaths: 2 } },
  'one subcarrier': { wideband: { subcarriers: 1, clusterSpreadSeconds: 1e-7 } },
  radios: { radio: {} },
});

/** Each key with a value that no base has. It is tried where the base has the key's section. */
const CHANGES = Object.entries({
  carrierHz: 9e9,
  snrDb: 3,
  pilotFraction: 0.5,
  'array.spacingWavelengths': 0.8,
  'users.visibleClusters': 3,
  'users.scatterers': 2,
  'users.scattererSpacingWavelengths': 1.3,
  'users.azimuthDeg': 20,
  'users.elevationDeg': 20,
  'users.spreadDeg': 50,
  'users.speedMps': 2,
  'users.coupling': 'full',
  'clusters.count': 9,
  'clusters.scatterers': 7,
  'clusters.azimuthDeg': 20,
  'clusters.elevationDeg': 20,
  'clusters.spreadDeg': 50,
  'clusters.speedMps': 3,
  'clusters.taper.slope': 0.7,
  'clusters.xprDb': 1,
  'birthDeath.clusters.birthRate': 30,
  'birthDeath.clusters.coherenceM': 0.1,
  'birthDeath.scatterers.birthRate': 30,
  'birthDeath.scatterers.coherenceM': 0.7,
  'evolution.stepSeconds': 0.003,
  'evolution.fadeSeconds': 0.5,
  'lineOfSight.kFactorDb': 1,
  'lineOfSight.headingDeg': 77,
  'lineOfSight.area.yM': [-9, 9],
  'lineOfSight.area.zM': 4,
  'site.headingDeg': 77,
  'site.area.zM': 4,
  'site.shadowingDb': 9,
  'site.rays': 3,
  'wideband.spacingHz': 3e6,
  'wideband.delaySpreadSeconds': 1e-6,
  'wideband.clusterPaths': 4,
  'radio.carrierOffsetHz': 300,
  'csi.ageSeconds': 0.003,
  'csi.pilots': 9,
});

const RESULTS = {
  independent: (scenario) => [...runBatch({ scenario, measure: 'sinr', from: 0, trials: 12 })],
  time: (scenario) =>
    framesOf(scenario, [0, 70, 300, 1100]).flatMap(({ sinr, se }) => [...sinr.mrc, se.zf]),
};

describe.each(['independent', 'time'])('on the %s axis', (axis) => {
  const use = axis === 'time' ? 'any' : 'trials';

  it.each(BASES)('the keys that are said to have no effect on %s have none', (_, base) => {
    const load = (set) => loadScenario(SMALL, { ...base, 'evolution.axis': axis, ...set });
    const [before, result] = [load({}), RESULTS[axis](load({}))];
    const wrong = CHANGES.filter(([key, value]) => {
      const section = key.split('.').slice(0, key.startsWith('birthDeath') ? 2 : 1);
      if (section.reduce((part, name) => part?.[name], before) === undefined) return false;
      if (!before.site && key === 'clusters.xprDb') return false;
      if (before.site && /^lineOfSight\.(area|heading)/.test(key)) return false;
      const after = load({ [key]: value });
      const same = RESULTS[axis](after).every(
        (found, i) => found === result[i] || Math.abs(found - result[i]) < 1e-3 * result[i] + 1e-6,
      );
      const idle =
        JSON.stringify(effectiveKeys(after, use)) === JSON.stringify(effectiveKeys(before, use));
      // A stream has more than its SINR, such as positions and paths. A trial has not.
      return idle ? !same : same && use === 'trials';
    });
    expect(wrong.map(([key]) => key)).toEqual([]);
  });
});

describe('a key without effect', () => {
  const named = (source, set) => {
    const lines = [];
    const warn = (line) => lines.push(line);
    emulate(loadScenario(source, set, { warn }), { warn });
    return lines.map((line) => line.split(', since')[0]);
  };

  it('is named once, if the user chose it', () => {
    const coupling = ['users.coupling has no effect'];
    expect(named('semi-urban', { users: { coupling: 'keyhole' } })).toEqual(coupling);
    expect(named({ site: 'on', users: { coupling: 'full' } })).toEqual(coupling);
    expect(
      named({ extends: 'live', users: { scatterers: 3 }, clusters: { count: 9 } }),
    ).toHaveLength(2);
    expect(named({ clusters: { list: [{ elevationDeg: 3 }] } })).toEqual([
      'clusters.list.0.elevationDeg has no effect',
    ]);
    expect(named('live', { site: 'on' })).toEqual([]);
  });

  it.each([...PRESETS.keys()])('is not in %s, nor in its printed form', (name) => {
    expect([...named(name), ...named(structuredClone(loadScenario(name)))]).toEqual([]);
  });

  it('is named by the command, for the job at hand', async () => {
    const file = fileOf('extends: live\nradio: {carrierOffsetHz: 300}\n', 'a.yaml');
    const [trials, trace] = await Promise.all([
      xlchan('sweep', file, '--trials', 1, '--out', scratch()('a.csv')),
      xlchan('run', file, '--frames', 1, '--out', scratch()('a.mcap')),
    ]);
    expect(trials.stderr).toMatch(/^warning: radio has no effect, since .* only on waveforms/);
    expect(trace.stderr).not.toContain('warning');
  });

  it('may be varied if it has an effect at some point of the grid', async () => {
    const vary = { csi: ['off', { ageSeconds: 0.002 }], 'users.speedMps': [1, 30] };
    const lines = [];
    const points = await sweep(SMALL, {
      set: { 'users.coupling': 'full' },
      vary,
      trials: 2,
      workers: 1,
      warn: (line) => lines.push(line),
    });
    const [a, b, c, d] = points.map(({ se }) => se.zf.value);
    expect([a === b, c > d, lines]).toEqual([true, true, []]);
  });
});
