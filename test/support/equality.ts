import { expect } from 'vitest';
import { bytesOf } from './frames.js';

// toEqual walks a typed array slowly. Arrays of one type with the same bytes are equal at once, and
// all others are left to it.
expect.addEqualityTesters([
  (a, b) =>
    (ArrayBuffer.isView(a) && a.constructor === b?.constructor && bytesOf(a).equals(bytesOf(b))) ||
    undefined,
]);
