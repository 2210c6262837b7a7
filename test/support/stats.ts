import seedrandom from 'seedrandom';
import { expect } from 'vitest';

export const sum = (values) => [...values].reduce((a, b) => a + b, 0);
export const mean = (values) => sum(values) / values.length;
export const range = (count, from = 0) => Array.from({ length: count }, (_, i) => from + i);
export const decibels = (ratio) => 10 * Math.log10(ratio);

export function covariance(a, b) {
  const [meanA, meanB] = [mean(a), mean(b)];
  return sum(a.map((value, i) => (value - meanA) * (b[i] - meanB))) / (a.length - 1);
}

export const standardError = (values) => Math.sqrt(covariance(values, values) / values.length);

/** In standard errors. The suite makes about a thousand such checks, so 4 would fail by chance. */
export const SIGMAS = 4.5;

/** The mean of independent samples is `expected`, or that of a second set of samples. */
export function expectMean(samples, expected, label = '') {
  const paired = Array.isArray(expected);
  const error = Math.hypot(standardError(samples), paired ? standardError(expected) : 0);
  const [found, wanted] = [mean(samples), paired ? mean(expected) : expected];
  expect(Math.abs(found - wanted), `${label}: ${found} against ${wanted}`).toBeLessThanOrEqual(
    SIGMAS * error + 1e-7,
  );
}

/** Gives N(0, 1) numbers from a generator that the product does not use. */
export function normals(seed) {
  const uniform = seedrandom.xor4096(seed);
  return () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
}

export const besselJ0 = (x) =>
  mean(range(200).map((i) => Math.cos(x * Math.sin((Math.PI * (i + 0.5)) / 200))));
