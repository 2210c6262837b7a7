// Each kernel's arithmetic rate, against a loop that does nothing but arithmetic in registers.
import { compileString } from 'assemblyscript/asc';
import { Synthesizer } from '../../dist/src/models/double-scattering/channel/synthesizer.js';
import { GramMatrix } from '../../dist/src/kernel/gram-matrix.js';
import { Kernel } from '../../dist/src/kernel/kernel.js';
import { Multiplier } from '../../dist/src/kernel/product.js';
import { Evolution } from '../../dist/src/models/double-scattering/world/evolution.js';
import { sized } from './turns.js';

/** The best of many short timings, in 10⁹ operations a second. */
function rateOf(operations, work) {
  let best = Infinity;
  const repeats = Math.ceil(2e7 / operations);
  for (const end = performance.now() + 1200; performance.now() < end;) {
    const started = performance.now();
    for (let i = 0; i < repeats; i++) work();
    best = Math.min(best, (performance.now() - started) / repeats);
  }
  return operations / best / 1e6;
}

/** In float64: six chains of products and six of sums, none of which waits for another. */
async function peak() {
  const chains = Array.from({ length: 12 }, (_, i) => `x${i}`);
  const source = `export function spin(one: f64, count: i32): f64 {
    const k = f64x2.splat(one);
    ${chains.map((x, i) => `let ${x} = f64x2.splat(one + ${i});`).join('')}
    for (; count > 0; count--) { ${chains
      .map((x, i) => `${x} = f64x2.${i % 2 ? 'add' : 'mul'}(${x}, k);`)
      .join('')
      .repeat(4)} }
    return f64x2.extract_lane(${chains.reduce((a, b) => `f64x2.add(${a}, ${b})`)}, 0);
  }`;
  const { binary } = await compileString(source, {
    enable: ['simd'],
    optimizeLevel: 3,
    runtime: 'stub',
  });
  const { spin } = (await globalThis.WebAssembly.instantiate(binary)).instance.exports;
  return rateOf(96 * 10_000, () => spin(1, 10_000));
}

export default async function kernels() {
  const double = await peak();
  console.log(
    `peak of 128-bit SIMD: ${double.toFixed(1)} Gflop/s in float64, and twice that in float32`,
  );
  const report = (name, lanes, operations, work) => {
    const rate = rateOf(operations, work);
    console.log(
      `${name}: ${rate.toFixed(1)} Gflop/s, ${Math.round((100 * rate) / (lanes * double))}% of the peak`,
    );
  };
  for (const [antennas, users] of [
    [256, 32],
    [1024, 128],
    [4096, 256],
  ]) {
    const size = `${antennas}x${users}`;
    const scenario = sized(size, { 'clusters.region.antennas': 'all' });
    const [world, synthesizer, H] = [
      new Evolution(scenario).at(0),
      new Synthesizer(scenario),
      new Float32Array(2 * antennas * users),
    ];
    // Antennas on either side of the peak share their four products.
    report(`${size} ray sum`, 2, 4 * world.links.length * 31 * antennas, () =>
      synthesizer.channel(world, H),
    );
    const gram = new GramMatrix(new Kernel());
    report(`${size} Gram matrix`, 1, 4 * antennas * users * (users + 1), () =>
      gram.load(H, antennas, users),
    );
    const all = [...Array(users).keys()];
    report(`${size} two factorisations and inverses`, 1, (16 / 3) * users ** 3, () => {
      gram.factor(all, 1, 1e-3);
      gram.invert();
    });
    const [multiplier, y] = [new Multiplier(new Kernel()), new Float32Array(128 * antennas)];
    const x = { values: H.subarray(0, 128 * users), rows: users, columns: 64 };
    report(`${size} Hx`, 2, 8 * antennas * users * 64, () =>
      multiplier.single(y, { values: H, rows: antennas, columns: users }, x),
    );
  }
  return true;
}
