// Monte-Carlo trials on one thread, as a sweep runs them, beside the NumPy baseline.
import { firstValueFrom, of } from 'rxjs';
import { emulate, evolve } from 'xlchan';
import { runBatch } from '../../dist/src/study/trials.js';
import { PYTHON, setup } from '../support/python.js';
import { computing, inPython, race, rateOf, sized } from './turns.js';

/** For each size, the trials of a batch, and those whose statistics are compared. */
const SIZES = { '256x32': [32, 2000], '1024x128': [4, 400] };
const STANDARD_ERRORS = 4;

const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (values) => sum(values) / values.length;

export default async function trials() {
  setup();
  let met = true;
  for (const [size, [batch, compared]] of Object.entries(SIZES)) {
    const scenario = sized(size, { 'evolution.axis': 'independent' });
    const agreed = await agrees(size, scenario, compared);
    const contestants = {
      NumPy: await inPython(PYTHON, ['trials.py'], scenario, scenario),
      'a sweep, which also finds the condition number': sweeping(scenario, batch),
      'H and three SINRs alone': computing(scenario),
    };
    const [numpy, sweep] = Object.keys(contestants);
    const ratio = await race(size, contestants, 15, 'trials');
    met &&= agreed && ratio(sweep, numpy) >= 2;
  }
  return met;
}

function sweeping(scenario, trials) {
  let batches = 0;
  const run = () => runBatch({ scenario, measure: 'sinr', from: trials * batches++, trials });
  return async () => trials * (await rateOf(run));
}

/** As `statistics` in trials.py. The floor keeps float32's error in a deep fade out of the means. */
function statisticsOf({ H, antennas, users, sinr }, { links }) {
  const powers = Array.from({ length: users }, (_, user) =>
    Array.from({ length: antennas }, (_, antenna) => {
      const at = 2 * (antenna * users + user);
      return H[at] ** 2 + H[at + 1] ** 2;
    }),
  );
  const decibels = (name) => [
    `${name} in dB`,
    mean(sinr[name].map((value) => 10 * Math.log10(Math.max(1e-3, value)))),
  ];
  return {
    'power of a user': mean(powers.map(sum)),
    'links of a user': links.length / users,
    'antennas of a user': mean(powers.map((each) => each.filter((power) => power > 0).length)),
    'evenness over them': mean(
      powers.map((each) => sum(each) ** 2 / sum(each.map((power) => power ** 2))),
    ),
    ...Object.fromEntries(['mrc', 'zf', 'mmse'].map(decibels)),
  };
}

/** Whether the two draw from one model, as far as the means of `count` trials show. */
async function agrees(size, scenario, count) {
  const ours = [];
  for await (const frame of emulate(scenario, { frames: count }))
    ours.push(statisticsOf(frame, await firstValueFrom(of(frame.index).pipe(evolve(scenario)))));
  const python = await inPython(PYTHON, ['trials.py', `${count}`], scenario, scenario);
  python.close();
  const theirs = JSON.parse(python.note);
  console.log(`${size}, means of ${count} trials in xlchan and in NumPy`);
  const verdicts = Object.keys(ours[0]).map((name) => {
    const [a, b] = [ours, theirs].map((rows) => {
      const values = rows.map((row) => row[name]);
      const centre = mean(values);
      return { centre, variance: mean(values.map((value) => (value - centre) ** 2)) / (count - 1) };
    });
    const error = Math.sqrt(a.variance + b.variance);
    const same = Math.abs(a.centre - b.centre) <= STANDARD_ERRORS * error;
    console.log(
      `  ${name}: ${a.centre.toFixed(3)} and ${b.centre.toFixed(3)}, ± ${error.toFixed(3)}${same ? '' : ', which DIFFER'}`,
    );
    return same;
  });
  return verdicts.every(Boolean);
}
