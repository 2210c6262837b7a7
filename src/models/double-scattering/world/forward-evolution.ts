import { estimateTime, userCount, warmupStepsOf } from '../../../scenario/derived.js';
import { DEATH, ID, type Lives, membersOf, Population } from './birth-death.js';
import { EvolvingCluster, EvolvingUser } from './clusters-and-users.js';
import type { CompactState } from './compact.js';
import type { EvolutionContext, ScenarioContext } from './context.js';
import { FootprintVisibility } from '../site/footprints.js';
import type { ChannelEvent, Placement } from '../../world.js';
import { worldKey } from '../../user-motion.js';
import { Visibility } from './visibility.js';

/** An evolution that only moves forward on its clock: seconds on the time axis, else the paper's steps. */
export class ForwardEvolution {
  private readonly context: EvolutionContext;
  private readonly population: Population;
  /** One for each of `lives`. It is a new array only when its members change. */
  private clusters: readonly EvolvingCluster[] = [];
  private lives: Lives | undefined;
  private readonly users: EvolvingUser[] = [];
  private readonly visibility: Visibility | FootprintVisibility;
  /** The frame at which the clock reads 0. */
  private readonly firstFrame: number;

  /** On the independent axis it makes the world of frame `trial`, and serves no other. */
  constructor({ scenario, rules, strengths }: ScenarioContext, trial: number) {
    const { axis, stepSeconds } = scenario.evolution;
    const firstFrame = (this.firstFrame =
      axis === 'independent' ? trial - warmupStepsOf(scenario) : 0);
    const context = (this.context = {
      scenario,
      rules,
      strengths,
      key: worldKey(scenario, trial),
      seconds: (clock: number) => (axis === 'time' ? clock : (firstFrame + clock) * stepSeconds),
    });
    this.population = new Population(rules.clusters, context.key.and('/clusters'), 0);
    for (let id = 0, count = userCount(scenario); id < count; id++)
      this.users.push(new EvolvingUser(context, id));
    this.visibility = scenario.site
      ? new FootprintVisibility(scenario)
      : new Visibility(scenario, strengths);
  }

  /**
   * Moves to a frame that is not before the last one, noting births and deaths in `log` if given. On
   * the time axis, `earlier` stops it at the time that the frame's estimate is of, which may be before
   * time 0. The users are then at `placement`.
   */
  moveTo(index: number, placement: Placement, log?: ChannelEvent[], earlier = false): CompactState {
    const { scenario } = this.context;
    const { axis, stepSeconds } = scenario.evolution;
    const time = earlier ? estimateTime(scenario, index * stepSeconds) : index * stepSeconds;
    const clock = axis === 'time' ? time : index - this.firstFrame;
    if (!this.lives || clock >= this.population.nextChange) this.advanceClusters(clock, log);
    const clusters = this.clusters.map((cluster) => cluster.at(clock, log));
    const users = this.users.map((user) => user.at(clock, log));
    const links = this.visibility.linksAt(this.clusters, time, placement.userPositions!);
    return { index, time, clusters, users, links };
  }

  /** With a `log`, it must have advanced before. */
  private advanceClusters(clock: number, log?: ChannelEvent[]): void {
    const { context, population } = this;
    const known = this.clusters.slice();
    let dying = 0;
    population.advance(
      clock,
      log &&
        ((lives, at, born) => {
          if (born) {
            known.push(new EvolvingCluster(context, lives, at));
            const cluster = known.at(-1)!.state.object;
            return void log.push({ type: 'cluster-born', time: cluster.bornAt, cluster });
          }
          while (known[dying].id !== lives[at + ID]) dying++;
          // What happened to its scatterers before it died is reported; their end with it is not.
          const last: ChannelEvent[] = [];
          const { id, diesAt } = known[dying].at(lives[at + DEATH], last).shape;
          for (const event of last) if (event.time < diesAt) log.push(event);
          log.push({ type: 'cluster-died', time: diesAt, clusterId: id });
        }),
    );
    if (population.alive === this.lives) return;
    this.lives = population.alive;
    this.clusters = membersOf(
      this.lives,
      known,
      (lives, at) => new EvolvingCluster(context, lives, at),
    );
  }
}
