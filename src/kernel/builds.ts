// The kernels are built twice, with and without fused multiply-add in the Gram matrix. Both give
// the same bits; assembly/tile.ts says why.
import { explainReservation, makeRoom } from './address-space.js';
import { fused } from './generated/fused.js';
import { plain } from './generated/plain.js';

export type Build = 'plain' | 'fused';

// Node's type definitions leave out the WebAssembly global.
declare const WebAssembly: {
  validate(bytes: Uint8Array): boolean;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: object };
};

const modules: Partial<Record<Build, object>> = {};
let best: Build | undefined;

function bytesOf(build: Build): Uint8Array {
  return Buffer.from(build === 'fused' ? fused : plain, 'base64');
}

export function bestBuild(): Build {
  return (best ??= WebAssembly.validate(bytesOf('fused')) ? 'fused' : 'plain');
}

export function instantiate<Exports>(build: Build): Exports {
  let exports: object;
  makeRoom();
  try {
    modules[build] ??= new WebAssembly.Module(bytesOf(build));
    ({ exports } = new WebAssembly.Instance(modules[build]));
  } catch (error) {
    throw explainReservation(error) ?? error;
  }
  // An instance's own exports are a hash table to V8; calls through a plain copy are direct.
  return Object.fromEntries(Object.entries(exports)) as Exports;
}
