// Real and imaginary parts that lie in two variables.
import type { InputFile } from '../input-file.js';
import { keyOf, shapeOf } from './catalogue.js';
import { stridesOf, type Variable } from './variable.js';

const REAL = ['real', 're'];
const IMAGINARY = ['imaginary', 'imag', 'im'];

/** A name that the other part of a variable could have, in lower case. */
export interface Counterpart {
  readonly key: string;
  /** The variable itself is then the real part. */
  readonly isReal: boolean;
  /** The name without the word for its part. */
  readonly stem: string;
}

export function counterpartsOf({ name, kind, complex }: Variable): Counterpart[] {
  if (kind !== 'numbers' || complex) return [];
  const key = keyOf(name).toLowerCase();
  // A single letter counts only at the end, after H or a separator.
  const letter = /(?:[-_. ]|^h)([ri])$/.exec(key)?.[1];
  if (letter) {
    const [before, isReal] = [key.slice(0, -1), letter === 'r'];
    return [{ key: before + (isReal ? 'i' : 'r'), isReal, stem: before.replace(/[-_. ]$/, '') }];
  }
  return [...REAL, ...IMAGINARY].flatMap((word) =>
    [...key.matchAll(new RegExp(word, 'g'))].flatMap(({ index }) => {
      const [before, after, isReal] = [
        key.slice(0, index),
        key.slice(index + word.length),
        REAL.includes(word),
      ];
      const stem = before ? before.replace(/[-_. ]$/, '') + after : after.replace(/^[-_. ]/, '');
      return (isReal ? IMAGINARY : REAL).map((other) => ({
        key: before + other + after,
        isReal,
        stem,
      }));
    }),
  );
}

export function canJoin(a: Variable, b: Variable): boolean {
  const layout = (each: Variable): string =>
    `${each.kind} ${!each.complex} ${each.shape} ${stridesOf(each)}`;
  return a !== b && a.kind === 'numbers' && !a.complex && layout(a) === layout(b);
}

export function joined(file: InputFile, real: Variable, imaginary: Variable): Variable {
  if (!canJoin(real, imaginary)) {
    const said = [real, imaginary].map(
      (each) => `${each.name} is ${each.description}, ${shapeOf(each)}`,
    );
    throw file.error(
      `the two parts must be different real arrays of one shape and order, but ${said.join(', and ')}`,
    );
  }
  return {
    ...real,
    description: `${real.description}, joined with its imaginary part ${imaginary.name}`,
    complex: true,
    open: async () => [...(await real.open()), ...(await imaginary.open())],
  };
}

/** The same variables, with each pair of parts made one. A pair also has the stem of its names. */
export function withPairsJoined(
  file: InputFile,
  variables: readonly Variable[],
): (Variable & { stem?: string })[] {
  const byKey = new Map(
    variables.map((variable) => [keyOf(variable.name).toLowerCase(), variable]),
  );
  return variables.flatMap((variable) => {
    const pair = counterpartsOf(variable).find(
      ({ key }) => byKey.has(key) && canJoin(variable, byKey.get(key)!),
    );
    if (!pair) return variable;
    return pair.isReal ? { ...joined(file, variable, byKey.get(pair.key)!), stem: pair.stem } : [];
  });
}
