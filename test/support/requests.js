// Requests of every kind, sound and not, for the fuzz and the soak.
import fc from 'fast-check';

const maybe = (fields) => fc.record(fields, { requiredKeys: [] });
const small = fc.nat(5);
const uint32 = fc.oneof(
  { weight: 6, arbitrary: small },
  fc.constantFrom(24, 1025, 1e6 + 1, 2 ** 31, 2 ** 32 - 1),
);
const uint64 = fc.oneof(
  { weight: 4, arbitrary: uint32 },
  fc.constantFrom(1e12, 2 ** 53, '18446744073709551615'),
);
const some = (item) => fc.array(item, { maxLength: 3 });
const name = fc.oneof(
  fc.constantFrom('', '__proto__', 'x'.repeat(65)),
  fc.string({ unit: 'binary', maxLength: 5 }),
);
const array = (bytes) =>
  fc.oneof(
    maybe({ shape: some(uint32), data: fc.uint8Array({ maxLength: 40 }) }),
    fc.record({
      shape: fc.constant([4, 2]),
      data: fc.uint8Array({ minLength: 8 * bytes, maxLength: 8 * bytes, max: bytes > 1 ? 255 : 1 }),
    }),
  );

const kinds = {
  subscribe: maybe({
    topics: some(fc.integer({ min: 0, max: 7 })),
    every: uint32,
    users: some(uint32),
    subcarriers: some(fc.nat(1)),
    window: uint32,
    worldEvery: uint32,
    maxQueuedFrames: uint32,
    newest: fc.boolean(),
    link: maybe({
      modulation: small,
      symbols: uint32,
      pilots: uint32,
      seed: uint64,
      truth: fc.boolean(),
    }),
  }),
  ack: maybe({ sequence: uint64 }),
  transmit: maybe({
    sequence: uint64,
    x: array(8),
    antennas: some(uint32),
    firstSample: uint32,
    index: uint64,
  }),
  submit: fc.oneof(
    fc.record({ sequence: uint64, receiver: name, symbols: array(8) }),
    maybe({ sequence: uint64, receiver: name, bits: array(1), index: uint64 }),
  ),
  seek: maybe({ index: uint64 }),
  setSpeed: maybe({ speed: fc.double() }),
  step: maybe({ frames: uint32 }),
  pause: fc.constant({}),
  resume: fc.constant({}),
};

export const requests = (...without) =>
  fc.oneof(
    ...Object.entries(kinds).flatMap(([kind, body]) =>
      without.includes(kind) ? [] : fc.record({ [kind]: body }),
    ),
  );
