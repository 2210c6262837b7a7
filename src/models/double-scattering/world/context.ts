import type { PopulationName, Scenario } from '../../../scenario/types.js';
import { type PopulationRules, populationRules } from './birth-death.js';
import { LinkStrengths } from './link-strength.js';
import type { RandomKey } from '../../random-key.js';

/** What all the worlds of one scenario share. */
export interface ScenarioContext {
  readonly scenario: Scenario;
  readonly rules: Readonly<Record<PopulationName, PopulationRules>>;
  readonly strengths: LinkStrengths;
}

export function scenarioContext(scenario: Scenario): ScenarioContext {
  const rules = {
    clusters: populationRules(scenario, 'clusters'),
    scatterers: populationRules(scenario, 'scatterers'),
    userScatterers: populationRules(scenario, 'userScatterers'),
  };
  return { scenario, rules, strengths: new LinkStrengths(scenario) };
}

/** What all the clusters and users of one evolution share. */
export interface EvolutionContext extends ScenarioContext {
  /** The start of every random key. */
  readonly key: RandomKey;
  /** Turns a reading of the clock into seconds. */
  seconds(clock: number): number;
}
