import { userCount } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import type { Population } from './birth-death.js';
import {
  EvolvingCluster,
  EvolvingUser,
  newPopulation,
  type EvolutionContext,
} from './clusters-and-users.js';
import { FootprintVisibility } from './footprints.js';
import type { ChannelEvent, Placement, WorldState } from './types.js';
import { worldKey } from './user-motion.js';
import { Visibility } from './visibility.js';

/** An evolution that only moves forward on its clock: seconds on the time axis, else the paper's steps. */
export class ForwardEvolution {
  private readonly clusters: Population<EvolvingCluster>;
  private readonly users: EvolvingUser[];
  private readonly visibility: Visibility | FootprintVisibility;
  private readonly clockAt: (index: number, time: number) => number;

  /** On the independent axis it makes the world of frame `trial`, and serves no other. */
  constructor(
    private readonly scenario: Scenario,
    trial: number,
  ) {
    const { axis, stepSeconds, warmupSteps } = scenario.evolution;
    const warmup = warmupSteps === 'users' ? scenario.users.count : warmupSteps;
    const firstFrame = axis === 'independent' ? trial - warmup : 0;
    const context: EvolutionContext = {
      scenario,
      key: worldKey(scenario, trial),
      seconds: (clock) => (axis === 'time' ? clock : (firstFrame + clock) * stepSeconds),
    };
    this.clockAt = (index, time) => (axis === 'time' ? time : index - firstFrame);
    this.clusters = newPopulation(
      context,
      'clusters',
      `${context.key}/clusters`,
      0,
      (life) => new EvolvingCluster(context, life),
    );
    this.users = Array.from(
      { length: userCount(scenario) },
      (_, id) => new EvolvingUser(context, id),
    );
    this.visibility = new (scenario.site ? FootprintVisibility : Visibility)(scenario);
  }

  /**
   * Moves to a frame that is not before the last one, noting births and deaths in `log` if given. On
   * the time axis it can stop `ageSeconds` short of the frame, though not before time 0. The
   * users are then at `placement`.
   */
  moveTo(index: number, placement: Placement, log?: ChannelEvent[], ageSeconds = 0): WorldState {
    const time = Math.max(0, index * this.scenario.evolution.stepSeconds - ageSeconds);
    const clock = this.clockAt(index, time);
    this.clusters.advance(
      clock,
      log &&
        ((living, life, born) => {
          const cluster = living.state;
          if (born) return void log.push({ type: 'cluster-born', time: cluster.bornAt, cluster });
          // What happened to its scatterers before it died is reported; their end with it is not.
          const last: ChannelEvent[] = [];
          living.at(life.death, last);
          for (const event of last) if (event.time < cluster.diesAt) log.push(event);
          log.push({ type: 'cluster-died', time: cluster.diesAt, clusterId: cluster.id });
        }),
    );
    const clusters = this.clusters.alive.map((cluster) => cluster.at(clock, log));
    const users = this.users.map((user) => user.at(clock, log));
    return {
      index,
      time,
      clusters,
      users,
      links: this.visibility.linksAt(this.clusters.alive, time, placement.userPositions!),
    };
  }
}
