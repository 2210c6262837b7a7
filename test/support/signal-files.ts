import { writeFileSync } from 'node:fs';
import { npyHeader } from '../../src/files/numpy/header.js';
import { openSignal } from '../../src/files/signals/open-signal.js';
import { bytesOf } from './frames.js';
import { lengthOf } from './waveforms.js';

export function saveSignal(path, block, shape = [block.ports, lengthOf(block)]) {
  writeFileSync(path, Buffer.concat([npyHeader('<c8', shape), bytesOf(block.samples)]));
  return path;
}

export async function loadSignal(path, ports?, options?) {
  const signal = await openSignal(path, ports, options);
  try {
    return signal.read(0, signal.length);
  } finally {
    signal.close();
  }
}

export const sameSignal = (a, b) =>
  a.ports === b.ports && bytesOf(a.samples).equals(bytesOf(b.samples));
