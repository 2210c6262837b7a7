import { wholeNumber } from '../../../errors.js';
import { LIMITS } from '../../../scenario/limits.js';
import type { Scenario } from '../../../scenario/types.js';
import { compareLinks } from '../../apply-events.js';
import { userPlacement } from '../../user-motion.js';
import type { ChannelEvent, Placement } from '../../world.js';
import type { CompactState, CompactWorld } from './compact.js';
import { scenarioContext, type ScenarioContext } from './context.js';
import { ForwardEvolution } from './forward-evolution.js';

/**
 * The world at any frame, as a pure function of the scenario and the frame's index. Asking for
 * frames in order is quickest, but any order gives the same worlds and the same events.
 */
export class Evolution {
  private current: ForwardEvolution | undefined;
  /** Trails behind, for an estimate that has aged on the time axis. */
  private past: ForwardEvolution | undefined;
  private place: ReturnType<typeof userPlacement> | undefined;
  private last: CompactState | undefined;
  private readonly shared: ScenarioContext;

  constructor(private readonly scenario: Scenario) {
    this.shared = scenarioContext(scenario);
  }

  at(index: number): CompactWorld {
    wholeNumber('a frame index', index, 0, LIMITS.frameIndex);
    const { scenario, shared } = this;
    const events: ChannelEvent[] = [];
    let state: CompactState;
    const { axis } = scenario.evolution;
    if (this.last && this.last.index > index) this.past = undefined;
    if (!this.place || axis === 'independent') this.place = userPlacement(scenario, index);
    const placement = this.place(index);
    if (index === 0 || axis === 'independent') {
      this.current = new ForwardEvolution(shared, index);
      state = this.current.moveTo(index, placement);
    } else {
      const { last } = this;
      if (!this.current || !last || last.index >= index)
        this.current = new ForwardEvolution(shared, 0);
      const before =
        last?.index === index - 1 ? last : this.current.moveTo(index - 1, this.place(index - 1));
      state = this.current.moveTo(index, placement, events);
      if (events.length > 1) events.sort((a, b) => a.time - b.time);
      if (state.links !== before.links) addLinkChanges(before, state, events);
      // A line of sight never fails.
      if (!scenario.lineOfSight && events.some(mayChangeOutage))
        addOutageChanges(scenario, before, state, events);
    }
    this.last = state;
    const world = this.worldOf(state, placement, events, axis === 'time' ? state.time : 0);
    return scenario.csi?.ageSeconds ? Object.assign(world, { earlier: this.before(state) }) : world;
  }

  private worldOf(
    state: CompactState,
    placement: Placement,
    events: ChannelEvent[],
    dopplerTime: number,
  ): CompactWorld {
    const { index, time, links } = state;
    const world = {
      scenario: this.scenario,
      index,
      time,
      links,
      events,
      dopplerTime,
      members: state,
    };
    return Object.assign(world, placement);
  }

  /**
   * Off the time axis the world stands still, and only phases and positions are turned back. On a
   * site, the links follow the positions.
   */
  private before(now: CompactState): CompactWorld {
    const { scenario } = this;
    const placement = this.place!(now.index, true);
    if (scenario.evolution.axis !== 'time') {
      const still = scenario.site ? this.current!.moveTo(now.index, placement) : now;
      return this.worldOf(still, placement, [], -scenario.csi!.ageSeconds);
    }
    const then = (this.past ??= new ForwardEvolution(this.shared, 0)).moveTo(
      now.index,
      placement,
      undefined,
      true,
    );
    return this.worldOf(then, placement, [], then.time);
  }
}

function addLinkChanges(
  { links: old }: CompactState,
  { links, time }: CompactState,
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

/** For each user, whether its column of H is non-zero: it needs a link and, without a site, a scatterer of its own. */
function servedUsers({ site }: Scenario, { users, links }: CompactState): boolean[] {
  const served = users.map(() => false);
  for (const { userId } of links)
    served[userId] = site !== undefined || users[userId].scatterers.length > 0;
  return served;
}

function addOutageChanges(
  scenario: Scenario,
  before: CompactState,
  state: CompactState,
  events: ChannelEvent[],
): void {
  const was = servedUsers(scenario, before);
  servedUsers(scenario, state).forEach((served, userId) => {
    if (served === was[userId]) return;
    events.push({ type: served ? 'outage-ended' : 'outage-began', time: state.time, userId });
  });
}
