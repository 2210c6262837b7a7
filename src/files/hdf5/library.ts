import { explainReservation } from '../../kernel/address-space.js';
import { LIMITS } from '../../scenario/limits.js';
import { threadPool } from '../../stream/thread-pool.js';
import type { InputFile } from '../input-file.js';
import type { Item, Request, Requests } from './requests.js';
import { isLeftOpen } from './superblock.js';

/** No request has much to do, so one that takes this long has met a loop in a damaged file. */
const PATIENCE_MS = 30_000;
const BATCH = 64;

const LEFT_OPEN =
  'this HDF5 file was left open by its writer; let that program close it, or if it has ended, run "h5clear -s --increment" on a copy, which keeps only what was flushed';

/** The HDF5 library at work on one file. Whatever goes wrong with it is an error about that file. */
export class Hdf5Library {
  private readonly pool: ReturnType<typeof threadPool<Request, unknown>>;

  constructor(private readonly file: InputFile) {
    this.pool = threadPool('#hdf5-worker', 1, { descriptor: file.descriptor, size: file.size });
  }

  async ask<Name extends keyof Requests>(
    problem: string,
    name: Name,
    ...parameters: Parameters<Requests[Name]>
  ): Promise<ReturnType<Requests[Name]>> {
    try {
      const signal = AbortSignal.timeout(PATIENCE_MS);
      return (await this.pool.run([name, parameters] as Request, { signal })) as ReturnType<
        Requests[Name]
      >;
    } catch (cause) {
      throw (
        explainReservation(cause) ??
        Object.assign(this.file.error(isLeftOpen(this.file) ? LEFT_OPEN : problem), { cause })
      );
    }
  }

  /** What a group holds. `name` is for messages. */
  async children(path: string, name: string): Promise<Item[]> {
    const names = await this.ask(`${name} is cut or damaged`, 'names', path);
    this.checkCount(name, names.length);
    return this.items(
      name,
      names.map((each) => `${path.replace(/\/$/, '')}/${each}`),
    );
  }

  /** What a dataset of references names, in the order in which they are stored. */
  async referenced({ path, metadata }: Item, name: string): Promise<Item[]> {
    const total = metadata!.total_size;
    this.checkCount(name, total);
    const paths: string[] = [];
    for (let first = 0; first < total; first += BATCH)
      paths.push(
        ...(await this.ask(
          `${name} is damaged`,
          'references',
          path,
          first,
          Math.min(BATCH, total - first),
        )),
      );
    return this.items(name, paths);
  }

  close(): void {
    this.pool.destroy().catch(() => undefined);
  }

  private checkCount(name: string, count: number): void {
    if (count > LIMITS.cells)
      throw this.file.error(`${name} has ${count} members; the limit is ${LIMITS.cells}`);
  }

  private async items(name: string, paths: readonly string[]): Promise<Item[]> {
    const items: Item[] = [];
    for (let first = 0; first < paths.length; first += BATCH)
      items.push(
        ...(await this.ask(
          `${name} is cut or damaged`,
          'items',
          paths.slice(first, first + BATCH),
        )),
      );
    return items;
  }
}
