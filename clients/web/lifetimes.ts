import type { History } from './history.js';
import { Surface } from './surface.js';
import { colour } from './theme.js';

const surface = new Surface('lifetimes');

/** A bar for each cluster, from its birth to its death. */
export function drawLifetimes(history: History, chosen: number): void {
  surface.begin(24, 14);
  if (!history.frame) return;
  if (!history.info.evolving) return surface.say('This stream has no births or deaths.');
  const { context, area } = surface;
  const [from, to] = history.span;
  const xOf = (time: number): number =>
    area.left + area.width * Math.max(0, Math.min(1, (time - from) / (to - from)));
  let lanes = 1;
  for (const { lane } of history.lives.values()) lanes = Math.max(lanes, lane + 1);
  const pitch = area.height / lanes;
  const seen = history.seenBy(chosen);
  for (const lit of [false, true]) {
    context.fillStyle = colour(lit ? 'chosen' : 'plain');
    for (const [id, { bornAt, diedAt, lane }] of history.lives) {
      if (seen.has(id) !== lit) continue;
      const y = area.top + area.height - (lane + 1) * pitch;
      context.fillRect(
        xOf(bornAt),
        y,
        Math.max(1, xOf(diedAt) - xOf(bornAt)),
        Math.max(lit ? 1.5 : 0, 0.65 * pitch),
      );
    }
  }
  surface.text('Clusters', 10, area.top + area.height / 2, 'center', true);
  surface.xAxis({ title: 'Time (s)', range: [from, to] });
}
