import type { ChannelEvent, Link, Scatterer, Side, WorldState } from './world.js';

export function compareLinks(a: Link, b: Link): number {
  return a.userId - b.userId || a.clusterId - b.clusterId;
}

/**
 * The state after `events`, for the frame `to`. Clusters, scatterers and links come out exact. A
 * link keeps the weight that it was last given, since weights move in fades without any event.
 */
export function applyEvents(
  state: WorldState,
  to: { readonly index: number; readonly time: number; readonly events: readonly ChannelEvent[] },
): WorldState {
  let { clusters, users, links } = state;
  const edit = (
    { side, ownerId }: { side: Side; ownerId: number },
    change: (scatterers: readonly Scatterer[]) => readonly Scatterer[],
  ): void => {
    if (side === 'user') {
      users = users.map((user) =>
        user.id === ownerId ? { ...user, scatterers: change(user.scatterers) } : user,
      );
      return;
    }
    const axis = side === 'cluster' ? 'scatterers' : 'verticalScatterers';
    clusters = clusters.map((cluster) =>
      cluster.id === ownerId ? { ...cluster, [axis]: change(cluster[axis]) } : cluster,
    );
  };
  for (const event of to.events) {
    switch (event.type) {
      case 'cluster-born':
        clusters = [...clusters, event.cluster];
        break;
      case 'cluster-died':
        clusters = clusters.filter(({ id }) => id !== event.clusterId);
        break;
      case 'scatterer-born':
        edit(event, (scatterers) => [...scatterers, event.scatterer]);
        break;
      case 'scatterer-died':
        edit(event, (scatterers) => scatterers.filter(({ id }) => id !== event.scattererId));
        break;
      case 'link-gained':
        links = [...links, event.link].sort(compareLinks);
        break;
      case 'link-lost':
        links = links.filter(
          (link) => link.userId !== event.userId || link.clusterId !== event.clusterId,
        );
        break;
    }
  }
  return { index: to.index, time: to.time, clusters, users, links };
}
