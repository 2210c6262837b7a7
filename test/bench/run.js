// npm run bench [-- NAME...]: runs the named benchmarks, or all of them.
import { cpus } from 'node:os';
import { setUpNode } from '../../dist/src/cli/node-setup.js';

// The kernels then run as they do in the commands.
setUpNode();

const ALL =
  'compute trials shared-gains site peers threads kernels wideband waveforms bridge scale streaming greedy topics traces imports python generate start-up sweeps dashboard limits soak'.split(
    ' ',
  );
const names = process.argv.length > 2 ? process.argv.slice(2) : ALL;
if (!names.every((name) => ALL.includes(name))) {
  console.error(`the benchmarks are ${ALL.join(', ')}`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`);
for (const name of names) {
  console.log(`\n== ${name}`);
  const { default: run } = await import(`./${name}.js`);
  const met = await run();
  console.log(met ? 'target met' : 'TARGET MISSED');
  if (!met) process.exitCode = 1;
}
