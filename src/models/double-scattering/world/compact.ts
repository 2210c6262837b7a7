// The world as the pipeline passes it on. It has no object for each scatterer until one is asked for,
// and most Monte-Carlo trials need no more than the scatterers' ids.
import type { Cluster, Link, Scatterer, User, World, WorldState } from '../../world.js';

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

export interface CompactWorld extends Omit<World, keyof Members | 'earlier'> {
  readonly members: Members;
  readonly earlier?: CompactWorld;
}
