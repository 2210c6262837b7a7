import { Block, Kernel, type Pointer } from './kernel.js';

let shared: { kernel: Kernel; memory: Block } | undefined;

/** Kernel memory for a short piece of work. It holds until the next call on this thread. */
export function scratch(bytes: number): [Kernel, Pointer] {
  if (!shared) {
    const kernel = new Kernel();
    shared = { kernel, memory: new Block(kernel) };
  }
  return [shared.kernel, shared.memory.reserve(bytes)];
}
