// Quantities that follow from a scenario alone.
import { ArrayGeometry } from '../array/geometry.js';
import { slantsOf } from '../array/patterns.js';
import { fromDecibels } from '../exponentiation.js';
import { type Places, type PopulationName, POPULATIONS, type Scenario } from './types.js';

const SPEED_OF_LIGHT_MPS = 299_792_458;

export function wavelengthM(scenario: Scenario): number {
  return SPEED_OF_LIGHT_MPS / scenario.carrierHz;
}

export function noiseVarianceAt(snrDb: number): number {
  return fromDecibels(-snrDb);
}

const arrays = new WeakMap<Scenario, ArrayGeometry>();

export function arrayOf(scenario: Scenario): ArrayGeometry {
  if (!arrays.has(scenario))
    arrays.set(scenario, new ArrayGeometry(scenario.array, wavelengthM(scenario)));
  return arrays.get(scenario)!;
}

/** The ports at each antenna of a terminal. */
export function polarizationCount({ polarization }: Scenario['users']): number {
  return slantsOf(polarization).length;
}

/** 0 for a user's vertical port, and 1 for its horizontal one. */
export function polarizationOf({ users }: Scenario, userId: number): number {
  return userId % polarizationCount(users);
}

export function isPolarized({ array, users }: Scenario): boolean {
  return array.polarization === 'cross' || users.polarization === 'cross';
}

/** The rows of H. */
export function antennaCount(scenario: Scenario): number {
  return arrayOf(scenario).antennas;
}

export function portsPerUser({ users }: Scenario): number {
  return users.antennas! * polarizationCount(users);
}

/** The columns of H. `users.count` counts terminals, and each of their ports is a user. */
export function userCount(scenario: Scenario): number {
  return scenario.users.count * portsPerUser(scenario);
}

/** Where the users are, if they have positions. */
export function placesOf({ site, lineOfSight }: Scenario): Places | undefined {
  return site ?? lineOfSight;
}

/** E‖h_k‖² of a user who is not in a fade or an outage, between vertical isotropic antennas. */
export function meanColumnPower(scenario: Scenario): number {
  return scenario.normalization === 'total' ? 1 : arrayOf(scenario).positions;
}

/** One step of the paper in metres: d_r for clusters, d_s for scatterers. */
export function arrayStepM(scenario: Scenario, population: PopulationName): number {
  const { array, users } = scenario;
  const wavelengths =
    population === 'clusters' ? array.spacingWavelengths : users.scattererSpacingWavelengths;
  return wavelengths * wavelengthM(scenario);
}

/** A birth and death process on the scenario's clock: seconds on the time axis, else array steps. */
export interface BirthDeathProcess {
  readonly meanLifetime: number;
  /** The steady-state count λ_g/λ_r, which is also the mean number of births per mean lifetime. */
  readonly meanCount: number;
}

/** How a population turns over, or undefined if it stays fixed. */
export function birthDeathProcessOf(
  scenario: Scenario,
  population: PopulationName,
): BirthDeathProcess | undefined {
  const rates = scenario.birthDeath[population];
  const { speedMps } = population === 'clusters' ? scenario.clusters : scenario.users;
  const metres = scenario.evolution.axis === 'time' ? speedMps : arrayStepM(scenario, population);
  // Users on a site have no scatterers of their own.
  if (!rates || (scenario.site && population === 'userScatterers')) return undefined;
  const meanLifetime = rates.coherenceM / (rates.deathRate * metres);
  if (meanLifetime === Infinity) return undefined;
  return { meanLifetime, meanCount: rates.birthRate / rates.deathRate };
}

export function hasBirthAndDeath(scenario: Scenario): boolean {
  return POPULATIONS.some((population) => birthDeathProcessOf(scenario, population));
}

/** Whether a population has turned over for ever, so that its count at the start plays no part. */
export function isSettled(scenario: Scenario, population: PopulationName): boolean {
  if (scenario.evolution.start !== 'settled' || !birthDeathProcessOf(scenario, population))
    return false;
  // A cluster that is born brings the stated number of scatterers.
  return population !== 'scatterers' || !birthDeathProcessOf(scenario, 'clusters');
}

