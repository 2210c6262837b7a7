// The ground from above, to scale: users, routes, footprints and links. The array is at the bottom.
import { placesOf } from '../../src/scenario/derived.js';
import type { Places } from '../../src/scenario/types.js';
import { byId, setText } from './dom.js';
import type { History } from './history.js';
import { Surface } from './surface.js';
import { colour } from './theme.js';

/** A click chooses the nearest user within this many pixels. */
const REACH = 12;

type Range = readonly [low: number, high: number];
type Pixel = [left: number, top: number];

export class UserMap {
  private readonly surface = new Surface('plan');
  private users: Pixel[] = [];

  constructor(onUser: (user: number) => void) {
    this.surface.canvas.onclick = ({ offsetX, offsetY }) => {
      const gaps = this.users.map(([left, top]) => Math.hypot(left - offsetX, top - offsetY));
      const user = gaps.indexOf(Math.min(...gaps));
      if (gaps[user] < REACH) onUser(user);
    };
  }

  draw(history: History, chosen: number): void {
    const { frame, info, world } = history;
    const { scenario, positions } = info;
    const [points, places] = [frame?.userPositions, scenario && placesOf(scenario)];
    byId('placed').hidden = !points || !places;
    const seen = history.seenBy(chosen);
    setText(
      'plan-note',
      scenario?.site && world
        ? `User ${chosen} is in ${seen.size} of ${world.clusters.length} footprints`
        : '',
    );
    if (!scenario || !points || !places) return;
    const { surface } = this;
    surface.begin(44, 12);
    const { context, area: box, dot, layer } = surface;
    const arrayEnd = positions.at(-2) ?? 0;
    const { xRange, yRange, scale } = this.fit(
      places,
      arrayEnd,
      (scenario.site?.footprintM ?? 0) / 2,
    );
    const at = (x: number, y: number): Pixel => [
      box.left + scale * (y - yRange[0]),
      box.top + scale * (xRange[1] - x),
    ];
    const users = (this.users = Array.from({ length: info.users }, (_, user) =>
      at(points[3 * user], points[3 * user + 1]),
    ));
    const discs = new Map(
      world?.clusters.flatMap(({ id, footprint }) =>
        footprint
          ? [
              [
                id,
                { centre: at(footprint.xM, footprint.yM), radius: scale * footprint.radiusM },
              ] as const,
            ]
          : [],
      ),
    );
    const links = world?.links.filter(({ clusterId }) => discs.has(clusterId)) ?? [];
    const terminal = Math.floor(chosen / info.portsPerUser);

    surface.xAxis({ title: 'y (m)', range: yRange });
    surface.yAxis({ title: 'x (m)', range: xRange });
    context.strokeStyle = colour('grid');
    layer(1, 'stroke', () => context.rect(box.left, box.top, box.width, box.height));
    context.clip();
    const { xM, yM } = places.area;
    context.fillStyle = colour('grid');
    layer(0.5, 'fill', () =>
      context.rect(...at(xM[1], yM[0]), scale * (yM[1] - yM[0]), scale * (xM[1] - xM[0])),
    );
    for (const lit of [false, true]) {
      context.fillStyle = context.strokeStyle = colour(lit ? 'chosen' : 'plain');
      context.lineWidth = lit ? 1.5 : 1;
      const own = [...discs].filter(([id]) => seen.has(id) === lit).map(([, disc]) => disc);
      layer(lit ? 0.45 : 0.22, 'stroke', () =>
        own.forEach(({ centre, radius }) => dot(...centre, radius)),
      );
      layer(lit ? 1 : 0.6, 'fill', () =>
        own.forEach(({ centre: [left, top] }) => context.rect(left - 2, top - 2, 4, 4)),
      );
      layer(lit ? 0.9 : Math.min(0.3, 4 / links.length ** 0.7), 'stroke', () => {
        for (const { userId, clusterId } of links) {
          if ((userId === chosen) !== lit) continue;
          context.moveTo(...users[userId]);
          context.lineTo(...discs.get(clusterId)!.centre);
        }
      });
      context.strokeStyle = colour('mmse');
      context.setLineDash([5, 3]);
      layer(lit ? 1 : 0.5, 'stroke', () =>
        scenario.site?.routes?.forEach((route, owner) => {
          if ((owner === terminal) !== lit) return;
          route.forEach(([x, y], i) => context[i === 0 ? 'moveTo' : 'lineTo'](...at(x, y)));
        }),
      );
      context.setLineDash([]);
    }
    context.fillStyle = colour('text');
    layer(0.8, 'fill', () => users.forEach((user) => dot(...user, 3)));
    context.fillStyle = colour('chosen');
    layer(1, 'fill', () => dot(...users[chosen], 5));
    const [left, base] = at(0, 0);
    context.fillStyle = colour('mrc');
    context.fillRect(left - 1, base - 2, scale * arrayEnd + 2, 4);
    surface.text('Array', left - 5, base, 'right');
  }

  /** Ranges that hold the area and the array with a margin, at the same pixels a metre both ways. */
  private fit(
    { area }: Places,
    arrayEnd: number,
    marginM: number,
  ): { xRange: Range; yRange: Range; scale: number } {
    const { width, height } = this.surface.area;
    const [low, high, far] = [Math.min(0, area.yM[0]), Math.max(arrayEnd, area.yM[1]), area.xM[1]];
    const margin = Math.max(marginM, 0.06 * Math.max(high - low, far));
    const scale = Math.min(width / (high - low + 2 * margin), height / (far + 2 * margin));
    const around = (middle: number, pixels: number): Range => [
      middle - pixels / scale / 2,
      middle + pixels / scale / 2,
    ];
    return { xRange: around(far / 2, height), yRange: around((low + high) / 2, width), scale };
  }
}
