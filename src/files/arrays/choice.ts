// Which array of a file is H.
import { argument } from '../../argument-names.js';
import { quoted } from '../../scenario/issues.js';
import type { InputFile } from '../input-file.js';
import { type Catalogue, describeVariables, keyOf, shapeOf } from './catalogue.js';
import { canJoin, counterpartsOf, joined, withPairsJoined } from './parts.js';
import { entriesOf, type Variable } from './variable.js';

export interface Choice {
  readonly variable?: string;
  readonly imaginary?: string;
  readonly delays?: string;
  /** One of its axes has the parts, so no other variable does. */
  readonly partAxis: boolean;
  readonly warn: (line: string) => void;
}

function usable(file: InputFile, variable: Variable): Variable {
  const { name, kind, description } = variable;
  if (kind === 'unreadable') throw file.error(description);
  if (kind !== 'numbers')
    throw file.error(
      `${name} is ${description}; save it as a plain array of single or double precision numbers`,
    );
  if (entriesOf(variable) === 0)
    throw file.error(`${name} is empty: its shape is ${shapeOf(variable)}`);
  return variable;
}

async function missing(file: InputFile, catalogue: Catalogue, name: string): Promise<Error> {
  return file.error(
    `it has no variable ${quoted(name)}; it holds ${describeVariables(await catalogue.all())}`,
  );
}

/** The one array of this name. */
export async function namedArray(
  file: InputFile,
  catalogue: Catalogue,
  name: string,
): Promise<Variable> {
  const found = await catalogue.named(name);
  if (found.length === 0) throw await missing(file, catalogue, name);
  if (found.length > 1)
    throw file.error(`${name} holds ${describeVariables(found)}; name one of them`);
  return usable(file, found[0]);
}

/** The one named, or else H, or else the only one that could be a channel. Its two parts are joined. */
export async function chooseChannel(
  file: InputFile,
  catalogue: Catalogue,
  choice: Choice,
): Promise<Variable> {
  const { variable: name, partAxis } = choice;
  const imaginary =
    choice.imaginary === undefined
      ? undefined
      : await namedArray(file, catalogue, choice.imaginary);
  const delays =
    choice.delays === undefined ? undefined : await namedArray(file, catalogue, choice.delays);
  const pairing = !imaginary && !partAxis;
  const among = (variables: readonly Variable[]): ReturnType<typeof withPairsJoined> => {
    const rest = variables.filter((each) => each !== imaginary && each !== delays);
    return pairing ? withPairsJoined(file, rest) : rest;
  };
  let found: Variable[] = among(await catalogue.named(name ?? 'H'));
  if (found.length === 0) {
    const all = among(await catalogue.all());
    const wanted = keyOf(name ?? 'H');
    found = all.filter((each) => each.stem === wanted.toLowerCase());
    if (name !== undefined && found.length === 0) throw await missing(file, catalogue, name);
    if (found.length === 0) found = all;
  }
  const chosen = usable(file, found.length === 1 ? found[0] : onlyCandidate(file, found, choice));
  if (imaginary) return joined(file, chosen, imaginary);
  for (const { key, isReal } of pairing ? counterpartsOf(chosen) : []) {
    const [other] = await catalogue.named(key, true);
    if (!other || keyOf(other.name).toLowerCase() !== key) continue;
    if (canJoin(chosen, usable(file, other)))
      return isReal ? joined(file, chosen, other) : joined(file, other, chosen);
  }
  return chosen;
}

function possibleChannels(variables: readonly Variable[]): Variable[] {
  const numeric = variables.filter((each) => each.kind === 'numbers' && entriesOf(each) > 1);
  // MATLAB gives every scalar and vector two axes, so matrices proper come first.
  const matrices = numeric.filter(({ shape }) => shape.filter((length) => length > 1).length >= 2);
  return (matrices.length > 0 ? matrices : numeric).filter(({ name }) => name !== 'positions');
}

function onlyCandidate(
  file: InputFile,
  variables: readonly Variable[],
  { warn }: Choice,
): Variable {
  const possible = possibleChannels(variables);
  const called = possible.filter(({ name }) => keyOf(name).endsWith('.H'));
  const candidates = called.length === 1 ? called : possible;
  if (candidates.length > 1)
    throw file.error(
      `H could be any of ${describeVariables(candidates)}; choose with ${argument('variable')}`,
    );
  if (candidates.length === 0)
    throw file.error(
      `it holds ${describeVariables(variables)}, and no matrix of numbers; save H as a plain array of its own`,
    );
  const [chosen] = candidates;
  const others = variables.filter(({ kind }) => kind === 'unreadable');
  if (others.length > 0)
    warn(`${chosen.name} is taken for H, but the file also holds ${describeVariables(others)}`);
  return chosen;
}
