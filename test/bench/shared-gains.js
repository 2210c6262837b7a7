// H and three SINRs with one G for each cluster, against gains for each user.
import { computing, race, sized } from './turns.js';

const LEAST_SHARE_ON_A_ULA = { time: 1 / 2, independent: 1 / 5 };

export default async function sharedGains() {
  let met = true;
  for (const type of ['ula', 'upa']) {
    for (const axis of ['time', 'independent']) {
      for (const coupling of ['keyhole', 'full']) {
        const set = { 'array.type': type, 'evolution.axis': axis, 'users.coupling': coupling };
        const turns = Object.fromEntries(
          ['per-user', 'shared'].map((gains) => [
            gains,
            computing(sized('256x32', { ...set, 'clusters.gains': gains })),
          ]),
        );
        const ratio = await race(`256x32, ${Object.values(set).join(', ')}`, turns, 11);
        if (type === 'ula') met &&= ratio('shared', 'per-user') >= LEAST_SHARE_ON_A_ULA[axis];
      }
    }
  }
  return met;
}
