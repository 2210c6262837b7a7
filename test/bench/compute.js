// H and all three SINRs on one thread. Short turns with the NumPy baseline share out any noise.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { firstValueFrom, of } from 'rxjs';
import { emulate, evolve } from 'xlchan';
import { recycle } from '../../dist/src/stream/spares.js';
import { PYTHON, setup } from '../support/python.js';
import { median, SCENARIO } from './common.js';

const ROUNDS = 31;
const SECONDS = 0.5;

/** Each call of the result goes on with the same stream, so births and deaths are all counted. */
function ours(afterUse) {
  const frames = emulate(SCENARIO)[Symbol.asyncIterator]();
  return async () => {
    const started = performance.now();
    let count = 0;
    for (; performance.now() - started < 1000 * SECONDS; count++)
      afterUse((await frames.next()).value.H);
    return (1000 * count) / (performance.now() - started);
  };
}

export default async function compute() {
  setup();
  // These would hold OpenBLAS back from the best kernel for this processor.
  const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };
  const script = fileURLToPath(new URL('baseline.py', import.meta.url));
  const python = spawn(PYTHON, [script], { env, stdio: ['pipe', 'pipe', 'inherit'] });
  const answers = createInterface(python.stdout)[Symbol.asyncIterator]();
  const ask = async (question) => {
    python.stdin.write(`${JSON.stringify(question)}\n`);
    return (await answers.next()).value;
  };
  const setting = await ask(await firstValueFrom(of(0).pipe(evolve(SCENARIO))));

  const turns = {
    numpy: async () => Number(await ask(SECONDS)),
    reused: ours(recycle),
    fresh: ours(() => undefined),
  };
  const rates = { numpy: [], reused: [], fresh: [] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, turn] of Object.entries(turns)) rates[name].push(await turn());
  }
  python.stdin.end();

  const ratio = (name) => median(rates[name].map((rate, round) => rate / rates.numpy[round]));
  const report = (label, name, note = `${ratio(name).toFixed(2)} times NumPy`) =>
    console.log(
      `${label}: ${Math.round(median(rates[name]))} frames/s (best ${Math.round(Math.max(...rates[name]))}), ${note}`,
    );
  report('NumPy', 'numpy', setting);
  report('xlchan, reusing H as `run` does', 'reused');
  report('xlchan, a new H a frame as `emulate` does', 'fresh');
  return ratio('reused') >= 1;
}
