import { describe, expect, it } from 'vitest';
import { applyEvents, loadScenario } from '../../../src/index.js';
import {
  BUSY,
  BUSY_SITE,
  BUSY_UPA,
  channelsOf,
  columnOf,
  powerOf,
  worldsOf,
} from '../../support/frames.js';
import { range } from '../../support/stats.js';

describe.each([
  ['a ULA', BUSY, {}],
  ['a UPA', BUSY_UPA, {}],
  ['steps longer than a life', BUSY_UPA, { 'evolution.stepSeconds': 0.4 }],
  ['no fades', BUSY, { 'evolution.fadeSeconds': 0 }],
  ['the array axis', BUSY_UPA, { 'evolution.axis': 'array' }],
  ['a site', BUSY_SITE, { 'clusters.rangeM': 2 }],
  ['a site on the array axis', BUSY_SITE, { 'evolution.axis': 'array', 'array.type': 'upa' }],
])('events with %s', (_, base, overrides) => {
  const scenario = loadScenario(base, { 'evolution.stepSeconds': 0.01, ...overrides });
  const worlds = worldsOf(scenario, range(600, 50));

  it("turn a world state into each later one's clusters, scatterers and links", () => {
    const essence = ({ clusters, users, links }) => ({
      clusters,
      users,
      links: links.map((link) => ({ ...link, weight: 0 })),
    });
    let state = worlds[0];
    for (const world of worlds.slice(1)) {
      state = applyEvents(state, world);
      expect(essence(state)).toEqual(essence(world));
    }
    expect(new Set(worlds.flatMap(({ events }) => events.map(({ type }) => type))).size).toBe(8);
  });

  it('lie in order between the frame before and their own', () => {
    for (const { time, events } of worlds) {
      const times = [
        time - scenario.evolution.stepSeconds - 1e-12,
        ...events.map((event) => event.time),
        time,
      ];
      expect(times).toEqual(times.toSorted((a, b) => a - b));
    }
  });

  it('mark exactly the stretches in which a column of H is zero', () => {
    const [first, ...frames] = channelsOf(scenario, range(600, 50));
    const silent = (frame) => range(4).map((user) => powerOf(columnOf(frame, user)) === 0);
    const outages = silent(first);
    for (const frame of frames) {
      for (const { type, userId } of frame.events)
        if (type.startsWith('outage')) outages[userId] = type === 'outage-began';
      expect(outages).toEqual(silent(frame));
    }
  });
});
