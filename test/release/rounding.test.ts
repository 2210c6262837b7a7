import { expect, it } from 'vitest';
import { alike } from '../../src/files/verify.js';
import { fromDecibels, power } from '../../src/exponentiation.js';

it('whole tens of decibels are exact, and other powers are within rounding', () => {
  expect([-300, -40, -10, 0, 30].map(fromDecibels)).toEqual([1e-30, 1e-4, 0.1, 1, 1000]);
  expect([-Infinity, Infinity].map(fromDecibels)).toEqual([0, Infinity]);
  for (let db = -300; db < 300; db += 0.7)
    expect(Math.abs(fromDecibels(db) / 10 ** (db / 10) - 1)).toBeLessThan(1e-15);
  expect([power(0, 0), power(0, 2), power(0, -2), power(7, 0)]).toEqual([1, 0, Infinity, 1]);
  expect(power(3, -2.5) * Math.sqrt(243)).toBeCloseTo(1, 14);
});

it('a stored event may differ in its last bits, but in nothing else', () => {
  const event = (link) => [
    { type: 'link-gained', link: { clusterId: 1e12, weight: 0.3, ...link } },
  ];
  expect(alike(event(), event({ weight: 0.1 + 0.2 }))).toBe(true);
  for (const other of [
    event({ weight: 0.30001 }),
    event({ weight: Infinity }),
    event({ clusterId: 1e12 + 1 }),
    event({ userId: 0 }),
    [],
  ])
    expect([alike(event(), other), alike(other, event())]).toEqual([false, false]);
});
