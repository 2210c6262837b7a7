// Contestants take short turns, which shares out the noise of a busy machine.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { firstValueFrom, of, Subject } from 'rxjs';
import { emulate, evolve, loadScenario, synthesize } from 'xlchan';
import { recycle } from '../../dist/src/stream/buffer-pool.js';
import { median } from './common.js';

const SECONDS = 0.3;
const here = (name) => fileURLToPath(new URL(name, import.meta.url));

export const SIZES = ['256x32', '1024x128', '4096x256'];

export const sized = (size, overrides) => loadScenario(here(`bench-${size}.yaml`), overrides);

export async function rateOf(makeFrame, seconds = SECONDS) {
  const started = performance.now();
  let count = 0;
  for (; performance.now() - started < 1000 * seconds; count++) await makeFrame();
  return (1000 * count) / (performance.now() - started);
}

/** H and three SINRs. Each turn goes on with the same stream, so births and deaths are all counted. */
export function computing(scenario, { reuse = true, workers, seconds, leadSeconds = 0 } = {}) {
  const frames = emulate(scenario, { workers })[Symbol.asyncIterator]();
  const makeFrame = async () => {
    const { H } = (await frames.next()).value;
    if (reuse) recycle(H);
  };
  const turn = async () => {
    await rateOf(makeFrame, leadSeconds);
    const rate = await rateOf(makeFrame, seconds);
    // Workers finish what they were given before another's turn.
    if (workers) await sleep(100);
    return rate;
  };
  return Object.assign(turn, { close: () => frames.return() });
}

/** H alone. */
export function generating(scenario) {
  const ticks$ = new Subject();
  ticks$.pipe(evolve(scenario), synthesize()).subscribe(({ H }) => recycle(H));
  let index = 0;
  return () => rateOf(() => ticks$.next(index++));
}

/** A script that is given the scenario's first world, or `task`, and then runs for as long as it is told to. */
export async function inPython(command, [script, ...args], scenario, task) {
  // The first two would hold OpenBLAS back from the best kernel for this processor.
  const env = {
    ...process.env,
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
    OMP_NUM_THREADS: '1',
  };
  const python = spawn(command, [here(script), ...args], {
    env,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const answers = createInterface(python.stdout)[Symbol.asyncIterator]();
  const ask = async (question) => {
    python.stdin.write(`${JSON.stringify(question)}\n`);
    const { value, done } = await answers.next();
    if (done) throw new Error(`${script} failed`);
    return value;
  };
  const note = await ask(task ?? (await firstValueFrom(of(0).pipe(evolve(scenario)))));
  return Object.assign(async () => Number(await ask(SECONDS)), {
    note,
    close: () => python.stdin.end(),
  });
}

/** Prints each one's median rate, and returns the median ratio of any two, turn by turn. */
export async function race(title, turns, rounds = 15, unit = 'frames') {
  const rates = Object.fromEntries(Object.keys(turns).map((name) => [name, []]));
  for (let round = -2; round < rounds; round++) {
    for (const [name, turn] of Object.entries(turns)) {
      const rate = await turn();
      if (round >= 0) rates[name].push(rate);
    }
  }
  const ratio = (a, b) => median(rates[a].map((rate, round) => rate / rates[b][round]));
  console.log(title);
  const [first] = Object.keys(turns);
  for (const [name, turn] of Object.entries(turns)) {
    turn.close?.();
    const [rate, times] = [median(rates[name]), ratio(name, first)].map((value) =>
      Number(value.toPrecision(3)),
    );
    console.log(
      `  ${name}: ${rate} ${unit}/s, ${times} times the first${turn.note ? ` (${turn.note})` : ''}`,
    );
  }
  return ratio;
}
