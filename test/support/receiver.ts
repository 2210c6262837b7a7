import { BUSY, take } from './frames.js';
import { startClient, startServer } from './sockets.js';

/** How far a measured power may be from the published one. */
export const TOLERANCE_DB = 0.1;

/** A lock-step client of a new server, with its first frame. */
export async function receiver(options = {}, scenario = BUSY) {
  const server = await startServer({ pace: 'lockstep' }, scenario);
  const client = await startClient(server.url, { lockstep: true, ...options });
  const [frame] = await take(client, 1);
  return { server, client, frame };
}
