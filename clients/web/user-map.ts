import { byId } from './dom.js';
import type { History } from './history.js';
import { Surface } from './surface.js';
import { colour } from './theme.js';

const surface = new Surface('plan');

/** The users from above, if they have positions. */
export function drawUserMap({ frame, info }: History, chosen: number): void {
  const [places, area] = [frame?.userPositions, info.scenario?.lineOfSight?.area];
  byId('placed').hidden = !places || !area;
  if (!places || !area) return;
  surface.begin(44, 12);
  const { context, area: box } = surface;
  const arrayEnd = info.positions.at(-2) ?? 0;
  const [low, high] = [Math.min(0, area.yM[0]), Math.max(arrayEnd, area.yM[1])];
  const yRange = [low - 0.04 * (high - low) - 0.1, high + 0.04 * (high - low) + 0.1] as const;
  const farthestX = 1.04 * area.xM[1];
  const at = (x: number, y: number): [number, number] => [
    box.left + (box.width * (y - yRange[0])) / (yRange[1] - yRange[0]),
    box.top + box.height * (1 - x / farthestX),
  ];
  const [near, far] = [at(area.xM[0], area.yM[0]), at(area.xM[1], area.yM[1])];
  context.strokeStyle = colour('grid');
  context.strokeRect(...near, far[0] - near[0], far[1] - near[1]);
  const [left, base] = at(0, 0);
  context.fillStyle = colour('mrc');
  context.fillRect(left - 1, base - 4, at(0, arrayEnd)[0] - left + 2, 4);
  surface.text('Array', at(0, arrayEnd / 2)[0], base - 12);
  for (const user of [...Array(info.users).keys(), chosen]) {
    context.fillStyle = colour(user === chosen ? 'chosen' : 'plain');
    context.beginPath();
    context.arc(
      ...at(places[3 * user], places[3 * user + 1]),
      user === chosen ? 5 : 3,
      0,
      2 * Math.PI,
    );
    context.fill();
  }
  surface.xAxis({ title: 'y (m)', range: yRange });
  surface.yAxis({ title: 'x (m)', range: [0, farthestX] });
}
