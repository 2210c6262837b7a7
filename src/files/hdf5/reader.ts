// HDF5, and what is built on it: MATLAB's -v7.3, Octave's -hdf5 and netCDF-4.
import { stackedIfEqual } from '../arrays/cells.js';
import type { Unpacker } from '../arrays/unpacker.js';
import { placeholder, readNumbers, type Variable } from '../arrays/variable.js';
import type { InputFile } from '../input-file.js';
import { elementTypeOf, H5T, unpackDataset } from './dataset.js';
import { Hdf5Library } from './library.js';
import type { Item } from './requests.js';

const NUMERIC_CLASS = /^(double|single|u?int\d+)$/;

export async function hdf5Variables(
  file: InputFile,
  unpacker: Unpacker,
  matlab: boolean,
): Promise<Variable[]> {
  const library = unpacker.own(new Hdf5Library(file));
  const reader = new Hdf5Reader(file, unpacker, library);
  // MATLAB keeps the contents of cells, and its own data, in groups whose names start so.
  const items = (await library.children('/', 'this HDF5 file')).filter(
    ({ path }) => !(matlab && path.startsWith('/#')),
  );
  return Promise.all(items.map((item) => reader.variable(item, baseName(item), matlab)));
}

function baseName({ path }: Item): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

class Hdf5Reader {
  constructor(
    readonly file: InputFile,
    readonly unpacker: Unpacker,
    readonly library: Hdf5Library,
  ) {}

  /** MATLAB and Octave write an array with its axes `reversed`. */
  async variable(item: Item, name: string, reversed: boolean): Promise<Variable> {
    const { kind, path, attributes } = item;
    const matlab = reversed || 'MATLAB_class' in attributes;
    if (kind === 'damaged') return placeholder(name, 'unreadable', `${name} is damaged`);
    if (kind === 'link')
      return placeholder(
        name,
        'unreadable',
        `${name} is a link to another file or to nothing, which xlchan does not follow`,
      );
    if (kind === 'dataset') return this.dataset(item, name, matlab);
    if (kind === 'other') return placeholder(name, 'other', 'a named type');
    if ('MATLAB_sparse' in attributes) return placeholder(name, 'other', 'a sparse matrix');
    if ('OCTAVE_NEW_FORMAT' in attributes) return this.fromOctave(item, name);
    return placeholder(name, 'group', matlab ? 'a struct' : 'a group', async () => {
      const children = await this.library.children(path, name);
      return Promise.all(
        children.map((child) =>
          this.variable(child, matlab ? `${name}.${baseName(child)}` : child.path, matlab),
        ),
      );
    });
  }

  private dataset(item: Item, name: string, reversed: boolean): Variable {
    const { attributes } = item;
    const metadata = item.metadata!;
    const shape = (reversed ? metadata.shape?.toReversed() : metadata.shape) ?? undefined;
    if (metadata.virtual_sources)
      return placeholder(
        name,
        'unreadable',
        `${name} is a virtual dataset, whose links xlchan does not follow; name one of its sources instead`,
      );
    if (!shape || attributes.MATLAB_empty) return placeholder(name, 'other', 'empty');
    // The fields of an array of structs are stored as cell arrays are.
    if (reversed && metadata.type === H5T.reference && metadata.ref_type === 'object')
      return placeholder(name, 'group', 'a cell array', async () =>
        this.cells(name, shape, await this.library.referenced(item, name)),
      );
    const matlabClass = String(attributes.MATLAB_class ?? 'double');
    if (matlabClass === 'char' || metadata.type === H5T.string)
      return placeholder(name, 'other', 'text');
    const element = NUMERIC_CLASS.test(matlabClass) ? elementTypeOf(metadata) : undefined;
    if (!element)
      return placeholder(name, 'other', matlabClass === 'logical' ? 'logical' : 'not numbers');
    return {
      name,
      shape,
      firstAxisFastest: reversed,
      description: element.description,
      kind: 'numbers',
      complex: element.parts === 2,
      open: async () => [await unpackDataset(this, item, name, element)],
    };
  }

  private async cells(
    name: string,
    shape: readonly number[],
    items: readonly Item[],
  ): Promise<Variable[]> {
    const cells: Variable[] = [];
    for (const item of items)
      cells.push(await this.variable(item, `${name}{${cells.length + 1}}`, true));
    return stackedIfEqual(this.unpacker, name, shape, cells);
  }

  /** Octave puts each variable's `value` in a group. A cell array's is a group of `dims`, `_0`, `_1` and so on. */
  private async fromOctave({ path }: Item, name: string): Promise<Variable> {
    const value = (await this.library.children(path, name)).find(
      (child) => baseName(child) === 'value',
    );
    if (!value) return placeholder(name, 'other', "of one of Octave's own types");
    if (value.kind !== 'group') return this.variable(value, name, true);
    return placeholder(name, 'group', 'a struct or a cell array', async () => {
      const children = await this.library.children(value.path, name);
      const dims = children.find((child) => child.kind === 'dataset' && baseName(child) === 'dims');
      if (!dims)
        return Promise.all(
          children.map((child) => this.variable(child, `${name}.${baseName(child)}`, true)),
        );
      const [plane] = await this.dataset(dims, name, false).open();
      const shape = plane
        ? Array.from(readNumbers(plane, 0, Math.min(32, dims.metadata!.total_size))).reverse()
        : [];
      const number = (child: Item): number => Number(baseName(child).slice(1));
      const cells = children
        .filter((child) => child !== dims)
        .sort((a, b) => number(a) - number(b));
      if (shape.reduce((count, length) => count * length, 1) !== cells.length)
        throw this.unpacker.damaged(name);
      return this.cells(name, shape, cells);
    });
  }
}
