// The patterns and polarisations of TR 38.901, section 7.3.

export type Pattern = 'isotropic' | 'sector';

/** One vertical port, or two ports at right angles in one place. */
export type Polarization = 'single' | 'cross';

export const RADIANS_PER_DEGREE = Math.PI / 180;

/** Table 7.3-1. */
const SECTOR = { peakDb: 8, floorDb: 30, beamwidth: 65 * RADIANS_PER_DEGREE };

/** The power gain of one of the array's elements towards (x, y, z), in dBi. */
export function elementGainDb(pattern: Pattern, x: number, y: number, z: number): number {
  if (pattern !== 'sector') return 0;
  const azimuth = Math.atan2(y, x);
  const elevation = z === 0 ? 0 : Math.atan(z / Math.sqrt(x * x + y * y));
  const lossDb = (12 * (azimuth ** 2 + elevation ** 2)) / SECTOR.beamwidth ** 2;
  return SECTOR.peakDb - Math.min(SECTOR.floorDb, lossDb);
}

export function amplitudeOf(powerDb: number): number {
  return Math.exp((Math.LN10 / 20) * powerDb);
}

/** The vertical and the horizontal part of a field. */
export type Field = readonly [vertical: number, horizontal: number];

const VERTICAL: readonly Field[] = [[1, 0]];
const SLANTED: readonly Field[] = [
  [Math.SQRT1_2, Math.SQRT1_2],
  [Math.SQRT1_2, -Math.SQRT1_2],
];

/** The field (cos ζ, sin ζ) of each port at one position of the array. This is the standard's model 2. */
export function slantsOf(polarization?: Polarization): readonly Field[] {
  return polarization === 'cross' ? SLANTED : VERTICAL;
}

/** What a slant takes of the direct ray from a user's port. That ray's matrix is diag(1, −1). */
export function directCoupling(slant: Field, polarization: number): number {
  return polarization === 0 ? slant[0] : -slant[1];
}

/** The deviations of the gains by which a cluster takes a user's port to each polarisation. */
export function scatteredField(
  { xprDb = Infinity }: { readonly xprDb?: number },
  polarization: number,
): Field {
  const leak = amplitudeOf(-xprDb);
  return polarization === 0 ? [1, leak] : [leak, 1];
}
