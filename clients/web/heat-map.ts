import { interpolateSinebow, interpolateViridis } from 'd3-scale-chromatic';
import { byId, decibels, fixed } from './dom.js';
import { cells, Surface } from './surface.js';
import { colour } from './theme.js';

const SPAN_DB = 50;
const SHADES = 256;
const BAR = { gap: 10, width: 10 };

/** A scale of colours, as the bytes of pixels. */
function paletteOf(interpolate: (share: number) => string): Uint32Array {
  const context = new OffscreenCanvas(SHADES, 1).getContext('2d')!;
  for (let shade = 0; shade < SHADES; shade++) {
    context.fillStyle = interpolate(shade / (SHADES - 1));
    context.fillRect(shade, 0, 1, 1);
  }
  return new Uint32Array(context.getImageData(0, 0, SHADES, 1).data.buffer);
}

const POWERS = paletteOf(interpolateViridis);
/** Its ends meet, as those of a phase do. */
const PHASES = paletteOf(interpolateSinebow);

/** A view of complex numbers: cell (column, row) is entry first + column·columnStride + row·rowStride. */
export interface Field {
  readonly values: Float32Array;
  /** Shows their phases, and not their powers. */
  readonly phase?: boolean;
  readonly first: number;
  readonly columns: number;
  readonly columnStride: number;
  readonly rows: number;
  readonly rowStride: number;
  readonly titles: readonly [x: string, y: string, bar: string];
  readonly chosenRow?: number;
  readonly chosenColumn?: number;
  /** What the columns and the rows span, if they are not counted. */
  readonly columnRange?: readonly [number, number];
  readonly rowRange?: readonly [number, number];
  name(column: number, row: number): string;
}

function placeOf({ first, columnStride, rowStride }: Field, column: number, row: number): number {
  return 2 * (first + column * columnStride + row * rowStride);
}

function powerAt(field: Field, column: number, row: number): number {
  const at = placeOf(field, column, row);
  return field.values[at] ** 2 + field.values[at + 1] ** 2;
}

function degreesAt(field: Field, column: number, row: number): number {
  const at = placeOf(field, column, row);
  return (180 / Math.PI) * Math.atan2(field.values[at + 1], field.values[at]);
}

/** Power in dB, or phase. Row 0 is at the bottom, and an exact zero is left blank. */
export class HeatMap {
  /** It has more cells than pixels, so each pixel shows a mean power, or one cell's phase. */
  averaged = false;
  private readonly surface: Surface;
  private readonly buffer = document.createElement('canvas');
  private image = new ImageData(1, 1);
  private sums = new Float64Array();
  private counts = new Uint32Array();
  private field: Field | undefined;
  private pointer: PointerEvent | undefined;
  /** The top of the scale only rises, so that a colour keeps its meaning. */
  private topDb = -Infinity;

  constructor(id: string, onCell?: (row: number, column: number) => void) {
    this.surface = new Surface(id);
    const { canvas } = this.surface;
    canvas.onpointermove = canvas.onpointerdown = (event) => {
      this.pointer = event;
      this.showTip();
    };
    canvas.onpointerleave = () => {
      this.pointer = undefined;
      byId('tip').hidden = true;
    };
    canvas.onclick = (event) => {
      const cell = this.cellAt(event);
      if (cell) onCell?.(cell[1], cell[0]);
    };
  }

  reset(): void {
    this.topDb = -Infinity;
    this.field = undefined;
    this.surface.begin(0, 0);
  }

