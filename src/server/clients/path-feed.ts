import { distinct, InputError, wholeNumber } from '../../errors.js';
import { type Path, pathsOfUsers } from '../../models/paths.js';
import type { FrameSource, PathReader } from '../../stream/types.js';
import { pathsToWire } from '../../wire/paths.js';
import type { pb } from '../../wire/schema.js';
import type { ReplyMaker } from '../samples/reply.js';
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
    return topics.has('paths') ? this.read(index, users) : undefined;
  }

  /** Checks a request now. The paths are made by the result, once the socket has room for them. */
  accept(request: pb.GetPaths): ReplyMaker {
    const { range, info } = this.source;
    const index = wholeNumber('the frame', Number(request.index), range[0], range[1] - 1);
    const users = distinct('user', request.users, info.users);
    return async (work) => {
      const paths = await work.inline(() => this.read(index, users));
      if (!paths) throw new InputError(`frame ${index} is missing from the file`);
      return { paths: pathsToWire(paths) };
    };
  }

  private read(index: number, users: Subscription['users']): readonly Path[] | undefined {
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
