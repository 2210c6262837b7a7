// Where a terminal is after it has moved some way.
import { RADIANS_PER_DEGREE } from '../array/patterns.js';
import { placesOf } from '../scenario/derived.js';
import type { Route, Scenario } from '../scenario/types.js';
import type { Uniform } from './random-key.js';
import { draw } from './random.js';

/** Gives x, y and z. The distance is negative for a time before the start. */
export type Track = (metres: number) => readonly number[];

/** Where a point that set out from `start` is after `moved`, if it turns back at both ends. */
function reflected(start: number, moved: number, [low, high]: readonly [number, number]): number {
  const width = high - low;
  if (width === 0 || moved === 0) return start;
  const within = Math.abs(start - low + moved) % (2 * width);
  return low + Math.min(within, 2 * width - within);
}

export function trackOf(scenario: Scenario, terminal: number, uniform: Uniform): Track {
  const { area, positions, headingDeg } = placesOf(scenario)!;
  const route = scenario.site?.routes?.[terminal];
  if (route) {
    // A trial has no time, so it finds a walker anywhere on the way.
    const anywhere = scenario.evolution.axis === 'independent' && scenario.users.speedMps > 0;
    return alongRoute(route, area.zM, anywhere ? 2 * uniform.next() : 0);
  }
  const drawn = [area.xM, area.yM].map((range) => draw({ uniform: range }, uniform));
  const [x, y, z = area.zM] = positions?.[terminal] ?? drawn;
  const heading = draw(headingDeg, uniform) * RADIANS_PER_DEGREE;
  const [alongX, alongY] = [Math.cos(heading), Math.sin(heading)];
  return (metres) => [
    reflected(x, metres * alongX, area.xM),
    reflected(y, metres * alongY, area.yM),
    z,
  ];
}

/** There and back for ever, from a start that is `laps` times the route's length along it. */
function alongRoute(route: Route, usualZ: number, laps: number): Track {
  const points = route.map(([x, y, z = usualZ]) => [x, y, z]);
  const reached = [0];
  for (let i = 1; i < points.length; i++)
    reached.push(
      reached[i - 1] + Math.hypot(...points[i].map((value, axis) => value - points[i - 1][axis])),
    );
  const length = reached.at(-1)!;
  if (length === 0) return () => points[0];
  // The leg of the last call is nearly always that of the next.
  let leg = 0;
  return (metres) => {
    const along = reflected(0, laps * length + metres, [0, length]);
    while (along < reached[leg]) leg--;
    while (leg + 1 < points.length && along >= reached[leg + 1]) leg++;
    const [from, to] = [points[leg], points[leg + 1]];
    if (!to) return from;
    const share = (along - reached[leg]) / (reached[leg + 1] - reached[leg]);
    return from.map((value, axis) => value + share * (to[axis] - value));
  };
}
