// A diagram of who sees what: users above, clusters between, the array below.
import type { Cluster } from '../typescript/index.js';
import type { History } from './history.js';
import { cells, Surface } from './surface.js';
import { colour } from './theme.js';

const FLASH_MS = 1200;
/** Their multiples spread evenly, which keeps a cluster in one place and apart from its neighbours. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

export class VisibilityDiagram {
  private readonly surface = new Surface('scene');
  private users = 0;

  constructor(onUser: (user: number) => void) {
    this.surface.canvas.onclick = (event) => {
      const place = this.surface.locate(event);
      if (place && place[1] < 0.15) onUser(Math.floor(place[0] * this.users));
    };
  }

  /** Returns whether a birth or a death is still being shown. */
  draw(history: History, chosen: number): boolean {
    const { surface } = this;
    const { context } = surface;
    const { world, grid, info } = history;
    surface.begin(56, 12, 4);
    if (!world) {
      if (history.frame) surface.say('This channel came from elsewhere, so it has no clusters.');
      return false;
    }
    this.users = info.users;
    const { left, top, width, height } = surface.area;
    const band = grid.rows > 1 ? 0.36 * height : 8;
    const [userY, bandY] = [top + 22, top + height - band];
    const [highest, lowest] = [userY + 0.25 * (bandY - userY), bandY - 0.14 * (bandY - userY)];
    const radius = Math.max(3, Math.min(14, 70 / Math.sqrt(world.clusters.length)));
    const userX = (user: number): number => left + (width * (user + 0.5)) / info.users;
    const boxOf = ({ region }: Cluster): [x: number, y: number, width: number, height: number] => [
      left + (width * region.firstColumn) / grid.columns,
      bandY + band * (1 - (region.firstRow + region.rows) / grid.rows),
      (width * region.columns) / grid.columns,
      (band * region.rows) / grid.rows,
    ];
    const placeOf = (cluster: Cluster): [number, number] => {
      const [x, , span] = boxOf(cluster);
      return [x + span / 2, highest + (lowest - highest) * ((cluster.id * GOLDEN) % 1)];
    };
    const { dot, layer } = surface;

    context.fillStyle = colour('grid');
    context.fillRect(left, bandY, width, band);
    const places = new Map(world.clusters.map((cluster) => [cluster.id, placeOf(cluster)]));
    const seen = history.seenBy(chosen);
    for (const lit of [false, true]) {
      context.fillStyle = context.strokeStyle = colour(lit ? 'chosen' : 'plain');
      context.lineWidth = lit ? 1.5 : 1;
      layer(lit ? 1 : Math.min(0.3, 8 / world.links.length ** 0.7), 'stroke', () => {
        for (const { userId, clusterId } of world.links) {
          if ((userId === chosen) !== lit) continue;
          context.moveTo(userX(userId), userY);
          context.lineTo(...places.get(clusterId)!);
        }
      });
      layer(1, 'fill', () => {
        for (const { id } of world.users) {
          if ((id === chosen) === lit)
            dot(userX(id), userY, lit ? 5 : Math.min(4, (0.45 * width) / info.users));
        }
      });
      for (const cluster of world.clusters.filter(({ id }) => seen.has(id) === lit)) {
        const [[x, y], box] = [places.get(cluster.id)!, boxOf(cluster)];
        layer(lit && grid.rows === 1 ? 0.2 : 0.06, 'fill', () => {
          context.moveTo(x, y);
          context.lineTo(box[0], box[1]);
          context.lineTo(box[0] + box[2], box[1]);
        });
        layer(lit ? 0.25 : 0.12, 'fill', () => context.rect(...box));
        if (lit || grid.rows > 1) layer(lit ? 1 : 0.4, 'stroke', () => context.rect(...box));
        layer(1, 'fill', () => {
          dot(x, y, Math.max(lit ? 3.5 : 1.5, radius / 4));
          cluster.scatterers.forEach(({ angleDeg }, i, { length }) => {
            const degrees =
              angleDeg ?? cluster.azimuthDeg + cluster.spreadDeg * ((i + 0.5) / length - 0.5);
            const [angle, reach] = [(degrees * Math.PI) / 180, radius * (i % 2 ? 1 : 0.75)];
            // A positive angle lies towards −y, which is the side of the first antenna.
            context.rect(
              x - reach * Math.sin(angle) - 0.8,
              y - reach * Math.cos(angle) - 0.8,
              1.6,
              1.6,
            );
          });
        });
      }
    }

    const now = performance.now();
    history.flashes = history.flashes.filter(({ shownAt }) => now - shownAt < FLASH_MS);
    context.lineWidth = 2;
    for (const { cluster, born, shownAt } of history.flashes) {
      const [[x, y], age] = [placeOf(cluster), (now - shownAt) / FLASH_MS];
      context.strokeStyle = colour(born ? 'mmse' : 'zf');
      layer(1 - age * age, 'stroke', () => {
        if (born) return dot(x, y, radius * (1 + age / 2));
        for (const slant of [-0.6 * radius, 0.6 * radius]) {
          context.moveTo(x - slant, y - 0.6 * radius);
          context.lineTo(x + slant, y + 0.6 * radius);
        }
      });
    }

    surface.text(`${chosen}`, userX(chosen), userY - 13);
    surface.text('Users', left - 6, userY, 'right');
    surface.text('Clusters', left - 6, (highest + lowest) / 2, 'right');
    if (grid.rows > 1) surface.yAxis(cells('Row', grid.rows), { top: bandY, height: band });
    else surface.text('Array', left - 6, bandY + band / 2, 'right');
    surface.xAxis(
      cells(
        grid.rows > 1 ? 'Column' : grid.slants.length > 1 ? 'Position' : 'Antenna',
        grid.columns,
      ),
    );
    return history.flashes.length > 0;
  }
}