  draw(field: Field): void {
    const { surface, buffer } = this;
    const { context } = surface;
    const { columns, rows, titles, chosenRow, chosenColumn, columnRange, rowRange, phase } =
      (this.field = field);
    surface.begin(44, 68);
    const { left, top, width, height } = surface.area;
    this.paint(field, Math.min(columns, Math.ceil(width)), Math.min(rows, Math.ceil(height)));
    context.imageSmoothingEnabled = false;
    context.drawImage(buffer, left, top, width, height);
    context.strokeStyle = colour('grid');
    context.strokeRect(left, top, width, height);
    context.strokeStyle = colour('chosen');
    context.lineWidth = 1.5;
    if (chosenColumn !== undefined)
      context.strokeRect(
        left + (width * chosenColumn) / columns - 2,
        top - 1,
        width / columns + 4,
        height + 2,
      );
    if (chosenRow !== undefined) {
      context.strokeRect(
        left - 1,
        top + height * (1 - (chosenRow + 1) / rows) - 2,
        width + 2,
        height / rows + 4,
      );
    }
    const gradient = context.createLinearGradient(0, top + height, 0, top);
    for (let stop = 0; stop <= 16; stop++)
      gradient.addColorStop(
        stop / 16,
        (phase ? interpolateSinebow : interpolateViridis)(stop / 16),
      );
    context.fillStyle = gradient;
    context.fillRect(left + width + BAR.gap, top, BAR.width, height);
    surface.xAxis(
      columnRange ? { title: titles[0], range: columnRange } : cells(titles[0], columns),
    );
    surface.yAxis(rowRange ? { title: titles[1], range: rowRange } : cells(titles[1], rows));
    const topDb = Number.isFinite(this.topDb) ? this.topDb : 0;
    surface.yAxis(
      { title: titles[2], range: phase ? [-180, 180] : [topDb - SPAN_DB, topDb] },
      { right: BAR.gap + BAR.width },
    );
    this.showTip();
  }

  private paint(field: Field, width: number, height: number): void {
    const { columns, rows } = field;
    if (this.image.width !== width || this.image.height !== height || this.sums.length === 0) {
      this.image = new ImageData(width, height);
      this.sums = new Float64Array(width * height);
      this.counts = new Uint32Array(width * height);
      Object.assign(this.buffer, { width, height });
    }
    this.averaged = width < columns || height < rows;
    const pixels = new Uint32Array(this.image.data.buffer);
    if (field.phase) this.paintPhases(field, pixels);
    else this.paintPowers(field, pixels);
    this.buffer.getContext('2d')!.putImageData(this.image, 0, 0);
  }

  private paintPhases(field: Field, pixels: Uint32Array): void {
    const { width, height } = this.image;
    for (let at = 0; at < pixels.length; at++) {
      const column = Math.floor(((at % width) * field.columns) / width);
      const row = Math.floor(((height - 1 - Math.floor(at / width)) * field.rows) / height);
      const shade = Math.round((degreesAt(field, column, row) / 360 + 0.5) * (SHADES - 1));
      pixels[at] = powerAt(field, column, row) > 0 ? PHASES[shade] : 0;
    }
  }

  private paintPowers(field: Field, pixels: Uint32Array): void {
    const { columns, rows } = field;
    const { width, height } = this.image;
    const [sums, counts] = [this.sums.fill(0), this.counts.fill(0)];
    for (let column = 0; column < columns; column++) {
      const x = Math.floor((column * width) / columns);
      for (let row = 0; row < rows; row++) {
        const at = (height - 1 - Math.floor((row * height) / rows)) * width + x;
        sums[at] += powerAt(field, column, row);
        counts[at]++;
      }
    }
    let peak = 0;
    for (let at = 0; at < sums.length; at++) peak = Math.max(peak, (sums[at] /= counts[at]));
    this.topDb = Math.max(this.topDb, 5 * Math.ceil(decibels(peak) / 5));
    for (let at = 0; at < sums.length; at++) {
      const level =
        sums[at] > 0 ? Math.max(0, 1 + (decibels(sums[at]) - this.topDb) / SPAN_DB) : -1;
      pixels[at] = level < 0 ? 0 : POWERS[Math.round(level * (SHADES - 1))];
    }
  }

  private cellAt(event: MouseEvent): [column: number, row: number] | undefined {
    const { field } = this;
    const place = this.surface.locate(event);
    return (
      field &&
      place && [
        Math.floor(place[0] * field.columns),
        field.rows - 1 - Math.floor(place[1] * field.rows),
      ]
    );
  }

  private showTip(): void {
    const { pointer, field } = this;
    if (!pointer || !field) return;
    const [tip, cell] = [byId('tip'), this.cellAt(pointer)];
    tip.hidden = !cell;
    if (!cell) return;
    const power = powerAt(field, ...cell);
    const value = field.phase
      ? `${fixed(degreesAt(field, ...cell))}°`
      : `${fixed(decibels(power))} dB`;
    tip.textContent = `${field.name(...cell)}: ${power > 0 ? value : 'not visible'}`;
    tip.style.left = `${Math.min(pointer.clientX + 12, innerWidth - tip.offsetWidth - 8)}px`;
    tip.style.top = `${pointer.clientY - 32}px`;
  }
}
