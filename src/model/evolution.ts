import { wholeNumber } from '../errors.js';
import { LIMITS } from '../scenario/limits.js';
import type { Scenario } from '../scenario/types.js';
import { compareLinks } from './apply-events.js';
import { Scene } from './scene.js';
import type { ChannelEvent, World, WorldState } from './types.js';

/**
 * The world at any frame, as a pure function of the scenario and the frame's index. Asking for
 * frames in order is quickest, but any order gives the same worlds and the same events.
 */
export class Evolution {
  private scene: Scene | undefined;
  private last: WorldState | undefined;

  constructor(private readonly scenario: Scenario) {}

  at(index: number): World {
    wholeNumber('a frame index', index, 0, LIMITS.frameIndex);
    const { scenario } = this;
    const events: ChannelEvent[] = [];
    let state: WorldState;
    if (index === 0 || scenario.evolution.axis === 'independent') {
      this.scene = new Scene(scenario, index);
      state = this.scene.moveTo(index);
    } else {
      const { last } = this;
      if (!this.scene || !last || last.index >= index) this.scene = new Scene(scenario, 0);
      const before = last?.index === index - 1 ? last : this.scene.moveTo(index - 1);
      state = this.scene.moveTo(index, events);
      if (events.length > 1) events.sort((a, b) => a.time - b.time);
      if (state.links !== before.links) addLinkChanges(before, state, events);
      if (events.some(mayChangeOutage)) addOutageChanges(before, state, events);
    }
    this.last = state;
    const { time, clusters, users, links } = state;
    return { scenario, index, time, clusters, users, links, events };
  }
}

function addLinkChanges(
  { links: old }: WorldState,
  { links, time }: WorldState,
  events: ChannelEvent[],
): void {
  for (let i = 0, j = 0; i < old.length || j < links.length;) {
    if (old[i] === links[j]) {
      i++;
      j++;
      continue;
    }
    const order = i === old.length ? 1 : j === links.length ? -1 : compareLinks(old[i], links[j]);
    if (order < 0) {
      events.push({ type: 'link-lost', time, userId: old[i].userId, clusterId: old[i].clusterId });
    }
    if (order > 0) events.push({ type: 'link-gained', time, link: links[j] });
    if (order <= 0) i++;
    if (order >= 0) j++;
  }
}

function mayChangeOutage(event: ChannelEvent): boolean {
  return !('side' in event) || event.side === 'user';
}

/** For each user, whether its column of H is non-zero: it needs a link and a scatterer of its own. */
function servedUsers({ users, links }: WorldState): boolean[] {
  const served = users.map(() => false);
  for (const { userId } of links) served[userId] = users[userId].scatterers.length > 0;
  return served;
}

function addOutageChanges(before: WorldState, state: WorldState, events: ChannelEvent[]): void {
  const was = servedUsers(before);
  servedUsers(state).forEach((served, userId) => {
    if (served === was[userId]) return;
    events.push({ type: served ? 'outage-ended' : 'outage-began', time: state.time, userId });
  });
}
