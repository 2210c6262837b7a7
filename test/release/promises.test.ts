// What a release keeps for good. A snapshot may gain lines (vitest -u), but never lose or change one.
import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { linkBlock } from '../../src/signal/link/block.js';
import { linkSettings } from '../../src/signal/link/settings.js';
import { xlchan } from '../support/cli.js';
import { framesOf } from '../support/frames.js';
import { range } from '../support/stats.js';
import { through, whiteBlock } from '../support/waveforms.js';

it('the exports keep their names and types', async () => {
  const entries = ['dist/src/index.d.ts', 'dist/clients/typescript/index.d.ts'];
  const program = ts.createProgram(entries, {
    module: ts.ModuleKind.NodeNext,
    strict: true,
    types: ['node'],
  });
  const checker = program.getTypeChecker();
  const text = (type) =>
    checker.typeToString(
      type,
      undefined,
      ts.TypeFormatFlags.NoTruncation |
        ts.TypeFormatFlags.InTypeAlias |
        ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope,
    );
  const ours = ({ declarations = [] }) =>
    declarations.every((node) => !node.getSourceFile().fileName.includes('node_modules'));
  const lines = new Set();
  const visited = new Set();
  const describe = (name, type, depth) => {
    const members =
      type.isUnion() || checker.isArrayType(type)
        ? []
        : type
            .getProperties()
            .filter(
              (member) =>
                ours(member) &&
                !member.name.startsWith('__') &&
                !(
                  member.valueDeclaration &&
                  ts.getCombinedModifierFlags(member.valueDeclaration) & ts.ModifierFlags.Private
                ),
            );
    if (members.length === 0 || depth > 0)
      lines.add(
        `${name}: ${checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope)}`,
      );
    if (depth === 0 && type.isUnion()) lines.add(`${name} = ${text(type)}`);
    if (depth === 0)
      for (const member of members)
        describe(`${name}.${member.name}`, checker.getTypeOfSymbol(member), 1);
    // The options of a function are part of it, whether or not their type is exported.
    for (const { parameters } of type.getCallSignatures()) {
      for (const each of parameters.map((parameter) =>
        checker.getTypeOfSymbol(parameter).getNonNullableType(),
      )) {
        const label = (each.aliasSymbol ?? each.symbol)?.name ?? '';
        if (label.endsWith('Options') && !visited.has(each) && visited.add(each))
          describe(label, each, 0);
      }
    }
  };
  for (const [i, entry] of entries.entries()) {
    for (const exported of checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(entry)),
    )) {
      const symbol = checker.getAliasedSymbol(exported);
      const isType = symbol.flags & ts.SymbolFlags.Type;
      lines.add(`${['xlchan', 'xlchan/client'][i]} exports ${exported.name}`);
      describe(
        exported.name,
        isType ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol),
        0,
      );
    }
  }
  // TypeScript lists a union's names in the order in which it met them, which moving a file changes.
  const unordered = (line) =>
    line.replace(/"[^"]*"( \| "[^"]*")+/g, (union) => union.split(' | ').sort().join(' | '));
  const kept = readFileSync('test/fixtures/api.txt', 'utf8').split('\n');
  const spelling = new Map(kept.map((line) => [unordered(line), line]));
  const found = [...lines].map((line) => spelling.get(unordered(line)) ?? line);
  await expect(`${found.sort().join('\n')}\n`).toMatchFileSnapshot('../fixtures/api.txt');
});

it('the commands keep their flags', async () => {
  const commands = (await xlchan('--help')).stdout
    .split('Commands:')[1]
    .match(/(?<=^ {2})(?!help)\w+/gm);
  const helps = await Promise.all(commands.map((command) => xlchan(command, '--help')));
  const lines = helps.flatMap(({ stdout }, i) => [
    stdout.split('\n')[0],
    ...stdout.match(/(?<=^ {2})--\S+( <\S+>)?/gm).map((flag) => `${commands[i]} ${flag}`),
  ]);
  await expect(`${lines.sort().join('\n')}\n`).toMatchFileSnapshot('../fixtures/flags.txt');
});

it('scenarios keep their keys', async () => {
  await expect((await xlchan('scenario', '--schema')).stdout).toMatchFileSnapshot(
    '../../docs/scenario.schema.json',
  );
});

/** A few sums to which every entry adds, each with other signs. */
const digest = (values) =>
  range(4).map(
    (n) =>
      values.reduce((total, value, i) => total + value * Math.cos((n + 1) * i * i), 0) /
      Math.sqrt(values.reduce((total, value) => total + value * value, 0)),
  );

/** The steps of CHANGELOG.md that give a preset's frames as they were before 0.3. */
function upgradeSteps(preset, set) {
  const settled = ['live', 'near-field', 'wideband'].includes(preset);
  if (set['evolution.axis'] !== 'independent')
    return settled ? { 'evolution.start': 'initial' } : {};
  return preset.startsWith('paper') ? {} : { 'evolution.warmupSteps': 'users' };
}

function summary(preset, set, index) {
  const [frame] = framesOf(loadScenario(preset, { ...set, ...upgradeSteps(preset, set) }), [index]);
  const { y } = linkBlock(frame, linkSettings({ modulation: '16qam', symbols: 3 }, frame));
  return [
    frame.clusters,
    ...digest(frame.H),
    ...digest(y),
    ...Object.values(frame.se).map(Math.log),
  ];
}

it.each(JSON.parse(readFileSync('test/fixtures/frames.json', 'utf8')))(
  '%s with %j keeps frame %i',
  (preset, set, index, kept) => {
    summary(preset, set, index).forEach((value, i) =>
      expect(Math.abs(value - kept[i])).toBeLessThan(1e-5),
    );
  },
);

it.each(JSON.parse(readFileSync('test/fixtures/waveforms.json', 'utf8')))(
  'a waveform with %j keeps its samples and its noise',
  (options, kept) => {
    const radio = {
      carrierOffsetHz: { uniform: [-200, 200] },
      timingOffsetSeconds: { uniform: [0, 1e-5] },
    };
    const y = through(loadScenario('multipath', { radio, snrDb: 10 }), whiteBlock(2, 300), {
      between: 'linear',
      ...options,
    });
    digest(y.samples).forEach((value, i) => expect(Math.abs(value - kept[i])).toBeLessThan(1e-5));
  },
);
