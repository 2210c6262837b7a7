// Prints a digest of every byte of some frames, samples and sweeps, with awkward numbers of decibels.
import { createHash } from 'node:crypto';
import { firstValueFrom, of, range, toArray } from 'rxjs';
import { evolve, loadScenario, measure, propagate, sweep, synthesize } from 'xlchan';
import { csvOf, sweepRows } from '../../dist/src/study/csv.js';

const text = (value) =>
  JSON.stringify(value, (_, each) => (ArrayBuffer.isView(each) ? [...each] : each));
const digest = (value) => createHash('sha256').update(text(value)).digest('hex');
const all = (stream$) => firstValueFrom(stream$.pipe(toArray()));

const small = { 'array.elements': 32, 'users.count': 6 };
const unequal = { 'users.gainsDb': { normal: { mean: 0, sigma: 6 } } };
const cases = [
  ['live', { ...small, snrDb: 40, 'evolution.stepSeconds': 0.1 }],
  ['live', { ...small, ...unequal, lineOfSight: { kFactorDb: 3.3 }, 'clusters.rangeM': 9 }],
  ['live', { ...small, csi: { ageSeconds: 0.002, pilotSnrDb: 17 }, 'clusters.gains': 'shared' }],
  ['paper-dynamic', { ...unequal, 'array.type': 'upa', 'users.count': 6, snrDb: 23 }],
  ['multipath', { ...small, 'wideband.subcarriers': 4 }],
  ['semi-urban', { 'array.pattern': 'sector', 'array.polarization': 'cross' }],
];
const found = {};
for (const [preset, set] of cases) {
  const steps = [evolve(loadScenario(preset, set)), synthesize(), measure({ condition: true })];
  found[`${preset} ${text(set)}`] = digest(await all(range(0, 8).pipe(...steps)));
}

const samples = Float32Array.from({ length: 4000 }, (_, i) => ((i * i) % 17) - 8);
const radio = { carrierOffsetHz: { uniform: [-200, 200] }, timingOffsetSeconds: 3e-6 };
const channel = loadScenario('multipath', { ...small, ...unequal, radio, snrDb: 13 });
found.samples = digest(
  await all(of({ ports: 2, samples }).pipe(propagate(channel, { sampleRate: 1e6 }))),
);

found.spectra = digest(
  await all(of({ ports: 2, samples }).pipe(propagate(channel, { sampleRate: 1e7, beams: 'zf' }))),
);

const points = await sweep(loadScenario('live', { ...small, ...unequal }), {
  vary: { snrDb: [7, 40] },
  trials: 30,
  workers: 1,
  link: { modulation: 'qpsk', symbols: 20 },
});
found.sweep = digest(csvOf(sweepRows(points)));
console.log(JSON.stringify(found));
