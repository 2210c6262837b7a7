// Whether frames on the time axis come often enough for the Doppler shifts in them.
import { powerOfTen } from '../exponentiation.js';
import { wavelengthM } from './derived.js';
import type { Scenario } from './types.js';

/** The most that a ray's phase may turn in one step. Beyond half a turn, it seems to turn back. */
const FRAME_TURNS = 0.5;
/** The least that `evolution.stepSeconds` takes. */
const SHORTEST_STEP_SECONDS = 1e-12;

/** On a site, a user who has nowhere to go stands still, whatever its speed. */
export function usersMove(scenario: Scenario): boolean {
  const { site } = scenario;
  if (!site) return true;
  const { xM, yM, zM } = site.area;
  if (!site.routes) return xM[0] < xM[1] || yM[0] < yM[1];
  return site.routes.some((route) => {
    const [[firstX, firstY, firstZ = zM]] = route;
    return route.some(([x, y, z = zM]) => x !== firstX || y !== firstY || z !== firstZ);
  });
}

/**
 * A scattered ray has the sum of its user's shift and its scatterer's, and a direct ray only the
 * first. A radio's carrier offset is applied to each sample, so frames need not follow it.
 */
export function greatestDopplerHz(scenario: Scenario): number {
  const { users, clusters } = scenario;
  const speedMps = (usersMove(scenario) ? users.speedMps : 0) + clusters.speedMps;
  return speedMps / wavelengthM(scenario);
}

const rounded = (value: number): number => Number(value.toPrecision(3));

/** To two digits, by `Math.floor` or `Math.ceil`. */
function twoDigits(value: number, round: (value: number) => number): number {
  const exponent = Math.floor(Math.log10(value)) - 1;
  return Number(`${round(value / powerOfTen(exponent))}e${exponent}`);
}

/** The turns of the fastest ray in one step, if they alias. */
function aliasedTurns(scenario: Scenario, stepSeconds: number): number | undefined {
  const turns = greatestDopplerHz(scenario) * stepSeconds;
  // A speed that was chosen to meet the limit must not pass it by rounding.
  return scenario.evolution.axis === 'time' && turns > FRAME_TURNS * (1 + 1e-9) ? turns : undefined;
}

/** The scenario's step, halved until no Doppler shift aliases. */
export function unaliasedStep(scenario: Scenario): number {
  let step = scenario.evolution.stepSeconds;
  while (aliasedTurns(scenario, step) && step / 2 >= SHORTEST_STEP_SECONDS) step /= 2;
  return step;
}

function describe(scenario: Scenario, turns: number, stepSeconds: number): string {
  return `Doppler shifts reach ${rounded(greatestDopplerHz(scenario))} Hz, or ${rounded(turns)} cycles in a step of ${rounded(stepSeconds)} s`;
}

/** Says so if the frames show a Doppler shift as another. `recorded` frames come from a file. */
export function aliasWarning(scenario: Scenario | undefined, recorded = false): string | undefined {
  if (!scenario) return undefined;
  const { stepSeconds } = scenario.evolution;
  const turns = aliasedTurns(scenario, stepSeconds);
  if (!turns) return undefined;
  const step = twoDigits(FRAME_TURNS / greatestDopplerHz(scenario), Math.floor);
  const remedy =
    step < SHORTEST_STEP_SECONDS
      ? 'lower carrierHz or the speeds'
      : `set evolution.stepSeconds to ${step} or less`;
  return `${describe(scenario, turns, stepSeconds)}, and above ${FRAME_TURNS} they alias from frame to frame; ${remedy}${recorded ? ', and make the file again' : ''}`;
}

/** As `aliasWarning`, for a caller who samples the channel at a frequency of its own. */
export function samplingWarning(scenario: Scenario, stepSeconds: number): string | undefined {
  const turns = aliasedTurns(scenario, stepSeconds);
  if (!turns) return undefined;
  const enough = twoDigits(greatestDopplerHz(scenario) / FRAME_TURNS, Math.ceil);
  return `${describe(scenario, turns, stepSeconds)}, and above ${FRAME_TURNS} they alias; use a sampling frequency of ${enough} Hz or more`;
}
