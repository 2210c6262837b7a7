import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { scratch } from './cli.js';
import { save } from './files.js';
import { BUSY, bytesOf, framesOf } from './frames.js';
import { range } from './stats.js';

export const CHUNK_FRAMES = 10;
export const SMALL = loadScenario(BUSY, { 'evolution.stepSeconds': 0.5 / CHUNK_FRAMES });
const WHOLE = framesOf(SMALL, range(50)).map(({ H }) => bytesOf(H));

/** A trace of five chunks, and the means to damage it. */
export async function smallTrace() {
  const path = scratch();
  const bytes = readFileSync(await save(path('whole.mcap'), liveSource(SMALL), 0, 50));
  const flip = (at) => writeFileSync(path('hurt.mcap'), bytes.with(at, bytes[at] ^ 0x55));
  return { path, bytes, flip, startOf: (index) => bytes.indexOf(WHOLE[index]) };
}

export function expectGenuine(frames) {
  expect(frames.every(({ index, H }) => bytesOf(H).equals(WHOLE[index]))).toBe(true);
}
