// The world as the pipeline passes it on. It has no object for each scatterer until one is asked for,
// and most Monte-Carlo trials need no more than the scatterers' ids.
import type { Cluster, Link, Scatterer, User, World, WorldState } from './types.js';

/** The scatterers of one user or one axis of a cluster, in order of birth. A birth or a death makes a new list. */
export class ScattererList {
  readonly length: number;
  private made: readonly Scatterer[] | undefined;

  /** `spaced` says that none has an angle of its own. */
  constructor(
    readonly ids: readonly number[],
    readonly spaced: boolean,
    private readonly make: () => readonly Scatterer[],
  ) {
    this.length = ids.length;
  }

  static of(objects: readonly Scatterer[]): ScattererList {
    const ids = objects.map(({ id }) => id);
    return new ScattererList(ids, false, () => objects);
  }

  get objects(): readonly Scatterer[] {
    return (this.made ??= this.make());
  }
}

export const NO_SCATTERERS = ScattererList.of([]);

/** What a cluster keeps for life. */
export type ClusterShape = Omit<Cluster, 'scatterers' | 'verticalScatterers'>;

export class CompactCluster {
  private made: Cluster | undefined;

  constructor(
    readonly shape: ClusterShape,
    readonly scatterers: ScattererList,
    readonly verticalScatterers: ScattererList,
  ) {}

  get object(): Cluster {
    // A spread would give V8 a new shape for each cluster, and slow down all who read one.
    return (this.made ??= Object.assign({}, this.shape, {
      scatterers: this.scatterers.objects,
      verticalScatterers: this.verticalScatterers.objects,
    }));
  }
}

export class CompactUser {
  private made: User | undefined;

  constructor(
    readonly id: number,
    readonly scatterers: ScattererList,
  ) {}

  get object(): User {
    return (this.made ??= { id: this.id, scatterers: this.scatterers.objects });
  }
}

export interface Members {
  readonly clusters: readonly CompactCluster[];
  readonly users: readonly CompactUser[];
}

export interface CompactState extends Members, Pick<WorldState, 'index' | 'time'> {
  readonly links: readonly Link[];
}

const HIDDEN = Symbol('members');

interface Lazy {
  readonly [HIDDEN]: { readonly members: Members; clusters?: unknown; users?: unknown };
}

function madeOnFirstLook(name: keyof Members): PropertyDescriptor {
  return {
    get(this: Lazy) {
      return (this[HIDDEN][name] ??= this[HIDDEN].members[name].map(({ object }) => object));
    },
    set(this: Lazy, value: unknown) {
      this[HIDDEN][name] = value;
    },
    enumerable: true,
    configurable: true,
  };
}

const [CLUSTERS, USERS] = [madeOnFirstLook('clusters'), madeOnFirstLook('users')];
const INSPECT = Symbol.for('nodejs.util.inspect.custom');
const AS_PLAIN: PropertyDescriptor = {
  value(this: World) {
    return { ...this };
  },
};

/** Adds `clusters` and `users`, which can be read, spread, cloned and printed like plain data. */
export function withMembers<T extends object>(
  world: T,
  members: Members,
): T & Pick<World, keyof Members> {
  const hidden = { members, clusters: undefined, users: undefined };
  Object.defineProperty(world, HIDDEN, { value: hidden, configurable: true });
  Object.defineProperty(world, 'clusters', CLUSTERS);
  Object.defineProperty(world, 'users', USERS);
  return Object.defineProperty(world, INSPECT, AS_PLAIN) as T & Pick<World, keyof Members>;
}

/** The same object gets the same compact form, since those who read it cache by identity. */
function cached<From extends object, To>(make: (from: From) => To): (from: From) => To {
  const known = new WeakMap<From, To>();
  return (from) => known.get(from) ?? known.set(from, make(from)).get(from)!;
}

const listOf = cached(ScattererList.of);
const userOf = cached(({ id, scatterers }: User) => new CompactUser(id, listOf(scatterers)));
const clusterOf = cached(
  (cluster: Cluster) =>
    new CompactCluster(cluster, listOf(cluster.scatterers), listOf(cluster.verticalScatterers)),
);

/** Whoever has looked at a world's objects may have replaced them, so from then on they are what counts. */
export function membersIn(world: WorldState): Members {
  const hidden = (world as Partial<Lazy>)[HIDDEN];
  if (hidden && !hidden.clusters && !hidden.users) return hidden.members;
  return { clusters: world.clusters.map(clusterOf), users: world.users.map(userOf) };
}
