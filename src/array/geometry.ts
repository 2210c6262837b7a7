// Where an array's antennas are. It lies in the plane x = 0 and faces +x, with antenna 0 at the origin.
import { type Field, type Pattern, type Polarization, slantsOf } from './patterns.js';

/** Anything but isotropic and single needs a site. */
interface Elements {
  readonly pattern?: 'isotropic' | 'sector';
  readonly polarization?: Polarization;
}

/** A scenario's section `array`. */
export type AntennaArray = Elements &
  (
    | { readonly type: 'ula'; readonly elements: number; readonly spacingWavelengths: number }
    | {
        readonly type: 'upa';
        readonly columns: number;
        readonly rows: number;
        readonly spacingWavelengths: number;
        readonly rowSpacingWavelengths: number;
      }
  );

/** A rectangle of antenna positions, counted from 0. On a ULA it is one row. */
export interface Region {
  readonly firstColumn: number;
  readonly columns: number;
  readonly firstRow: number;
  readonly rows: number;
}

/** Rows of H. Entry (r, c) of the rectangle is antenna firstAntenna + r·rowStride + c. */
export interface AntennaBlock {
  readonly firstAntenna: number;
  readonly rows: number;
  readonly columns: number;
  readonly rowStride: number;
}

/** Where a region has its centre among `count` antennas, from the first: ⌈(first + last)/2⌉ − first. */
export function peakOffset(count: number): number {
  return Math.floor(count / 2);
}

/** Position = row · columns + column, and y runs along a row. With crossed ports, antenna = 2 · position + slant. */
export class ArrayGeometry {
  readonly columns: number;
  readonly rows: number;
  /** In wavelengths. */
  readonly columnSpacing: number;
  readonly rowSpacing: number;
  readonly pattern: Pattern;
  /** The field of each port at one position. */
  readonly slants: readonly Field[];
  readonly positions: number;
  /** The rows of H. */
  readonly antennas: number;

  constructor(
    keys: AntennaArray,
    readonly wavelengthM: number,
  ) {
    this.columns = keys.type === 'upa' ? keys.columns : keys.elements;
    this.rows = keys.type === 'upa' ? keys.rows : 1;
    this.columnSpacing = keys.spacingWavelengths;
    this.rowSpacing = keys.type === 'upa' ? keys.rowSpacingWavelengths : 0;
    this.pattern = keys.pattern ?? 'isotropic';
    this.slants = slantsOf(keys.polarization);
    this.positions = this.columns * this.rows;
    this.antennas = this.positions * this.slants.length;
  }

  /** Antennas × (x, y, z), by eq. 10. */
  positionsM(): Float64Array {
    const { columns, columnSpacing, rowSpacing, wavelengthM } = this;
    const places = new Float64Array(3 * this.antennas);
    for (let antenna = 0; antenna < this.antennas; antenna++) {
      const position = Math.floor(antenna / this.slants.length);
      places[3 * antenna + 1] = (position % columns) * columnSpacing * wavelengthM;
      places[3 * antenna + 2] = Math.floor(position / columns) * rowSpacing * wavelengthM;
    }
    return places;
  }

  get centreM(): [y: number, z: number] {
    const half = this.wavelengthM / 2;
    return [
      (this.columns - 1) * this.columnSpacing * half,
      (this.rows - 1) * this.rowSpacing * half,
    ];
  }

  antennasOf({ firstColumn, columns, firstRow, rows }: Region): AntennaBlock {
    const slants = this.slants.length;
    const rowStride = slants * this.columns;
    const firstAntenna = firstRow * rowStride + slants * firstColumn;
    return { firstAntenna, rows, columns: slants * columns, rowStride };
  }

  /** The point at `rangeM` from the centre of a region, in the given direction. */
  pointAt(region: Region, rangeM: number, [x, y, z]: readonly number[]): number[] {
    const { columnSpacing, rowSpacing, wavelengthM } = this;
    return [
      rangeM * x,
      rangeM * y + (region.firstColumn + peakOffset(region.columns)) * columnSpacing * wavelengthM,
      rangeM * z + (region.firstRow + peakOffset(region.rows)) * rowSpacing * wavelengthM,
    ];
  }
}
