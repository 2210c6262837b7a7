import { Buffer } from 'node:buffer';

/** A job for src/cli/piped, as Python sends it. */
export function pipedJob(job) {
  const text = Buffer.from(JSON.stringify(job));
  const head = Buffer.alloc(12);
  head.writeUInt32LE(text.length);
  return Buffer.concat([head, text]);
}
