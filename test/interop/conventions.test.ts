import { readdirSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { variablesOf } from '../../src/files/array-files.js';
import { Unpacker } from '../../src/files/arrays/unpacker.js';
import { entriesOf, readNumbers } from '../../src/files/arrays/variable.js';
import { InputFile } from '../../src/files/input-file.js';
import { launch, scratch } from '../support/cli.js';
import { read } from '../support/files.js';
import { python } from '../support/interop.js';
import { loadSignal } from '../support/signal-files.js';
import { range } from '../support/stats.js';

/** With null for NaN, or else the message of the refusal. */
async function numbersOf(variable) {
  try {
    const [plane] = await variable.open();
    const numbers = readNumbers(plane, 0, entriesOf(variable));
    return Array.from(numbers, (value) => (Number.isNaN(value) ? null : value));
  } catch (error) {
    return error.message;
  }
}

it('reads the signs and missing values of netCDF as netCDF4 and the user guide do', async () => {
  const at = scratch();
  const files = Object.entries(await python('netcdf_conventions.py', at()));
  expect(files.flatMap(([, cases]) => Object.keys(cases))).toHaveLength(377);
  for (const [form, cases] of files) {
    const file = new InputFile(at(form));
    const unpacker = new Unpacker(file);
    onTestFinished(() => [unpacker, file].forEach((each) => each.close()));
    const variables = await variablesOf(file, unpacker);
    for (const [name, wanted] of Object.entries(cases))
      expect
        .soft(await numbersOf(variables.find((each) => each.name === name)), `${name} in ${form}`)
        .toEqual(typeof wanted === 'string' ? expect.stringContaining(wanted) : wanted);
  }
});

it('tells an HDF5 file that its writer left open from a damaged one', async () => {
  const at = scratch();
  expect(await python('open_hdf5.py', at())).toBe(4);
  for (const name of readdirSync(at()))
    await expect(read(at(name)), name).rejects.toThrow('was left open by its writer');
});

it("reads sigmf's zip archives, and its advice on the others and on captures works", async () => {
  const at = scratch();
  await python('sigmf_archives.py', at());
  const samplesFrom = (first) =>
    [0, 1].flatMap((port) =>
      range(6 - first).flatMap((n) =>
        [0, 1].map((part) => (4 * (first + n) + 2 * port + part) / 128),
      ),
    );
  const load = async (name) => [...(await loadSignal(at(name))).samples];
  expect(await load('x.sigmf.zip')).toEqual(samplesFrom(0));
  await expect(load('bzip2.sigmf.zip')).rejects.toThrow("compressed by zip's method 12");
  await expect(load('x.sigmf.xz')).rejects.toThrow('compressed with xz');
  await expect(load('x.sigmf.gz')).rejects.toThrow(/compressed with gzip.*"tar -xf"/);
  await launch('tar', ['-xf', 'x.sigmf.gz'], { cwd: at() }).done;
  expect(await load('x/x.sigmf-meta')).toEqual(samplesFrom(0));

  const { message } = await load('retuned.sigmf.zip').catch((error) => error);
  await python('sigmf_archives.py', at(), /numpy\.save.*\.T\)/.exec(message)[0]);
  expect(await load('x.npy')).toEqual(samplesFrom(3));
});
