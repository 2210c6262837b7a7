// Fits this process to a limit on its address space.
import { setFlagsFromString } from 'node:v8';
import {
  addressSpaceLimit,
  COLLECTION,
  MOST_PAGES,
  NO_GUARDS,
  pagesFlag,
} from '../kernel/address-space.js';
import { beforeThreadsStart } from '../stream/thread-pool.js';
import { relaunch } from './relaunch.js';

function startedWith(flag: string): boolean {
  return [...process.execArgv, process.env.NODE_OPTIONS].join(' ').includes(flag);
}

export async function fitToLimit(): Promise<void> {
  const limit = addressSpaceLimit();
  if (limit === undefined) return;
  // Node takes this flag only as it starts.
  if (!startedWith(NO_GUARDS)) return relaunch(NO_GUARDS);
  setFlagsFromString(COLLECTION);
  if (startedWith(MOST_PAGES)) return;
  setFlagsFromString(pagesFlag(limit));
  beforeThreadsStart((threads) => setFlagsFromString(pagesFlag(limit, threads)));
}
