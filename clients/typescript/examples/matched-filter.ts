// A receiver that is scored: it combines with the true H, so it should tie with the built-in MRC.
//   node dist/clients/typescript/examples/matched-filter.js [URL]
import { connect, type ErrorRates } from 'xlchan/client';

const symbols = 32;
const client = await connect(process.argv[2], { lockstep: true, link: { symbols } });

for await (const frame of client) {
  const { antennas, users } = frame;
  const [H, { y }] = [frame.H!, frame.link!];
  const estimates = new Float32Array(2 * users * symbols);
  for (let k = 0; k < users; k++) {
    for (let t = 0; t < symbols; t++) {
      let [re, im, power] = [0, 0, 0];
      for (let m = 0; m < antennas; m++) {
        const [h, s] = [2 * (m * users + k), 2 * (m * symbols + t)];
        re += H[h] * y[s] + H[h + 1] * y[s + 1];
        im += H[h] * y[s + 1] - H[h + 1] * y[s];
        power += H[h] ** 2 + H[h + 1] ** 2;
      }
      if (power > 0) estimates.set([re / power, im / power], 2 * (k * symbols + t));
    }
  }
  const { total, seconds, caveat } = await client.score(
    frame,
    { symbols: estimates },
    'matched filter',
  );
  if (total.frames < 100) continue;
  const ber = (rates: ErrorRates): string =>
    (rates.ber.reduce((sum, value) => sum + value) / users).toExponential(3);
  console.log(`BER: ours ${ber(total.submitted)}, MRC ${ber(total.mrc)}, MMSE ${ber(total.mmse)}`);
  console.log(`That is ${total.frames} frames over ${seconds} s. ${caveat ?? ''}`);
  break;
}
client.close();
