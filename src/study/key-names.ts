// What a plot calls the keys of a scenario.

export interface KeyName {
  readonly name: string;
  readonly unit?: string;
}

/** Each is a name, and perhaps its unit in brackets. A # stands for the number of an item in a list. */
const NAMES: Readonly<Record<string, string>> = {
  seed: 'Seed',
  carrierHz: 'Carrier frequency (Hz)',
  snrDb: 'SNR (dB)',
  normalization: 'Normalization',
  pilotFraction: 'Share of time for pilots',
  array: 'Array',
  'array.type': 'Array type',
  'array.elements': 'Array elements',
  'array.columns': 'Array columns',
  'array.rows': 'Array rows',
  'array.spacingWavelengths': 'Element spacing (wavelengths)',
  'array.rowSpacingWavelengths': 'Row spacing (wavelengths)',
  'array.pattern': 'Element pattern',
  'array.polarization': 'Array polarization',
  users: 'User settings',
  'users.count': 'Users',
  'users.visibleClusters': 'Clusters that a user sees',
  'users.scatterers': 'Scatterers per user',
  'users.scattererSpacingWavelengths': "Spacing of a user's scatterers (wavelengths)",
  'users.azimuthDeg': 'User azimuth (degrees)',
  'users.elevationDeg': 'User elevation (degrees)',
  'users.spreadDeg': 'Angular spread at a user (degrees)',
  'users.speedMps': 'User speed (m/s)',
  'users.coupling': 'Coupling',
  'users.sees': 'Clusters that users see',
  'users.sees.#': 'Clusters that user # sees',
  'users.gainsDb': 'User gain (dB)',
  'users.gainsDb.#': 'Gain of user # (dB)',
  'users.antennas': 'Antennas per terminal',
  'users.polarization': 'User polarization',
  clusters: 'Cluster settings',
  'clusters.count': 'Clusters',
  'clusters.scatterers': 'Scatterers per cluster',
  'clusters.azimuthDeg': 'Cluster azimuth (degrees)',
  'clusters.elevationDeg': 'Cluster elevation (degrees)',
  'clusters.spreadDeg': 'Angular spread of a cluster (degrees)',
  'clusters.speedMps': 'Cluster speed (m/s)',
  'clusters.region': 'Visibility region',
  'clusters.region.antennas': 'Visibility region (antennas)',
  'clusters.taper': 'Taper',
  'clusters.taper.slope': 'Taper slope',
  'clusters.taper.unit': 'Unit of the taper',
  'clusters.rangeM': 'Cluster range (m)',
  'clusters.gains': 'Scattering gains',
  'clusters.xprDb': 'Cross-polarization ratio (dB)',
  'clusters.list': 'Listed clusters',
  'clusters.list.#': 'Cluster #',
  'clusters.list.#.region': 'Region of cluster #',
  'clusters.list.#.region.firstColumn': 'First column of cluster #',
  'clusters.list.#.region.columns': 'Columns of cluster #',
  'clusters.list.#.region.firstRow': 'First row of cluster #',
  'clusters.list.#.region.rows': 'Rows of cluster #',
  'clusters.list.#.azimuthDeg': 'Azimuth of cluster # (degrees)',
  'clusters.list.#.elevationDeg': 'Elevation of cluster # (degrees)',
  'clusters.list.#.spreadDeg': 'Angular spread of cluster # (degrees)',
  'clusters.list.#.slope': 'Taper slope of cluster #',
  'clusters.list.#.rangeM': 'Range of cluster # (m)',
  'clusters.list.#.footprint': 'Footprint of cluster #',
  'clusters.list.#.footprint.xM': 'Footprint of cluster #, x (m)',
  'clusters.list.#.footprint.yM': 'Footprint of cluster #, y (m)',
  birthDeath: 'Birth and death',
  ...population('clusters', 'clusters'),
  ...population('scatterers', "clusters' scatterers"),
  ...population('userScatterers', "users' scatterers"),
  evolution: 'Evolution',
  'evolution.axis': 'Axis',
  'evolution.stepSeconds': 'Time step (s)',
  'evolution.fadeSeconds': 'Time of a birth or death (s)',
  'evolution.warmupSteps': 'Warm-up steps',
  'evolution.start': 'Start',
  site: 'Site',
  ...places('site'),
  'site.routes': 'Routes',
  'site.routes.#': 'Route #',
  'site.routes.#.#': 'Route #, waypoint #',
  'site.routes.#.#.#': 'Route #, waypoint #, coordinate # (m)',
  'site.footprintM': 'Radius of a footprint (m)',
  'site.edgeM': 'Rim of a footprint (m)',
  'site.rays': 'Ground rays per cluster',
  'site.shadowingDb': 'Shadowing (dB)',
  lineOfSight: 'Line of sight',
  ...places('lineOfSight'),
  'lineOfSight.kFactorDb': 'Rician K-factor (dB)',
  wideband: 'Wideband',
  'wideband.subcarriers': 'Subcarriers',
  'wideband.spacingHz': 'Subcarrier spacing (Hz)',
  'wideband.delaySpreadSeconds': 'Delay spread (s)',
  'wideband.clusterPaths': 'Sub-paths per cluster',
  'wideband.clusterSpreadSeconds': 'Delay spread within a cluster (s)',
  radio: 'Radio offsets',
  'radio.carrierOffsetHz': 'Carrier offset (Hz)',
  'radio.carrierOffsetHz.#': 'Carrier offset of user # (Hz)',
  'radio.timingOffsetSeconds': 'Timing offset (s)',
  'radio.timingOffsetSeconds.#': 'Timing offset of user # (s)',
  csi: 'Channel estimates',
  'csi.ageSeconds': 'Age of the channel estimate (s)',
  'csi.pilots': 'Pilots',
  'csi.pilotSnrDb': 'Pilot SNR (dB)',
  'csi.earliestSeconds': 'Time of the earliest estimate (s)',
};

