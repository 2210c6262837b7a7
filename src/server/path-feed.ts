import { type Path, pathsOfUsers } from '../channel/paths.js';
import type { FrameSource, PathReader } from '../stream/types.js';
import type { Subscription } from './subscription.js';

interface Reading {
  /** The users, as text. */
  readonly key: string;
  readonly read: PathReader;
  last?: { readonly index: number; readonly paths: readonly Path[] | undefined };
}

/** One client's paths. It makes them only for the users and frames that the client is sent. */
export class PathFeed {
  private reading: Reading | undefined;

  constructor(private readonly source: FrameSource) {}

  /** Undefined without the paths topic. Throws an InputError if they cannot be had. */
  at(index: number, { topics, users }: Subscription): readonly Path[] | undefined {
    if (!topics.has('paths')) return (this.reading = undefined);
    const userIds = users && [...users];
    const key = String(userIds);
    if (this.reading?.key !== key) this.reading = { key, read: this.source.pathReader(userIds) };
    const { reading } = this;
    if (reading.last?.index !== index) {
      const paths = reading.read(index);
      reading.last = { index, paths: paths && userIds ? pathsOfUsers(paths, userIds) : paths };
    }
    return reading.last.paths;
  }
}
