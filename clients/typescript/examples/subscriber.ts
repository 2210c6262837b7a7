// Prints user 0's MMSE SINR and every cluster's birth and death, for 20 reports.
//   node dist/clients/typescript/examples/subscriber.js [URL]
import { connect } from 'xlchan/client';

const client = await connect(process.argv[2], { topics: ['sinr', 'events'], every: 100 });
console.log(`${client.info.antennas} antennas, ${client.info.users} users`);

let reports = 0;
for await (const { time, sinr, events } of client) {
  console.log(`${time.toFixed(1)} s: ${(10 * Math.log10(sinr!.mmse[0])).toFixed(1)} dB`);
  for (const event of events) {
    if (event.type === 'cluster-born') console.log(`  cluster ${event.cluster.id} was born`);
    if (event.type === 'cluster-died') console.log(`  cluster ${event.clusterId} died`);
  }
  if (++reports === 20) break;
}
client.close();