/** The parts of a distribution. */
const PARTS: Readonly<Record<string, string>> = {
  uniform: 'uniform range',
  'uniform.0': 'lower limit',
  'uniform.1': 'upper limit',
  normal: 'normal law',
  'normal.mean': 'mean',
  'normal.sigma': 'standard deviation',
  lognormal: 'log-normal law',
  'lognormal.median': 'median',
  'lognormal.sigma': 'σ of its logarithm',
  exponential: 'exponential law',
  'exponential.mean': 'mean',
};

function population(key: string, who: string): Record<string, string> {
  return {
    [`birthDeath.${key}`]: `Birth and death of ${who}`,
    [`birthDeath.${key}.birthRate`]: `Birth rate of ${who}`,
    [`birthDeath.${key}.deathRate`]: `Death rate of ${who}`,
    [`birthDeath.${key}.coherenceM`]: `Coherence distance of ${who} (m)`,
  };
}

function places(key: string): Record<string, string> {
  const sides = ['x', 'y'].flatMap((side) => [
    [`${key}.area.${side}M`, `Users' range of ${side} (m)`],
    [`${key}.area.${side}M.0`, `Users' lowest ${side} (m)`],
    [`${key}.area.${side}M.1`, `Users' highest ${side} (m)`],
  ]);
  return {
    ...(Object.fromEntries(sides) as Record<string, string>),
    [`${key}.area`]: "Users' area",
    [`${key}.area.zM`]: 'User height (m)',
    [`${key}.positions`]: 'User positions (m)',
    [`${key}.positions.#`]: 'Position of user # (m)',
    [`${key}.positions.#.#`]: 'Position of user #, coordinate # (m)',
    [`${key}.headingDeg`]: 'User heading (degrees)',
    [`${key}.pathLoss`]: 'Path loss',
    [`${key}.pathLoss.exponent`]: 'Path-loss exponent',
    [`${key}.pathLoss.referenceM`]: 'Reference distance of the path loss (m)',
  };
}

/** A key that has no name stands for itself. */
export function keyName(key: string): KeyName {
  const steps = key.split('.');
  for (let length = steps.length; length > 0; length--) {
    const [head, rest] = [steps.slice(0, length), steps.slice(length).join('.')];
    const numbers = head.filter((step) => /^\d+$/.test(step));
    const entry =
      NAMES[head.join('.')] ??
      NAMES[head.map((step) => (numbers.includes(step) ? '#' : step)).join('.')];
    if (!entry) continue;
    const [, name, unit] = /^(.*?)(?: \((.*)\))?$/.exec(
      entry.replaceAll('#', () => numbers.shift()!),
    )!;
    if (!rest) return { name, unit };
    const part = /^\d+$/.test(rest) ? `item ${rest}` : PARTS[rest];
    if (!part) break;
    return { name: `${name}, ${part}`, unit: rest === 'lognormal.sigma' ? undefined : unit };
  }
  return { name: key };
}
