// node test/validation/user-correlation.js: the table of docs/reference/validation.md that sets each
// preset beside a measurement. It judges nothing, since no preset is fitted to that measurement.
import { emulate, loadScenario } from 'xlchan';
import { PRESETS } from '../../dist/src/scenario/presets.js';

const WORLDS = 1000;
/** Figure 7.18 of Björnson, Hoydis and Sanguinetti, for the horizontal array, by number of antennas. */
const MEASURED = { 4: 0.294, 16: 0.081, 36: 0.044, 64: 0.029 };

/** |hᴴg|²/(‖h‖²‖g‖²) at the carrier, for each pair of users who are both heard. */
function correlations({ H, antennas, users, subcarriers }) {
  const first = 2 * Math.floor(subcarriers / 2) * antennas * users;
  const squaredProduct = (k, j) => {
    let [re, im] = [0, 0];
    for (let m = 0; m < antennas; m++) {
      const [a, b] = [first + 2 * (m * users + k), first + 2 * (m * users + j)];
      re += H[a] * H[b] + H[a + 1] * H[b + 1];
      im += H[a] * H[b + 1] - H[a + 1] * H[b];
    }
    return re * re + im * im;
  };
  const powers = Array.from({ length: users }, (_, k) => Math.sqrt(squaredProduct(k, k)));
  return powers.flatMap((power, k) =>
    powers
      .slice(0, k)
      .flatMap((other, j) => (power * other > 0 ? squaredProduct(k, j) / (power * other) : [])),
  );
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const line = (cells) => console.log(`| ${cells.join(' | ')} |`);
const sizes = Object.keys(MEASURED).map(Number);

line(['Channel', ...sizes.map((antennas) => `${antennas} antennas`)]);
line(Array(1 + sizes.length).fill('---'));
line(['**Measured**', ...Object.values(MEASURED).map((value) => `**${value}**`)]);
line(['Independent Rayleigh, 1/M', ...sizes.map((antennas) => (1 / antennas).toFixed(3))]);
let largestError = 0;
for (const preset of PRESETS.keys()) {
  if (loadScenario(preset).array.type !== 'ula') continue;
  const cells = [];
  for (const antennas of sizes) {
    const scenario = loadScenario(preset, {
      'array.elements': antennas,
      'evolution.axis': 'independent',
    });
    const worlds = [];
    for await (const frame of emulate(scenario, { frames: WORLDS }))
      worlds.push(mean(correlations(frame)));
    const average = mean(worlds);
    largestError = Math.max(
      largestError,
      Math.sqrt(mean(worlds.map((value) => (value - average) ** 2)) / WORLDS),
    );
    cells.push(average.toFixed(3));
  }
  line([`\`${preset}\``, ...cells]);
}
console.log(`\nThe largest standard error is ${largestError.toFixed(4)}.`);
