import { setFlagsFromString } from 'node:v8';

let stopped = false;

/**
 * If the first trial's objects outlive a collection, V8 takes that for the rule, and makes all later ones among
 * the long-lived. Trials then take up to 1.6 times as long. This turns the guess off for the process.
 */
export function stopPretenuring(): void {
  if (!stopped) setFlagsFromString('--no-allocation-site-pretenuring');
  stopped = true;
}