/**
 * Whether a world is an instant of the time axis, where a birth moves no other scatterer. On the paper's
 * steps, eq. 7 and eq. 8 follow a cluster's present count instead. A settled trial stands for a stream.
 */
export function isInTime({ evolution: { axis, start } }: Scenario): boolean {
  return axis === 'time' || (axis === 'independent' && start === 'settled');
}

/** The key, if any, that names the first clusters although these are mortal. */
export function firstClustersKey(scenario: Scenario): string | undefined {
  if (!birthDeathProcessOf(scenario, 'clusters')) return undefined;
  return scenario.clusters.list ? 'clusters.list' : scenario.users.sees && 'users.sees';
}

export function warmupStepsOf({ evolution, users }: Scenario): number {
  const { axis, start, warmupSteps = 0 } = evolution;
  if (axis !== 'independent' || start === 'settled') return 0;
  return warmupSteps === 'users' ? users.count : warmupSteps;
}

export function initialCount(scenario: Scenario, population: PopulationName): number {
  const { clusters, users, site } = scenario;
  if (isSettled(scenario, population)) return 0;
  if (population === 'userScatterers') return site ? 0 : users.scatterers;
  return population === 'clusters' ? clusters.count : clusters.scatterers;
}

/** The greater of a population's size at the start and the size that it tends to. */
export function peakCount(scenario: Scenario, population: PopulationName): number {
  const steady = birthDeathProcessOf(scenario, population)?.meanCount ?? 0;
  return Math.max(initialCount(scenario, population), steady);
}

/** Whether a cluster has vertical scatterers, and a ray for each pair of a vertical and a horizontal one. */
export function isKronecker({ array, site }: Scenario): boolean {
  return array.type === 'upa' && !site;
}

export function subcarrierCount({ wideband }: Scenario): number {
  return wideband?.subcarriers ?? 1;
}

export function subPathCount({ wideband }: Scenario): number {
  return wideband?.clusterPaths ?? 1;
}

/** Whether clusters have sub-paths with delays of their own. */
export function hasSubPaths(scenario: Scenario): boolean {
  return subPathCount(scenario) > 1 || Boolean(scenario.wideband?.clusterSpreadSeconds);
}

/** From the carrier, which is subcarrier ⌊count/2⌋. */
export function subcarrierOffsetHz(scenario: Scenario, subcarrier: number): number {
  return (
    (subcarrier - Math.floor(subcarrierCount(scenario) / 2)) * (scenario.wideband?.spacingHz ?? 0)
  );
}

/** The shares of a user's mean power: K/(K + 1) for the Rician factor K, and the rest. */
export function directShare({ lineOfSight }: Scenario): number {
  return lineOfSight ? 1 / (1 + fromDecibels(-lineOfSight.kFactorDb)) : 0;
}

export function scatteredShare({ lineOfSight }: Scenario): number {
  return lineOfSight ? 1 / (1 + fromDecibels(lineOfSight.kFactorDb)) : 1;
}

export function hasUserGains(scenario: Scenario): boolean {
  return scenario.users.gainsDb !== undefined || placesOf(scenario)?.pathLoss !== undefined;
}

/** The error in each entry of a least-squares estimate from orthogonal pilots. */
export function estimateVariance(scenario: Scenario): number {
  const { pilotSnrDb = scenario.snrDb, pilots = userCount(scenario) } = scenario.csi!;
  return pilotSnrDb === 'perfect' ? 0 : noiseVarianceAt(pilotSnrDb) / pilots;
}

/** Off the time axis, only an ageing estimate needs them. */
export function hasDopplers({ evolution, csi }: Scenario): boolean {
  return evolution.axis === 'time' || Boolean(csi?.ageSeconds);
}

/** The time of the channel that an estimate at `time` is of, on the time axis. */
export function estimateTime({ csi }: Scenario, time: number): number {
  return Math.max(csi?.earliestSeconds ?? -Infinity, time - (csi?.ageSeconds ?? 0));
}
