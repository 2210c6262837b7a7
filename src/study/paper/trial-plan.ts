// Which trials the figures get: first each point's usual number, and then more for undecided claims.
import { earlierLoader, type EarlierScenario } from '../../scenario/migrations.js';
import type { Estimate } from '../../statistics.js';
import type { TrialStatistics } from '../checkpoint.js';
import type { Sequel } from '../study.js';
import { type Experiment, totalCost } from '../trials.js';
import { type Claim, judge, measured, verdictOn } from './claims.js';
import {
  type Figure,
  type Gains,
  gainsOf,
  type ResultOf,
  type Setup,
  TAPERS,
  withGains,
} from './figure.js';
import { seedOfPoint } from './seeds.js';

export interface Effort {
  readonly trials?: number;
  /** The paper's numbers of trials and of angles. */
  readonly full?: boolean;
  readonly seed?: number;
}

/** The rounds of further trials cost at most this share of the usual ones, together. */
const FURTHER_SHARE = 0.4;
/** Each round may use up this share of what is left, and multiply a point's trials by so much. */
const ROUNDS = [
  { share: 0.5, mostFactor: 8 },
  { share: 1, mostFactor: 32 },
];
/** A point starts again from its first trial, so a smaller step would mostly repeat work. */
const LEAST_FACTOR = 3;

export function experimentOf(setup: Setup, effort: Effort): Experiment {
  const { measure, trials, like = setup } = setup;
  const load = ({ preset, set }: typeof like, seed?: number): EarlierScenario =>
    earlierLoader(preset)({ ...set, 'evolution.axis': 'independent', seed });
  return {
    ...load(setup, seedOfPoint(load(like, effort.seed))),
    measure,
    trials: effort.trials ?? (effort.full ? trials.paper : trials.usual),
  };
}

/** By how much the trials must grow for the interval to stop at two thirds of the way to the range's ends. */
export function factorNeeded(
  { value, low, high }: Estimate,
  [least, most]: Claim['range'],
): number {
  const shares = [least, most]
    .filter(Number.isFinite)
    .map((end) => ((end < value ? low : high) - value) / (end - value));
  return (1.5 * Math.max(...shares)) ** 2;
}

/** One scenario, with the experiment that has its most trials. */
interface Point {
  experiment: Experiment;
  place: number;
}

/** The trials that some points should have. */
type TrialCounts = Map<Point, number>;

export class TrialPlan implements Sequel {
  readonly first: readonly Experiment[];
  readonly cost: number;
  private readonly second: readonly Experiment[];
  private readonly points = new Map<string, Point>();
  private readonly distinct = new Map<string, Point>();
  private readonly stages: (() => readonly Experiment[])[];
  private outcomes: readonly TrialStatistics[] = [];
  private places = 0;
  private budget: number;

  constructor(
    private readonly figures: readonly Figure[],
    private readonly effort: Effort,
  ) {
    this.first = this.add(figures.flatMap(({ setups }) => setups));
    this.second = this.add(
      figures.flatMap((figure) => gainsOf(figure).flatMap((gains) => setupsOf(figure, gains))),
    );
    const further = effort.trials === undefined && !effort.full;
    this.budget = further ? FURTHER_SHARE * totalCost([...this.first, ...this.second]) : 0;
    this.cost = totalCost(this.second) + this.budget;
    this.stages = [
      () => this.second,
      ...(further ? ROUNDS : []).map((round) => () => this.further(round)),
    ];
  }

  next(outcomes: readonly TrialStatistics[]): readonly Experiment[] {
    this.outcomes = outcomes;
    for (let stage; (stage = this.stages.shift());) {
      const experiments = stage();
      if (experiments.length > 0) return experiments;
    }
    return [];
  }

  /** Looks up a figure's results, and notes in `used` which points it was asked for. */
  results(figure: Figure, gains: Gains, used?: Set<Point>): ResultOf {
    return (setup) => {
      const point = this.points.get(JSON.stringify(withGains(figure, gains, setup)))!;
      used?.add(point);
      return { ...point.experiment, ...this.outcomes[point.place] };
    };
  }

  /** Gives the experiments that are new. */
  private add(setups: readonly Setup[]): Experiment[] {
    const { points, distinct } = this;
    const added: Experiment[] = [];
    for (const setup of setups) {
      if (points.has(JSON.stringify(setup))) continue;
      const experiment = experimentOf(setup, this.effort);
      const key = JSON.stringify(experiment);
      if (!distinct.has(key)) {
        distinct.set(key, { experiment, place: this.places++ });
        added.push(experiment);
      }
      points.set(JSON.stringify(setup), distinct.get(key)!);
    }
    return added;
  }

  /** Serves the cheapest claims first. */
  private further({ share, mostFactor }: (typeof ROUNDS)[number]): Experiment[] {
    let granted: TrialCounts = new Map();
    const requests = this.requests(mostFactor).sort((a, b) => costOfCounts(a) - costOfCounts(b));
    for (const counts of requests) {
      const both = joined([granted, counts]);
      if (costOfCounts(both) <= share * this.budget) granted = both;
    }
    this.budget -= costOfCounts(granted);
    return [...granted].map(([point, trials]) => {
      point.place = this.places++;
      return (point.experiment = { ...point.experiment, trials });
    });
  }

  /** One for each undecided claim that more trials can help. */
  private requests(mostFactor: number): TrialCounts[] {
    const { seed = 1 } = this.effort;
    const used = new Set<Point>();
    const claims = this.figures.flatMap((figure) =>
      gainsOf(figure).flatMap((gains) =>
        TAPERS.flatMap((taper) => figure.claims(this.results(figure, gains, used), taper, seed)),
      ),
    );
    return claims
      .filter((claim) => verdictOn(measured(claim)) === 'undecided')
      .flatMap(({ checks, range }) => {
        const open = checks.flatMap(([, find]) => {
          used.clear();
          const found = find();
          const needed = factorNeeded(found, range);
          if (judge(found, range) !== 'undecided' || !Number.isFinite(needed)) return [];
          const factor = Math.min(mostFactor, Math.max(LEAST_FACTOR, needed));
          const counts: TrialCounts = new Map(
            [...used].map((point) => [point, Math.ceil(factor * point.experiment.trials)]),
          );
          return [{ counts, needed, outside: found.value < range[0] || found.value > range[1] }];
        });
        // One case outside the range refutes a claim, but it takes all its cases to bear it out.
        const [clearest] = open
          .filter(({ outside }) => outside)
          .sort((a, b) => a.needed - b.needed);
        return clearest?.counts ?? joined(open.map(({ counts }) => counts));
      });
  }
}

function setupsOf(figure: Figure, gains: Gains): Setup[] {
  const { setups, laterSetups = [] } = figure;
  return [...setups, ...laterSetups].map((setup) => withGains(figure, gains, setup));
}

function joined(requests: readonly TrialCounts[]): TrialCounts {
  const all: TrialCounts = new Map();
  for (const counts of requests)
    for (const [point, trials] of counts) all.set(point, Math.max(trials, all.get(point) ?? 0));
  return all;
}

function costOfCounts(counts: TrialCounts): number {
  return totalCost([...counts].map(([{ experiment }, trials]) => ({ ...experiment, trials })));
}
