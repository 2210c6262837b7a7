// A compact world as the plain data that subscribers get, and the way back.
import {
  CompactCluster,
  CompactUser,
  type CompactWorld,
  type Members,
  ScattererList,
} from './compact.js';
import type { Cluster, User, World } from '../../world.js';

const HIDDEN = Symbol('members');

interface View {
  readonly [HIDDEN]: { readonly members: Members; clusters?: unknown; users?: unknown };
}

function madeOnFirstLook(name: keyof Members): PropertyDescriptor {
  return {
    get(this: View) {
      return (this[HIDDEN][name] ??= this[HIDDEN].members[name].map(({ object }) => object));
    },
    set(this: View, value: unknown) {
      this[HIDDEN][name] = value;
    },
    enumerable: true,
    configurable: true,
  };
}

const PROPERTIES: PropertyDescriptorMap = {
  clusters: madeOnFirstLook('clusters'),
  users: madeOnFirstLook('users'),
  [Symbol.for('nodejs.util.inspect.custom')]: {
    value(this: World) {
      return { ...this };
    },
  },
};

/** Its `clusters` and `users` are made on the first look, but it spreads, clones and prints as plain data does. */
export function plainView({ members, earlier, ...rest }: CompactWorld): World {
  const view = earlier ? Object.assign(rest, { earlier: plainView(earlier) }) : rest;
  Object.defineProperty(view, HIDDEN, { value: { members }, configurable: true });
  return Object.defineProperties(view, PROPERTIES) as World;
}

/** The same object gets the same compact form, since those who read that cache by identity. */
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

/** Whoever has looked at a view's objects may have replaced them, so from then on they are what counts. */
function membersOf(world: World): Members {
  const hidden = (world as Partial<View>)[HIDDEN];
  if (hidden && !hidden.clusters && !hidden.users) return hidden.members;
  return { clusters: world.clusters.map(clusterOf), users: world.users.map(userOf) };
}

/** Takes a view, or a world that someone has copied or made. */
export function compactWorld(world: World): CompactWorld {
  const { scenario, index, time, links, events, dopplerTime, userPositions, userGains } = world;
  const [members, earlier] = [membersOf(world), world.earlier && compactWorld(world.earlier)];
  return {
    scenario,
    index,
    time,
    links,
    events,
    dopplerTime,
    userPositions,
    userGains,
    members,
    earlier,
  };
}
