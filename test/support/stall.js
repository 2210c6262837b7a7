// Loaded ahead of a command. Once the file that STALL names exists, its next frame never ends.
import { existsSync, writeSync } from 'node:fs';

const { setImmediate } = globalThis;

globalThis.setImmediate = (run, ...args) =>
  setImmediate(() => {
    if (!existsSync(process.env.STALL)) return run(...args);
    writeSync(2, 'stalled\n');
    for (;;);
  });
